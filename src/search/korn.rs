//! Korn's search: A* whose estimate is the remaining distance times a weight, the *overpull*. The
//! path is at most that many times as long as the shortest. An overpull of 1 gives Rubin's directed
//! search, and 0 gives Dijkstra's.

use super::best_first::best_first;
use super::cost::CostType;
use super::maze::{Maze, Priced};
use super::node::{Move, Node};
use super::query::{Found, Query};
use super::store::Workspace;

/// The overpull is a fixed-point number with this many fraction bits, so that equal keys stay
/// exactly equal.
const FRACTION_BITS: u32 = 16;

/// A maze whose prices are its lengths, and whose estimate is its distance times the overpull.
struct Overpulled<'a, S> {
    space: &'a S,
    overpull: u64,
}

impl<S: Maze> Maze for Overpulled<'_, S> {
    type Cost = S::Cost;

    fn node_count(&self) -> usize {
        self.space.node_count()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, S::Cost)) {
        self.space.neighbours(node, arrival, visit);
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        self.space.back(node, arrival)
    }

    fn distance(&self, node: Node) -> S::Cost {
        self.space.distance(node)
    }
}

impl<S: Maze> Priced for Overpulled<'_, S> {
    #[inline(always)]
    fn edges(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, S::Cost)) {
        self.neighbours(node, arrival, visit);
    }

    #[inline(always)]
    fn estimate(&self, node: Node) -> S::Cost {
        if self.overpull == 0 {
            return S::Cost::default();
        }
        let weighted = u128::from(self.distance(node).into()) * u128::from(self.overpull);
        S::Cost::saturating_from((weighted >> FRACTION_BITS).min(u128::from(u64::MAX / 2)) as u64)
    }
}

pub(super) fn korn<S: Maze>(
    space: &S,
    overpull: f64,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    let overpull = (overpull * f64::from(1 << FRACTION_BITS)) as u64;
    best_first(
        &Overpulled { space, overpull },
        query,
        &mut work.labels,
        &mut work.queue,
    )
}
