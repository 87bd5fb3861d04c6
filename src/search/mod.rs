//! Path searches, one file an algorithm, over two small traits. Knows no boards or rules.

mod akers;
mod best_first;
mod bidirectional;
mod fewest_bends;
mod hadlock;
mod jan;
mod jumps;
mod korn;
mod lee;
mod mikami;
mod router;
mod sides;
mod soukup;
mod store;
mod two_way;

use std::cell::RefCell;

pub(crate) use best_first::best_first;
pub(crate) use jumps::{Cell, JumpPoints, Jumped, UiRoute};
pub use router::{Router, Space};
pub(crate) use router::{overpull, run};
pub(crate) use store::{Amount, BitRows, Heap, Workspace};
pub(crate) use two_way::{Front, Reverse, two_way};

pub(crate) type Node = u32;
/// The amount that boards are searched in. It keeps a label to eight bytes.
pub(crate) type Cost = u32;

/// How a node was entered, in the space's own code. It stands in for a pointer to the parent.
pub(crate) type Move = u8;

/// The move by which a start is entered if it has no heading.
pub(crate) const NO_MOVE: Move = Move::MAX;

/// Moves below this are the index of a compass direction.
pub(crate) const COMPASS_MOVES: Move = 8;
pub(crate) const EAST: Move = 0;
pub(crate) const NORTH: Move = 2;
pub(crate) const WEST: Move = 4;
pub(crate) const SOUTH: Move = 6;
pub(crate) const STRAIGHT_MOVES: [Move; 4] = [EAST, NORTH, WEST, SOUTH];

/// The compass move that undoes `step`.
#[inline(always)]
pub(crate) fn opposite(step: Move) -> Move {
    step ^ (COMPASS_MOVES / 2)
}

/// 0 for a horizontal move, 1 for a vertical one, and `None` for any other, such as a via.
pub(crate) fn axis_of(step: Move) -> Option<Move> {
    (step < COMPASS_MOVES && step.is_multiple_of(2)).then_some(step / 2 % 2)
}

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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Start<C = Cost> {
    pub node: Node,
    pub cost: C,
    pub heading: Move,
}

impl<C: Amount> Start<C> {
    pub fn at(node: Node) -> Self {
        Self {
            node,
            cost: C::default(),
            heading: NO_MOVE,
        }
    }
}

/// What a search is asked for: a path from any start to any goal.
pub(crate) struct Query<'a, C = Cost> {
    pub starts: &'a [Start<C>],
    pub goals: &'a [Node],
    /// The cost of ending at a goal that was entered by a move; `None` if it cannot end there.
    pub finish: &'a dyn Fn(Node, Move) -> Option<C>,
    /// To a priced search, paths that cost this much or more are of no interest.
    pub limit: C,
    pub should_stop: &'a dyn Fn() -> bool,
    /// Where the search notes each node that it expands.
    pub trace: Option<&'a RefCell<Vec<Expansion>>>,
}

impl<'a, C: Amount> Query<'a, C> {
    pub fn between(starts: &'a [Start<C>], goals: &'a [Node]) -> Self {
        Self {
            starts,
            goals,
            finish: &|_, _| Some(C::default()),
            limit: C::MAX,
            should_stop: &|| false,
            trace: None,
        }
    }

    fn ends_at(&self, goal: Node, arrival: Move) -> bool {
        (self.finish)(goal, arrival).is_some()
    }

    /// The nodes from which a search from both ends sets out.
    pub fn sides(&self) -> [Vec<(Node, Move)>; 2] {
        let goals = self
            .goals
            .iter()
            .filter(|&&goal| self.ends_at(goal, NO_MOVE));
        [
            self.starts
                .iter()
                .map(|start| (start.node, start.heading))
                .collect(),
            goals.map(|&goal| (goal, NO_MOVE)).collect(),
        ]
    }
}

pub(crate) struct Expansion {
    pub node: Node,
    pub arrival: Move,
    /// The number that the search writes in the cell.
    pub label: u64,
}

pub(crate) struct Found {
    /// From a start to a goal.
    pub path: Option<Vec<Node>>,
    pub expansions: u64,
}

/// Expansions between two looks at whether the search should stop: a few milliseconds.
const POLL_INTERVAL: u64 = 1 << 15;

/// Counts expansions, traces them and watches for a stop, for one comparison in the hot loop.
struct Tally<'a, C> {
    query: &'a Query<'a, C>,
    count: u64,
    next_look: u64,
}

impl<'a, C> Tally<'a, C> {
    fn new(query: &'a Query<'a, C>) -> Self {
        let next_look = if query.trace.is_some() {
            0
        } else {
            POLL_INTERVAL
        };
        Self {
            query,
            count: 0,
            next_look,
        }
    }

    /// False if the search should stop.
    #[inline(always)]
    #[must_use]
    fn expand(&mut self, node: Node, arrival: Move, label: u64) -> bool {
        self.count += 1;
        if self.count < self.next_look {
            return true;
        }
        match self.query.trace {
            Some(trace) => note(
                trace,
                Expansion {
                    node,
                    arrival,
                    label,
                },
            ),
            None => self.next_look += POLL_INTERVAL,
        }
        !(self.query.should_stop)()
    }

    fn found(&self, path: Option<Vec<Node>>) -> Found {
        Found {
            path,
            expansions: self.count,
        }
    }
}

#[cold]
fn note(trace: &RefCell<Vec<Expansion>>, expansion: Expansion) {
    trace.borrow_mut().push(expansion);
}
