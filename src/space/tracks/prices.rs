//! The prices of the moves in one search on the tracks.

use crate::search::Cost;

#[derive(Clone, Copy)]
pub(crate) struct TrackPrices {
    pub via: Cost,
    /// A step across the tracks costs this many times its length.
    pub wrong_way_factor: Cost,
    /// The surcharge, in sixteenths of a step, on an edge that another net occupies. `None` bars
    /// such edges.
    pub present_cost: Option<Cost>,
}
