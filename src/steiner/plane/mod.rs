//! Steiner trees for pins among rectangular obstacles in the plane.

mod arrangement;
mod instance;
mod obstacles;
mod rays;
mod reach;
mod simplest;
mod solve;

pub use instance::SteinerInstance;
pub(crate) use solve::forks;
pub use solve::steiner_tree;
