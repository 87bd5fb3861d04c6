//! The default method. A tree is grown, and then window after window of it is solved exactly, with
//! a little noise on the lengths so that equally short shapes take turns.

use super::exact::{admit, exact};
use super::grow::grow;
use super::refine::{Attempt, Refiner};
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::steiner) enum Effort {
    /// For the plan of one net among hundreds.
    Light,
    Full,
}

/// The parts of a window in the first round, and at most. Each more triples the time of one.
const PARTS: [usize; 2] = [4, 7];
/// Among many obstacles, a narrower window misses the other way round them.
const BREADTH: usize = 60;
const NOISE: f64 = 0.05;
/// Effort is counted in nodes expanded, so that the result is the same on any machine. These are
/// about half a second, and a few rounds more for a large network.
const FULL_EFFORT: u64 = 5_000_000;
const FULL_EFFORT_PER_NODE: u64 = 100;
const LIGHT_EFFORT_PER_TERMINAL: u64 = 500;
/// How many rounds in a row may gain nothing.
const FULL_PATIENCE: usize = 8;
/// A proven optimum is worth this many times the effort.
const EXACT_ALLOWANCE: u64 = 4;

pub(super) fn best_effort(network: &Network, terminals: &[Node], effort: Effort) -> Vec<EdgeId> {
    let (budget, patience) = match effort {
        Effort::Light => (LIGHT_EFFORT_PER_TERMINAL * terminals.len() as u64, 1),
        Effort::Full => (
            FULL_EFFORT + FULL_EFFORT_PER_NODE * network.node_count() as u64,
            FULL_PATIENCE,
        ),
    };
    if admit(terminals.len(), network.node_count()).is_ok()
        && (network.node_count() as u64) << terminals.len() <= EXACT_ALLOWANCE * budget
    {
        return exact(network, terminals).0;
    }
    let mut refiner = Refiner::new(
        network,
        terminals,
        &grow(network, terminals, terminals[0], &mut ()),
    );
    let (mut work, mut stale) = (0, 0);
    for round in 0.. {
        let attempt = Attempt {
            parts: PARTS[1].min(PARTS[0] + round),
            breadth: BREADTH,
            noise: NOISE,
        };
        let branches = refiner.branches();
        stale += 1;
        for &branch in &branches[..branches.len().div_ceil(attempt.parts)] {
            let gain = refiner.attempt(branch, attempt, |window, parts| {
                let (edges, took) = exact(window, parts);
                work += took;
                edges
            });
            stale *= usize::from(gain == 0);
            if work + refiner.work > budget {
                return refiner.edges();
            }
        }
        if stale >= patience {
            break;
        }
    }
    refiner.edges()
}
