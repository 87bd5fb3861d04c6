//! Path searches, one file an algorithm, over two small traits. Knows no boards or rules.

mod best_first;
mod labels;
mod lee;
mod queue;
mod two_way;

pub(crate) use best_first::best_first;
pub(crate) use labels::Labels;
pub(crate) use lee::lee;
pub(crate) use queue::{Buckets, Heap};
pub(crate) use two_way::{Front, Reverse, two_way};

pub(crate) type Node = u32;
pub(crate) type Cost = u32;

/// How a node was entered, in the space's own code. It stands in for a pointer to the parent.
pub(crate) type Move = u8;

/// The move by which a start is entered if it has no heading.
pub(crate) const NO_MOVE: Move = Move::MAX;

/// Expansions between two looks at whether the search should stop: a few milliseconds.
const POLL_INTERVAL: u64 = 1 << 15;

/// A space that knows only free and blocked.
pub(crate) trait Maze {
    /// Every node is less than this.
    fn node_count(&self) -> usize;

    /// Calls `visit` with each free neighbour of `node`, which was entered by `arrival`.
    fn neighbours(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move));

    /// The node from which `arrival` leads to `node`.
    fn back(&self, node: Node, arrival: Move) -> Node;
}

/// A space whose moves have prices.
pub(crate) trait Priced: Maze {
    /// Calls `visit` with each neighbour, the move to it, and that move's price.
    fn edges(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, Cost));

    /// A guess at the cost from `node` to a goal. The path is the cheapest if it is never too high.
    fn estimate(&self, node: Node) -> Cost;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Start {
    pub node: Node,
    pub cost: Cost,
    pub heading: Move,
}

/// What a search is asked for: a path from any start to any goal.
pub(crate) struct Query<'a> {
    pub starts: &'a [Start],
    pub goals: &'a [Node],
    /// The cost of ending at a goal that was entered by a move; `None` if it cannot end there.
    pub finish: &'a dyn Fn(Node, Move) -> Option<Cost>,
    /// Paths that cost this much or more are of no interest.
    pub limit: Cost,
    pub should_stop: &'a dyn Fn() -> bool,
}

pub(crate) struct Found {
    /// From a start to a goal.
    pub path: Option<Vec<Node>>,
    pub cost: Cost,
    pub expansions: u64,
}
