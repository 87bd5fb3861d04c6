//! The pieces that are worth a trial.

use crate::design::NetId;
use crate::geometry::{Nm, Rect};
use crate::route::copper::{NetPiece, Piece};
use crate::route::layout::Layout;

/// The vias that a net might do without. A net with a pour is left alone, and so is the only via of
/// a net whose pads are on different layers.
pub(super) fn spare_vias(layout: &Layout) -> Vec<NetPiece> {
    let is_needed = |net: NetId| {
        let ports = &layout.job.spec(net).ports;
        ports.iter().all(|port| port.layers.len() == 1)
            && ports.iter().any(|port| port.layers != ports[0].layers)
            && layout.tree(net).via_count() == 1
    };
    layout
        .pieces()
        .filter(|&(net, piece)| {
            piece.is_via() && !layout.job.design.has_pour(net) && !is_needed(net)
        })
        .collect()
}

/// A wire at 45° angles is up to 8% longer than the direct line, so this ratio counts as straight.
const STRAIGHT: f64 = 1.1;
/// A straight branch of fewer pitches has too little to gain by joining elsewhere.
const SHORT_PITCHES: Nm = 8;

/// One piece of each branch that could be shorter.
pub(super) fn detours(layout: &Layout) -> Vec<NetPiece> {
    let of_net = |&net: &NetId| {
        let spec = layout.job.spec(net);
        let could_shrink = move |branch: &Vec<Piece>| {
            let extent = Rect::around(branch.iter().flat_map(Piece::ends).map(|spot| spot.0));
            let cost = spec.costs.of_pieces(branch);
            let is_straight = cost < (STRAIGHT * extent.min.distance(extent.max)) as Nm;
            // In a larger net even a straight branch may have a nearer place to join.
            cost > 2 * spec.pitch
                && !(is_straight
                    && (spec.terminals.len() == 2 || cost < SHORT_PITCHES * spec.pitch))
        };
        let branches = layout.tree(net).branches().into_iter();
        branches
            .filter(could_shrink)
            .map(move |branch| (net, branch[0]))
    };
    layout.job.order.iter().flat_map(of_net).collect()
}

/// One piece of each branch that costs much more than a straight wire between its ends would.
pub(super) fn dear_branches(layout: &Layout) -> Vec<NetPiece> {
    const DEAR: f64 = 1.2;
    let of_net = |&net: &NetId| {
        let spec = layout.job.spec(net);
        let is_dear = move |branch: &Vec<Piece>| {
            let extent = Rect::around(branch.iter().flat_map(Piece::ends).map(|spot| spot.0));
            // A pad's via to its plane is never needless.
            let allowance =
                SHORT_PITCHES * spec.pitch + Nm::from(spec.has_pour) * spec.costs.via.worth;
            spec.costs.of_pieces(branch)
                > (DEAR * extent.min.distance(extent.max)) as Nm + allowance
        };
        let branches = layout.tree(net).branches().into_iter();
        branches.filter(is_dear).map(move |branch| (net, branch[0]))
    };
    layout.job.order.iter().flat_map(of_net).collect()
}

/// A larger net takes long to plan, and routing it again as a whole seldom helps.
const MAX_PLANNED_TERMINALS: usize = 12;

/// One piece of each net that a Steiner tree could shorten.
pub(super) fn nets_with_forks(layout: &Layout) -> Vec<NetPiece> {
    let nets = layout.job.order.iter().copied();
    let nets = nets
        .filter(|&net| (3..=MAX_PLANNED_TERMINALS).contains(&layout.job.spec(net).terminals.len()));
    nets.filter_map(|net| Some((net, *layout.tree(net).pieces.first()?)))
        .collect()
}
