//! Steiner trees for pins among rectangular obstacles in the plane.

mod arrangement;
mod forks;
mod instance;
mod obstacles;
mod rays;
mod reach;
mod simplest;
mod solve;

pub(crate) use forks::forks;
pub use instance::SteinerInstance;
pub use solve::steiner_tree;
