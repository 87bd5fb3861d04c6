//! The units in which the spaces of a design price their moves.

use crate::geometry::Nm;
use crate::search::Cost;

/// The price of one straight step over free ground.
pub(crate) const STEP: Cost = 16;
/// A factor of one. Factors, weights and history count in sixteenths, so that prices stay integers.
pub(crate) const ONE: Cost = 16;
/// No single move costs more, so that the sum of several does not overflow.
pub(crate) const MAX_COST: Cost = 1 << 28;
/// Narrow wire costs this many times as much, so it is used only where it must be.
pub(crate) const NECK_FACTOR: Cost = 3;
/// And copper in the margin of the board this many times.
pub(crate) const MARGIN_FACTOR: Cost = 40;

/// The cost of a wire of `length`, if one of `pitch` costs a step.
pub(crate) fn cost_of(length: Nm, pitch: Nm) -> Cost {
    (length.saturating_mul(STEP.into()) / pitch).clamp(0, MAX_COST.into()) as Cost
}

pub(crate) fn sixteenths(factor: f64) -> Cost {
    (f64::from(ONE) * factor) as Cost
}

/// What an estimate of this `weight` counts for a via ahead: never more than its price.
pub(super) fn weighted_via(price: Cost, weight: Cost) -> Cost {
    price * weight.min(ONE) / ONE
}
