//! Single-layer searches that jump over the cells at which no shortest path needs to turn.
//!
//! They take a bitmap whose set bits are free cells and whose border is blocked. They do not use
//! [`Maze`](super::Maze), because their speed comes from never visiting a cell's neighbours.

mod breaking_nodes;
mod jump_point;
mod search_tree;
mod ui_route;

pub(crate) use jump_point::JumpPoints;
pub(crate) use search_tree::JumpResult;
pub(crate) use ui_route::UiRoute;
