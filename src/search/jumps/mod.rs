//! Searches of one plane that jump over the cells at which no shortest path needs to turn.
//!
//! They take a plane whose set bits are free cells, with a blocked border, and no
//! [`Maze`](super::Maze): their speed comes from never looking at a cell's neighbours.

mod breaks;
mod jump_point;
mod trail;
mod ui_route;

pub(crate) use jump_point::JumpPoints;
pub(crate) use ui_route::UiRoute;

/// A column and a row.
pub(crate) type Cell = [usize; 2];

pub(crate) struct Jumped {
    /// Cells from a start to a goal, each in a straight line from the last.
    pub path: Option<Vec<Cell>>,
    pub expansions: u64,
}
