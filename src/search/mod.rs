//! Path searches, one algorithm to a file. A search sees its space only through the traits [`Maze`]
//! and [`Priced`], and knows nothing of boards or rules.

mod akers;
mod best_first;
mod bidirectional;
mod cost;
mod counter;
mod fewest_bends;
mod hadlock;
mod jan;
mod jumps;
mod korn;
mod lee;
mod maze;
mod mikami;
mod node;
mod query;
mod queue;
mod router;
mod sides;
mod soukup;
mod store;
mod two_way;

pub(crate) use best_first::best_first;
pub(crate) use cost::{Cost, CostType};
pub(crate) use jumps::{JumpPoints, JumpResult, UiRoute};
pub(crate) use maze::{Maze, Priced, Visitor};
pub(crate) use node::{
    COMPASS_MOVES, EAST, Move, NO_MOVE, NORTH, Node, SOUTH, STRAIGHT_MOVES, WEST, axis_of, opposite,
};
pub(crate) use query::{Found, Query, Start};
pub(crate) use queue::Heap;
pub use router::{Router, Space};
pub(crate) use router::{overpull, run};
pub(crate) use store::{BitRows, Cell, Workspace};
pub(crate) use two_way::{Front, Reverse, two_way};
