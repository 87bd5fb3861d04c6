//! The searches on their own: shortest paths on a map. Knows no boards or formats.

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
