//! A chip's tracks. A layer has a node wherever one of its tracks crosses a neighbouring layer's.

mod blocking;
mod guide;
mod lattice;
mod layer;
mod lookahead;
mod occupancy;
mod prices;
mod profile;
mod restrictions;
mod ruler;
mod view;

pub(crate) use guide::GuideMask;
pub(crate) use lattice::Tracks;
pub(crate) use lookahead::TrackTarget;
pub(crate) use occupancy::{LayerOccupancy, TrackOccupancy};
pub(crate) use prices::TrackPrices;
pub(crate) use profile::Profile;
pub(crate) use restrictions::{Fence, Restrictions};
pub(crate) use view::{TrackSearch, TrackView};
