//! A chip's tracks. A layer has a node wherever one of its tracks crosses a neighbouring layer's.

mod blocking;
mod lattice;
mod layer;
mod lookahead;
mod occupancy;
mod prices;
mod ruler;
mod view;

pub(crate) use lattice::Tracks;
pub(crate) use lookahead::TrackLookahead;
pub(crate) use occupancy::TrackOccupancy;
pub(crate) use prices::TrackPrices;
pub(crate) use view::TrackView;
