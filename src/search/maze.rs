//! The two traits through which a search sees a space.

use super::cost::Amount;
use super::node::{Move, Node};

/// A space that knows only free and blocked.
pub(crate) trait Maze {
    type Cost: Amount;

    /// Whether every move can be undone and every ring has an even number of them.
    const IS_CHEQUERED: bool = false;

    /// Every node is less than this.
    fn node_count(&self) -> usize;

    /// Calls `visit` with each free neighbour of `node`, the move to it, and that move's length.
    /// The node was entered by `arrival`, which a space may use to leave out useless moves.
    fn neighbours(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, Self::Cost));

    /// The node from which `arrival` leads to `node`.
    fn back(&self, node: Node, arrival: Move) -> Node;

    /// The length from `node` to the nearest goal if nothing were in the way.
    fn distance(&self, node: Node) -> Self::Cost;

    /// Whether `step`, from `node` to `next`, lessens that distance.
    fn leads_nearer(&self, node: Node, _step: Move, next: Node) -> bool {
        self.distance(next) < self.distance(node)
    }

    /// The next node straight on.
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

    /// A guess at the cost from `node` to a goal. The path is the cheapest if it is never too high.
    fn estimate(&self, node: Node) -> Self::Cost;
}
