//! The targets of a search, and the arithmetic that measures the distance to them.
//!
//! A lookahead keeps each coordinate of its targets in one array of floats. The compiler puts such
//! an array in one vector register, and so measures all the targets at once.

use crate::design::LayerSet;
use crate::geometry::Rect;

/// As many floats as one vector register holds.
pub(crate) const MAX_TARGETS: usize = 4;

/// A box that a search heads for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub area: Rect,
    /// The layers on which the search may end there.
    pub layers: LayerSet,
}

/// One number for each target.
pub(super) type Lanes = [f32; MAX_TARGETS];

/// Unlike `f32::max`, this is one instruction.
#[inline(always)]
pub(super) fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// How far `value` lies outside the range from `low` to `high`.
#[inline(always)]
pub(super) fn outside(value: f32, low: f32, high: f32) -> f32 {
    max(max(low - value, value - high), 0.0)
}

#[inline(always)]
pub(super) fn least([a, b, c, d]: Lanes) -> f32 {
    min(min(a, c), min(b, d))
}
