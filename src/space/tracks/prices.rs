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
    /// What each past conflict at a node adds to the price of a step to it.
    pub history_cost: Cost,
    /// The weight on the remaining distance, in sixteenths.
    pub weight: Cost,
    /// Whether a step across the tracks is tried only where it is likely to be of use.
    pub has_few_jogs: bool,
}
