//! Negotiated congestion, as in PathFinder: nets may overlap at a price, which rises until one of
//! them gives way. The layout is legal at the end, though connections may be open.

mod legalize;
mod negotiator;

pub(crate) use legalize::Legalize;

use crate::route::cost::budget::{FEW_CONFLICTS, NEGOTIATION_STARTS, THOROUGH_START};
use crate::route::cost::congestion::{FIRST_PRESENT_COST, REFINED_PRESENT_COST};
use crate::route::state::State;
use negotiator::Negotiator;

/// What negotiation does when it is stuck and has budget left. Either way it then takes the nets in
/// a random order, and with cheap vias.
#[derive(Clone, Copy)]
pub(crate) enum Restart {
    /// Removes all copper.
    FromScratch,
    /// Keeps the copper. This suits a large design, whose last conflicts are local: history has
    /// grown round them until it no longer tells one place from another.
    ClearHistory,
}

pub(crate) fn negotiate(state: &mut State, restart: Restart, legalize: Legalize) {
    let mut negotiator = Negotiator::new(state.job().seed);
    for start in 1..=NEGOTIATION_STARTS {
        run_and_refine(&mut negotiator, state, start == THOROUGH_START);
        // Connections that are open now are walled off, which no restart can change.
        let conflicts = negotiator
            .fewest_unresolved()
            .saturating_sub(state.layout().unrouted());
        let may_help = conflicts > 0 && (start == 1 || conflicts <= FEW_CONFLICTS);
        let has_budget =
            start < NEGOTIATION_STARTS && state.expansions() <= state.job().budget.last_restart();
        if !may_help || !has_budget || state.should_stop() {
            break;
        }
        match restart {
            Restart::FromScratch => state.restart(),
            Restart::ClearHistory => state.clear_history(),
        }
        negotiator.aim_at_completion_only();
    }
    if negotiator.fewest_unresolved() > 0 {
        state.restore(negotiator.best_trees());
        legalize.run(state);
        state.clear_history();
        state.complete_all();
    }
}

/// Negotiates on the present grid, and then on finer ones while anything is unresolved.
fn run_and_refine(negotiator: &mut Negotiator, state: &mut State, is_thorough: bool) {
    negotiator.run(state, FIRST_PRESENT_COST);
    let mut is_refined = false;
    while negotiator.fewest_unresolved() > 0
        && state.expansions() < state.job().budget.negotiation()
    {
        // The finest grid is slow, and a restart is as likely to end a conflict.
        let prefers_restart = is_refined && !is_thorough && state.layout().conflict_count() > 0;
        if prefers_restart || !state.refine_grid() {
            return;
        }
        is_refined = true;
        negotiator.run(state, REFINED_PRESENT_COST);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::route::testing::{CROSSING, NO_WAY_ROUND, board, set_crossing_wires, state};

    fn open_and_conflicts(text: &str, restart: Restart, legalize: Legalize) -> (usize, usize) {
        let board = board(text);
        let mut state = state(&board);
        negotiate(&mut state, restart, legalize);
        (state.layout().unrouted(), state.layout().conflict_count())
    }

    #[test]
    fn one_of_two_crossing_nets_gives_way() {
        let board = board(CROSSING);
        let mut state = state(&board);
        set_crossing_wires(&mut state);
        assert_eq!(state.layout().conflict_count(), 1);
        Negotiator::new(0).run(&mut state, FIRST_PRESENT_COST);
        let layout = state.layout();
        assert_eq!((layout.unrouted(), layout.conflict_count()), (0, 0));
    }

    #[test]
    fn a_conflict_that_cannot_end_leaves_one_connection_open() {
        for (restart, legalize) in [
            (Restart::FromScratch, Legalize::WorstBranchFirst),
            (Restart::ClearHistory, Legalize::LastNetFirst),
        ] {
            assert_eq!(open_and_conflicts(NO_WAY_ROUND, restart, legalize), (1, 0));
        }
    }
}
