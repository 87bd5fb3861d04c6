//! The default method. It grows a tree, and then solves one small window of it after another
//! exactly. A little noise on the edge lengths varies the choice among equally short shapes.

use super::exact::{check_exact_size, exact};
use super::grow::grow;
use super::refine::{Attempt, Refiner};
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::steiner) enum Effort {
    /// For planning one net among hundreds.
    Light,
    Full,
}

/// The number of components that a window rejoins in the first round. Each round adds one.
const FIRST_COMPONENTS: usize = 4;
/// Each further component triples the time that a window takes.
const MAX_COMPONENTS: usize = 7;
/// With many obstacles, a smaller window misses paths around their other side.
const WINDOW_SCALE: usize = 60;
const NOISE: f64 = 0.05;
/// Effort is counted in expanded nodes, so that the result is the same on any machine. The full
/// budget is about half a second, plus a few rounds on a large network.
const FULL_EFFORT: u64 = 5_000_000;
const FULL_EFFORT_PER_NODE: u64 = 100;
const LIGHT_EFFORT_PER_TERMINAL: u64 = 500;
/// Refinement stops after this many rounds in a row without a gain.
const FULL_PATIENCE: usize = 8;
/// The whole tree is solved exactly if that takes at most this many times the budget.
const EXACT_ALLOWANCE: u64 = 4;

pub(super) fn refine_by_exact_windows(
    network: &Network,
    terminals: &[Node],
    effort: Effort,
) -> Vec<EdgeId> {
    let (budget, patience) = match effort {
        Effort::Light => (LIGHT_EFFORT_PER_TERMINAL * terminals.len() as u64, 1),
        Effort::Full => (
            FULL_EFFORT + FULL_EFFORT_PER_NODE * network.node_count() as u64,
            FULL_PATIENCE,
        ),
    };
    if check_exact_size(terminals.len(), network.node_count()).is_ok()
        && (network.node_count() as u64) << terminals.len() <= EXACT_ALLOWANCE * budget
    {
        return exact(network, terminals).edges;
    }
    let mut refiner = Refiner::new(
        network,
        terminals,
        &grow(network, terminals, terminals[0], &mut ()),
    );
    let (mut work, mut rounds_without_gain) = (0, 0);
    for round in 0.. {
        let attempt = Attempt {
            max_components: MAX_COMPONENTS.min(FIRST_COMPONENTS + round),
            window_scale: WINDOW_SCALE,
            noise: NOISE,
        };
        let branches = refiner.branches();
        rounds_without_gain += 1;
        for &branch in &branches[..branches.len().div_ceil(attempt.max_components)] {
            let gain = refiner.attempt(branch, attempt, |window, components| {
                let solution = exact(window, components);
                work += solution.work;
                solution.edges
            });
            rounds_without_gain *= usize::from(gain == 0);
            if work + refiner.work > budget {
                return refiner.edges();
            }
        }
        if rounds_without_gain >= patience {
            break;
        }
    }
    refiner.edges()
}
