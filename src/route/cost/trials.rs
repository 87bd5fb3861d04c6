//! What one trial of the improvement may spend and disturb.

use std::ops::Range;

use crate::geometry::Nm;

/// A trial that reroutes more nets than this seldom succeeds.
pub(crate) const MAX_REROUTES: usize = 8;
/// A via is worth more than a little length, so a trial for one may disturb more.
pub(crate) const MAX_OVERLAPS_FOR_A_VIA: usize = 4;
pub(crate) const MAX_OVERLAPS_FOR_LENGTH: usize = 2;
pub(crate) const NEIGHBOUR_CHANCE_FOR_A_VIA: f64 = 0.6;
pub(crate) const NEIGHBOUR_CHANCE_FOR_LENGTH: f64 = 0.1;
/// A trial for a via may lose up to this fraction of the via's worth.
pub(crate) const ALLOWED_LOSS_DIVISOR: Nm = 5;
/// To save a via, a wire may stray as far as the via is worth, within these bounds in pitches.
pub(crate) const MIN_WINDOW_PADDING: Nm = 100;
pub(crate) const MAX_WINDOW_PADDING: Nm = 10_000;
/// Each reroute scales the cost of a crossing at random, so that trials of one piece differ.
pub(crate) const CROSSING_FACTORS: Range<f64> = 0.3..2.1;
/// A search also pays for bends, so its cost limit is higher by this fraction.
pub(crate) const BEND_ALLOWANCE_DIVISOR: Nm = 8;
