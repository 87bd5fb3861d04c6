//! Trees that join many terminals: among obstacles in the plane, or on a map. Knows no boards.
//!
//! Each space becomes a [`Network`](network::Network), and each method picks edges of it.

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
