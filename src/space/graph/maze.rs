//! A single connection graph as a maze whose moves are its edges.

use std::marker::PhantomData;

use super::line::NO_NODE;
use super::topology::Topology;
use crate::geometry::Point;
use crate::search::{CostType, Maze, Move, Node};
use crate::search::{STRAIGHT_MOVES, opposite};

pub(crate) struct GraphMaze<'a, C> {
    topology: &'a Topology,
    target: Point,
    /// The cost of one unit of length.
    unit: u64,
    cost_type: PhantomData<C>,
}

impl<'a, C: CostType> GraphMaze<'a, C> {
    pub(super) fn new(topology: &'a Topology, target: Point, unit: u64) -> Self {
        Self {
            topology,
            target,
            unit,
            cost_type: PhantomData,
        }
    }

    #[inline(always)]
    fn cost_between(&self, a: Point, b: Point) -> C {
        C::saturating_from(a.rectilinear_distance(b).saturating_mul(self.unit))
    }
}

impl<C: CostType> Maze for GraphMaze<'_, C> {
    type Cost = C;

    fn node_count(&self) -> usize {
        self.topology.nodes.len()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, C)) {
        let point = self.topology.point(node);
        for (step, next) in STRAIGHT_MOVES
            .into_iter()
            .zip(self.topology.nodes[node as usize].links)
        {
            if next != NO_NODE && step != opposite(arrival) {
                visit(
                    next,
                    step,
                    self.cost_between(point, self.topology.point(next)),
                );
            }
        }
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        self.topology.nodes[node as usize].links[usize::from(opposite(arrival) / 2)]
    }

    #[inline(always)]
    fn distance(&self, node: Node) -> C {
        self.cost_between(self.topology.point(node), self.target)
    }

    fn ahead(&self, node: Node, heading: Move) -> Option<Node> {
        self.topology.next(node, usize::from(heading / 2))
    }
}
