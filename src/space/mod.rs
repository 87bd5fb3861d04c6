//! The spaces that searches run on: a board's grid, a chip's tracks, a map of cells, and the
//! connection graph G_C. Nothing here knows net names or file formats.

pub(crate) mod graph;
pub(crate) mod grid;
mod lanes;
pub(crate) mod map;
mod memory;
mod moves;
mod prices;
pub(crate) mod tracks;

pub use graph::ConnectionGraph;
pub(crate) use lanes::MAX_TARGETS;
pub use map::{Geometry, Map};
pub(crate) use memory::ensure_memory;
pub(crate) use prices::{MARGIN_FACTOR, MAX_COST, NECK_FACTOR, ONE, STEP, cost_of, sixteenths};
