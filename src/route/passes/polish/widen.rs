//! Gives narrow wires and small vias the largest size that fits where they lie.

use crate::design::{NetId, ViaTypeId};
use crate::geometry::{Direction, Nm, Point};
use crate::route::copper::{Piece, RouteTree};
use crate::route::layout::Layout;

pub(super) fn widened(layout: &Layout, net: NetId, tree: &RouteTree) -> RouteTree {
    let job = layout.job;
    let is_full = |piece: &Piece| !job.is_neck(net, piece);
    let spec = job.spec(net);
    if tree.pieces.iter().all(is_full) && spec.sizes.all_vias.len() < 2 {
        return tree.clone();
    }
    let (mut pieces, joints) = (Vec::new(), tree.joints());
    for piece in &tree.pieces {
        let (layer, segment, width) = match *piece {
            Piece::Wire {
                layer,
                segment,
                width,
            } if !is_full(piece) => (layer, segment, width),
            _ => {
                pieces.push(larger_via(layout, net, tree, piece).unwrap_or(*piece));
                continue;
            }
        };
        let full = job.full_width(net, layer, segment);
        let was_in_margin = layout.is_in_margin(&layout.body(net, piece));
        let fits_in = |width: Nm, a: Point, b: Point| {
            let body = layout.body(net, &Piece::wire(layer, a, b, width));
            layout.is_legal(&body) && (was_in_margin || !layout.is_in_margin(&body))
        };
        let fits = |a, b| fits_in(full, a, b);
        if fits(segment.a, segment.b) {
            pieces.push(Piece::wire(layer, segment.a, segment.b, full));
            continue;
        }
        // The neck is shortened from each end at which a full wire joins, in steps of one width.
        let advance = |from: Point, to: Point| {
            let has_full = joints
                .at((from, layer))
                .any(|other| is_full(&tree.pieces[other]));
            let direction =
                Direction::of(to - from).filter(|_| has_full && job.design.grid.is_none());
            let steps = direction.into_iter().flat_map(|direction| {
                (1..).map(move |count| from + direction.step() * (count * full))
            });
            let is_free = |&point: &Point| (to - point).dot(to - from) > 0.0 && fits(from, point);
            steps.take_while(is_free).last().unwrap_or(from)
        };
        let start = advance(segment.a, segment.b);
        let end = advance(segment.b, start);
        pieces.extend(Piece::along(layer, &[segment.a, start], full));
        let mut wider = spec
            .sizes
            .all_widths
            .iter()
            .filter(|&&other| (width + 1..full).contains(&other));
        let width = *wider
            .find(|&&other| fits_in(other, start, end))
            .unwrap_or(&width);
        pieces.extend(Piece::along(layer, &[start, end], width));
        pieces.extend(Piece::along(layer, &[end, segment.b], full));
    }
    RouteTree {
        pieces,
        ..tree.clone()
    }
}

/// The largest via of the same layers that fits in place of `piece`, if that is a smaller via.
fn larger_via(layout: &Layout, net: NetId, tree: &RouteTree, piece: &Piece) -> Option<Piece> {
    let (job, Piece::Via { at, kind, layers }) = (layout.job, *piece) else {
        return None;
    };
    let radius = |kind: ViaTypeId| job.design.via_types[kind].radius();
    let is_micro = job.design.microvias.contains(&kind);
    let larger = job
        .spec(net)
        .sizes
        .all_vias
        .iter()
        .filter(|via| via.layers == layers && radius(via.kind) > radius(kind) && !is_micro);
    larger
        .flat_map(|&via| job.fitted(net, Piece::via(at, via)))
        .find(|via| {
            let body = layout.body(net, via);
            let is_near = |other: &&Piece| {
                body.shape
                    .bounds()
                    .grown(layout.max_clearance() + body.shape.radius)
                    .contains(other.segment().a)
            };
            let mut own = tree
                .pieces
                .iter()
                .filter(|other| other.is_via() && *other != piece)
                .filter(is_near);
            // The other via may grow as much.
            let is_apart = |other: &Piece| {
                let grown = job
                    .spec(net)
                    .sizes
                    .all_vias
                    .iter()
                    .map(|&via| Piece::via(other.segment().a, via));
                grown
                    .chain([*other])
                    .all(|other| !layout.collides(&body, &layout.body(net, &other)))
            };
            layout.is_legal(&body)
                && !layout.is_in_margin(&body)
                && !layout.touches_pad(&body)
                && own.all(is_apart)
        })
}
