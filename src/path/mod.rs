//! Shortest paths on a map of cells, with any of the searches. Nothing here knows boards or file
//! formats.

mod batch;
mod engine;
mod finder;
mod options;
mod result;

pub use batch::{Operation, PathRun};
pub use finder::PathFinder;
pub use options::PathOptions;
pub(crate) use result::Explored;
pub use result::Search;
