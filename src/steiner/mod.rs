//! Steiner trees that join many terminals, among obstacles in the plane or on a map. Nothing here
//! knows boards.
//!
//! Either space is first turned into a [`Network`](network::Network). Each method then selects
//! edges of that network.

mod methods;
mod network;
mod on_map;
mod plane;
mod terminals;
mod tree;
mod wave;

pub(crate) use methods::MAX_EXACT_TERMINALS;
pub use methods::Steiner;
pub use on_map::steiner_tree_on_map;
pub(crate) use plane::forks;
pub use plane::{SteinerInstance, steiner_tree};
pub use tree::SteinerTree;
