//! The coarse grid as a search sees it. It has two planes, one for each direction, and a via between them.

use super::grid::{Edge, Grid};
use crate::search::{Cost, EAST, Maze, Move, NORTH, Node, Priced, SOUTH, WEST};

/// The price of an empty edge, and that of a turn.
pub(super) const EDGE_COST: Cost = 16;
const TURN_COST: Cost = 12;
const TURN: Move = 8;

/// A node has the number of the edge that leads east or north from it.
pub(super) struct CoarseMaze<'a, P> {
    pub grid: &'a Grid,
    pub price: P,
    pub goal: [usize; 2],
}

impl<P: Fn(Edge) -> Cost> CoarseMaze<'_, P> {
    fn cell(&self, node: Node) -> [usize; 2] {
        [
            node as usize / 2 % self.grid.columns,
            node as usize / 2 / self.grid.columns,
        ]
    }

    fn stride(&self, node: Node) -> Node {
        if node.is_multiple_of(2) {
            2
        } else {
            2 * self.grid.columns as Node
        }
    }
}

impl<P: Fn(Edge) -> Cost> Maze for CoarseMaze<'_, P> {
    type Cost = Cost;

    fn node_count(&self) -> usize {
        self.grid.capacity.len()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        self.edges(node, arrival, |next, step, _| visit(next, step, 1));
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        match arrival {
            TURN => node ^ 1,
            EAST | NORTH => node - self.stride(node),
            _ => node + self.stride(node),
        }
    }

    fn distance(&self, node: Node) -> Cost {
        let [column, row] = self.cell(node);
        (column.abs_diff(self.goal[0]) + row.abs_diff(self.goal[1])) as Cost
    }
}

impl<P: Fn(Edge) -> Cost> Priced for CoarseMaze<'_, P> {
    fn edges(&self, node: Node, _: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let (axis, stride) = (node as usize % 2, self.stride(node));
        let (place, count) = (
            self.cell(node)[axis],
            [self.grid.columns, self.grid.rows][axis],
        );
        visit(node ^ 1, TURN, TURN_COST);
        if place + 1 < count {
            visit(node + stride, [EAST, NORTH][axis], (self.price)(node));
        }
        if place > 0 {
            visit(
                node - stride,
                [WEST, SOUTH][axis],
                (self.price)(node - stride),
            );
        }
    }

    fn estimate(&self, node: Node) -> Cost {
        EDGE_COST * self.distance(node)
    }
}
