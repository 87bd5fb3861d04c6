//! Korn's search: best first by the length so far plus a multiple of the distance left. The path is
//! at most that multiple of the shortest. At 1 it is Rubin's directed search, and at 0 Dijkstra's.

use super::best_first::best_first;
use super::cost::Amount;
use super::maze::{Maze, Priced};
use super::node::{Move, Node};
use super::query::{Found, Query};
use super::store::Workspace;

/// Overpulls are counted in these fractions, so that equal keys stay exactly equal.
const FRACTION_BITS: u32 = 16;

struct Pulled<'a, S> {
    space: &'a S,
    overpull: u64,
}

impl<S: Maze> Maze for Pulled<'_, S> {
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

impl<S: Maze> Priced for Pulled<'_, S> {
    #[inline(always)]
    fn edges(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, S::Cost)) {
        self.neighbours(node, arrival, visit);
    }

    #[inline(always)]
    fn estimate(&self, node: Node) -> S::Cost {
        if self.overpull == 0 {
            return S::Cost::default();
        }
        let pulled = u128::from(self.distance(node).into()) * u128::from(self.overpull);
        S::Cost::saturating_from((pulled >> FRACTION_BITS).min(u128::from(u64::MAX / 2)) as u64)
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
        &Pulled { space, overpull },
        query,
        &mut work.labels,
        &mut work.queue,
    )
}
