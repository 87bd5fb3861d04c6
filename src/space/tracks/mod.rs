//! A chip's tracks: each layer has a node wherever one of its tracks crosses one of a neighbour's.

mod cells;
mod crowding;
mod estimate;
mod lattice;
mod plane;
mod ruler;
mod view;

pub(crate) use cells::Cells;
pub(crate) use estimate::Estimate;
pub(crate) use lattice::Tracks;
pub(crate) use plane::Plane;
pub(crate) use view::{TrackPrices, TrackView};
