//! The two traits through which a search sees a space.

use super::cost::CostType;
use super::node::{Move, Node};

/// A space whose nodes are either free or blocked, and whose moves have lengths but no prices.
pub(crate) trait Maze {
    type Cost: CostType;

    /// Whether every move can be reversed and every cycle has an even number of moves.
    const IS_BIPARTITE: bool = false;

    /// An upper bound on node indices: every node is less than this.
    fn node_count(&self) -> usize;

    /// Calls `visit` with each free neighbour of `node`, the move to it, and that move's length.
    /// `arrival` is the move that entered `node`. A space may use it to skip useless moves.
    fn neighbours(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, Self::Cost));

    /// The node from which `arrival` leads to `node`.
    fn back(&self, node: Node, arrival: Move) -> Node;

    /// The length from `node` to the nearest goal if nothing were in the way.
    fn distance(&self, node: Node) -> Self::Cost;

    /// Whether `step`, which leads from `node` to `next`, reduces the distance to the goal.
    fn moves_closer(&self, node: Node, _step: Move, next: Node) -> bool {
        self.distance(next) < self.distance(node)
    }

    /// The neighbour of `node` in the direction `heading`, if it is free.
    fn ahead(&self, node: Node, heading: Move) -> Option<Node> {
        let mut ahead = None;
        self.neighbours(node, heading, |next, step, _| {
            ahead = ahead.or((step == heading).then_some(next));
        });
        ahead
    }

    /// The lengths of the shortest move and of the longest.
    fn step_range(&self) -> [Self::Cost; 2] {
        [1.into(); 2]
    }
}

/// A space whose moves have prices.
pub(crate) trait Priced: Maze {
    /// Calls `visit` with each neighbour, the move to it, and that move's price.
    fn edges(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, Self::Cost));

    /// The A* heuristic: an estimate of the cost from `node` to a goal. If it never overestimates,
    /// the search finds a cheapest path.
    fn estimate(&self, node: Node) -> Self::Cost;

    /// Like [`edges`](Self::edges), with the estimate of each neighbour. A space may know that more
    /// cheaply here than from the neighbour's number.
    #[inline(always)]
    fn expand(&self, node: Node, arrival: Move, visitor: &mut impl Visitor<Self::Cost>) {
        self.edges(
            node,
            arrival,
            #[inline(always)]
            |next, step, price| visitor.visit(next, step, price, || self.estimate(next)),
        );
    }
}

/// Takes the edges of a node. It asks for a neighbour's estimate only if it needs it.
pub(crate) trait Visitor<C> {
    fn visit(&mut self, next: Node, step: Move, price: C, estimate: impl FnOnce() -> C);
}

impl<C, F: FnMut(Node, Move, C)> Visitor<C> for F {
    #[inline(always)]
    fn visit(&mut self, next: Node, step: Move, price: C, _: impl FnOnce() -> C) {
        self(next, step, price);
    }
}
