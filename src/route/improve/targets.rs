//! The pieces that are worth a trial.

use crate::design::NetId;
use crate::geometry::{Nm, Rect};
use crate::route::layout::{Copper, Layout};
use crate::route::piece::Piece;

/// All vias, but for those of nets with a pour, and the only one of a net that has to change layers.
pub(super) fn spare_vias(layout: &Layout) -> Vec<Copper> {
    let is_needed = |net: NetId| {
        let sites = &layout.job.plan(net).sites;
        sites.iter().all(|site| site.layers.len() == 1)
            && sites.iter().any(|site| site.layers != sites[0].layers)
            && layout.tree(net).via_count() == 1
    };
    layout
        .copper()
        .filter(|&(net, piece)| {
            piece.is_via() && !layout.job.design.has_pour(net) && !is_needed(net)
        })
        .collect()
}

/// A way at 45° angles is up to 8% longer than the direct line, so this much counts as straight.
const STRAIGHT: f64 = 1.1;
/// A straight branch of fewer pitches has too little to gain by joining elsewhere.
const SHORT_PITCHES: Nm = 8;

/// One piece of each branch that could be shorter.
pub(super) fn detours(layout: &Layout) -> Vec<Copper> {
    let of_net = |&net: &NetId| {
        let plan = layout.job.plan(net);
        let could_shrink = move |branch: &Vec<Piece>| {
            let extent = Rect::around(branch.iter().flat_map(Piece::ends).map(|spot| spot.0));
            let cost = plan.cost(branch);
            let is_straight = cost < (STRAIGHT * extent.min.distance(extent.max)) as Nm;
            // In a larger net even a straight branch may have a nearer place to join.
            cost > 2 * plan.pitch
                && !(is_straight
                    && (plan.terminals.len() == 2 || cost < SHORT_PITCHES * plan.pitch))
        };
        let branches = layout.tree(net).branches().into_iter();
        branches
            .filter(could_shrink)
            .map(move |branch| (net, branch[0]))
    };
    layout.job.order.iter().flat_map(of_net).collect()
}

/// A larger net takes long to plan, and is seldom routed better whole than it has been in parts.
const MAX_PLANNED_TERMINALS: usize = 12;

/// One piece of each net that a Steiner tree could shorten.
pub(super) fn forked_nets(layout: &Layout) -> Vec<Copper> {
    let nets = layout.job.order.iter().copied();
    let nets = nets
        .filter(|&net| (3..=MAX_PLANNED_TERMINALS).contains(&layout.job.plan(net).terminals.len()));
    nets.filter_map(|net| Some((net, *layout.tree(net).pieces.first()?)))
        .collect()
}
