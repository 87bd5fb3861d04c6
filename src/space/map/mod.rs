//! A map of square cells, each free or blocked, and the views of it that searches run on.

mod cell_map;
mod cells;
mod exits;
mod geometry;
mod sparse;
mod terrain;

pub use cell_map::Map;
pub(crate) use cell_map::range_of;
pub(crate) use cells::{OctileMaze, RectilinearMaze};
pub(crate) use exits::Exits;
pub use geometry::Geometry;
pub(crate) use geometry::{crossing, unit_steps};
pub(crate) use sparse::{OnLines, Sparse};
pub(crate) use terrain::Terrain;
