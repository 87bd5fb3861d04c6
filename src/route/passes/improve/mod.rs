//! Makes a legal layout cheaper, above all in vias, by rounds of [`trial`]s. It stays legal.

mod candidates;
mod excess_length;
mod rounds;
mod shorten;
mod trial;

use crate::route::cost::budget::StageBudget;
use crate::route::schedule;
use crate::route::state::State;
use crate::steiner::Steiner;
use rounds::{Rounds, Stage};
pub(crate) use shorten::shorten;
use trial::Objective;

/// On a grid with more nodes, the budget would pay for too few trials.
const MAX_NODES: usize = 500_000;

/// Saves vias and then length, by trials that may push other nets aside.
pub(crate) fn improve(state: &mut State) {
    let (job, vias) = (state.job(), state.layout().via_count());
    let remove_detours = Stage {
        objective: Objective::Detour,
        candidates: candidates::detours,
        budget: StageBudget::UNLIMITED.until_first_stale_round(),
    };
    let mut stages = vec![remove_detours];
    if vias > 0 {
        let save_vias = Stage {
            objective: Objective::Vias,
            candidates: candidates::spare_vias,
            budget: job.budget.saving_vias(vias),
        };
        stages.extend([save_vias, remove_detours]);
    }
    if job.method.steiner == Steiner::Auto {
        stages.push(Stage {
            objective: Objective::Topology,
            candidates: candidates::nets_with_forks,
            budget: job.budget.saving_length().until_first_stale_round(),
        });
    }
    stages.push(Stage {
        objective: Objective::Length,
        candidates: candidates::detours,
        budget: job.budget.saving_length(),
    });
    run_stages(state, stages);
}

fn run_stages(state: &mut State, stages: Vec<Stage>) {
    if state.should_stop() {
        return;
    }
    state.coarsen_grid(MAX_NODES);
    state.clear_history();
    let mut rounds = Rounds::new(state, stages);
    schedule::run(state, &mut rounds);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::route::testing::{A, CROSSING, board, length, polyline, set_trees, state};

    #[test]
    fn a_needless_detour_is_routed_again() {
        let board = board(CROSSING);
        for pass in [improve, shorten] {
            let mut state = state(&board);
            let detour = polyline(&[(5, 10), (5, 18), (15, 18), (15, 10)]);
            set_trees(&mut state, [(A, detour)]);
            pass(&mut state);
            let tree = state.layout().tree(A);
            assert_eq!(tree.connections, 1);
            assert!(length(tree) < 10.5, "{}", length(tree));
        }
    }
}
