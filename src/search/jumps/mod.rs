//! Searches of one plane that jump over the cells at which no shortest path needs to turn.
//!
//! They take a plane whose set bits are free cells, with a blocked border, and no
//! [`Maze`](super::Maze): their speed comes from never looking at a cell's neighbours.

mod breaks;
mod jump_point;
mod trail;
mod ui_route;

pub(crate) use jump_point::JumpPoints;
pub(crate) use trail::Jumped;
pub(crate) use ui_route::UiRoute;
