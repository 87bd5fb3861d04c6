//! The passes of a board and of a chip, in their order. The layout is legal after each of them.

use super::lengths::make_room_for_lengths;
use super::recoupling::recouple;
use super::return_vias::make_room_for_return_vias;
use super::supplies::{complete_beside_supplies, widen_supplies};
use crate::route::board::graph_router;
use crate::route::copper::NetPiece;
use crate::route::explain::{Diagnoses, diagnose};
use crate::route::options::Ripup;
use crate::route::passes::{
    Legalize, Restart, fan_out, improve, negotiate, polish, rescue, rip_up_blockers, route_pairs,
    route_pairs_legally, shorten, tune,
};
use crate::route::state::State;
use crate::route::tuning::Room;

pub(super) fn board(state: &mut State) -> Diagnoses {
    let (job, mut lost) = (state.job(), Vec::new());
    if job.method.ripup != Ripup::Negotiate && !state.is_incremental() {
        route_pairs_legally(state);
    }
    match job.method.ripup {
        Ripup::None => {
            state.complete_all();
            while state.layout().unrouted() > 0 && state.concede_more() {
                state.complete_all();
            }
        }
        Ripup::Blockers => rip_up_blockers(state),
        Ripup::Negotiate => {
            if job.design.describes_fabrication && !state.is_incremental() {
                fan_out(state);
            }
            // A wire that moves cuts the pours anew, so a later round first tries to move none.
            match state.is_incremental() {
                true => complete_beside_supplies(state),
                false => route_pairs(state),
            }
            lost = negotiate(state, Restart::FromScratch, Legalize::WorstBranchFirst);
            recouple(state);
            // The wires of an earlier round have been improved already.
            match (state.is_incremental(), job.saves_vias) {
                (true, _) => {}
                (false, true) => improve(state),
                (false, false) => shorten(state),
            }
            // The improvement may have made room for connections that are still open.
            state.complete_all();
            if !state.is_incremental() {
                make_room_for_lengths(state);
                make_room_for_return_vias(state);
            }
        }
    }
    let diagnoses = diagnose(state, &lost);
    // No later pass searches on the grid, and keeping it up to date is slow.
    state.stop_updating_router();
    rescue_on_graph(state);
    polish(state);
    tune(state, Room::Any);
    widen_supplies(state);
    diagnoses
}

/// The passes of a chip under another method than the default. Its wires must stay on its tracks, so it
/// has no rescue and no polish. Returns the conflicts that did not end.
pub(super) fn chip(state: &mut State) -> Vec<[NetPiece; 2]> {
    let mut lost = Vec::new();
    match state.job().method.ripup {
        Ripup::None => state.complete_all(),
        Ripup::Blockers => rip_up_blockers(state),
        Ripup::Negotiate => {
            lost = negotiate(state, Restart::ClearHistory, Legalize::LastNetFirst);
            shorten(state);
            state.complete_all();
        }
    }
    lost
}

/// The passes of an advice run on a board, which asks only whether some nets can be connected.
pub(super) fn board_for_advice(state: &mut State) {
    rip_up_blockers(state);
    state.stop_updating_router();
    rescue_on_graph(state);
}

/// The connection graph sees channels that fit a wire exactly, which the grid may have missed.
fn rescue_on_graph(state: &mut State) {
    if state.job().method.is_automatic {
        rescue(state, graph_router);
    }
}
