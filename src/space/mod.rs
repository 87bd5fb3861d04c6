//! The spaces that searches run on: a board's grid, a chip's tracks, a map of cells, and the
//! connection graph. Nothing here knows net names or file formats.

pub(crate) mod coarse;
pub(crate) mod graph;
pub(crate) mod grid;
pub(crate) mod map;
mod memory;
mod moves;
mod target;
pub(crate) mod tracks;
mod units;

pub use graph::ConnectionGraph;
pub use map::{Geometry, Map};
pub(crate) use memory::ensure_memory;
pub(crate) use target::{MAX_TARGETS, Target};
pub(crate) use units::{MAX_COST, ONE, STEP, cost_of, sixteenths};
