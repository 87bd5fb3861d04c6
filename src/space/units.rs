//! The units of cost in the spaces of a design.

use crate::geometry::Nm;
use crate::search::Cost;

/// The price of one straight step between free nodes.
pub(crate) const STEP: Cost = 16;
/// A factor of one. Factors, weights and history count in sixteenths, so that prices stay integers.
pub(crate) const ONE: Cost = 16;
/// No single move costs more, so that the sum of several does not overflow.
pub(crate) const MAX_COST: Cost = 1 << 28;

/// The cost of a wire of `length`, if one of `pitch` costs a step.
pub(crate) fn cost_of(length: Nm, pitch: Nm) -> Cost {
    (length.saturating_mul(STEP.into()) / pitch).clamp(0, MAX_COST.into()) as Cost
}

pub(crate) fn sixteenths(factor: f64) -> Cost {
    (f64::from(ONE) * factor) as Cost
}

/// What a lookahead of this `weight` counts for a via ahead. It is never more than the price.
pub(super) fn weighted_via(price: Cost, weight: Cost) -> Cost {
    price * weight.min(ONE) / ONE
}
