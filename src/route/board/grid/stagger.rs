//! Moves apart the vias that a search has stacked.
//!
//! A search sees no via of its own path, so it puts a microvia right on a buried via, where their
//! holes collide. To bar that place does not help: it would stack them one step farther on.

use crate::design::LayerSet;
use crate::geometry::{Direction, Nm, Point, round_up_to};
use crate::route::connect::{Path, Request};
use crate::route::copper::Piece;
use crate::route::layout::Layout;

/// A via moves at most this many steps, each as long as its radius.
const MAX_STEPS: Nm = 4;

/// Moves each via of `path` that collides with one of another span, if there is room beside it.
pub(super) fn stagger(layout: &Layout, request: &Request, path: &mut Path) {
    let body = |piece: &Piece| layout.body(request.net, piece);
    let vias = |path: &Path| Vec::from_iter(path.pieces.iter().copied().filter(Piece::is_via));
    let stacked_on = |via: &Piece, all: &[Piece]| {
        let others = all.iter().filter(|other| other.layers() != via.layers());
        others
            .filter(|other| layout.collides(&body(via), &body(other)))
            .count()
    };
    // If the middle one of three moves first, the others can stay.
    let all = vias(path);
    let mut stacked = Vec::from_iter(all.iter().filter(|via| stacked_on(via, &all) > 0));
    stacked.sort_by_key(|via| std::cmp::Reverse(stacked_on(via, &all)));
    for &via in stacked {
        if stacked_on(&via, &vias(path)) > 0
            && let Some(pieces) = moved(layout, request, path, via)
        {
            path.pieces.retain(|piece| *piece != via);
            path.pieces.extend(pieces);
        }
    }
}

/// `via` at the nearest place that is in the way of the fewest other nets, and the wires that lead there.
fn moved(layout: &Layout, request: &Request, path: &Path, via: Piece) -> Option<Vec<Piece>> {
    let (job, net, from) = (layout.job, request.net, via.segment().a);
    let body = |piece: &Piece| layout.body(net, piece);
    let rest = || path.pieces.iter().filter(|piece| **piece != via);
    let contacts = path.contacts.iter().map(|contact| contact.0);
    let joints = rest().flat_map(Piece::ends).chain(contacts);
    let joined = joints.filter(|&(at, layer)| at == from && via.layers().contains(layer));
    let layers = LayerSet::from_iter(joined.map(|(_, layer)| layer));
    if !layers.without(request.layers).is_empty() {
        return None;
    }
    let pieces_to = |to: Point| {
        let wire = |layer| Piece::wire(layer, from, to, job.spec(net).width(layer));
        let pieces = layers.iter().map(wire).chain([via.moved_to(to)]);
        Vec::from_iter(pieces.flat_map(|piece| job.fitted(net, piece)))
    };
    let fits = |piece: &Piece| {
        let own = body(piece);
        let mut vias = rest().chain(request.own_vias).filter(|via| via.is_via());
        layout.clears_fixed(&own)
            && !(piece.is_via() && vias.any(|other| layout.collides(&own, &body(other))))
    };
    let stride = round_up_to(body(&via).shape.radius, job.snap());
    let ways = || Direction::all().filter(|way| job.method.allows_diagonals || !way.is_diagonal());
    let places = (1..=MAX_STEPS)
        .flat_map(|steps| ways().map(move |way| from + way.step() * (steps * stride)));
    let harm = |piece: &Piece| {
        let own = body(piece);
        layout.collisions(&own).count() + usize::from(layout.is_in_margin(&own))
    };
    places
        .map(pieces_to)
        .filter(|pieces| pieces.iter().all(fits))
        .min_by_key(|pieces| pieces.iter().map(harm).sum::<usize>())
}
