//! What ugly shapes cost in the polish. All prices here are in bends of 45°.

use crate::geometry::Point;

/// Etchant gathers in an acute corner, so avoiding one is worth a long detour.
pub(crate) const ACUTE: f64 = 40.0;
/// An acute corner on a pad, whose copper fills it.
pub(crate) const ACUTE_ON_PAD: f64 = 3.0;
/// A right angle costs more than the two bends that can replace it.
const RIGHT_ANGLE: f64 = 2.5;
/// A segment that is shorter than it is wide, which looks like a fault.
pub(crate) const JOG: f64 = 1.0;
/// A wire that leaves a pad at a slant, or off its centre.
pub(crate) const CROOKED_ENTRY: f64 = 4.5;
/// A smaller gain than this is rounding, or not worth a change.
pub(crate) const MIN_GAIN: f64 = 1.0 / 16.0;

/// The price of the corner between a segment along `before` and the next along `after`.
pub(crate) fn corner_cost(before: Point, after: Point) -> f64 {
    match (before.dot(after), before.cross(after)) {
        (..0.0, _) => ACUTE,
        (_, 0.0) => 0.0,
        (0.0, _) => RIGHT_ANGLE,
        _ => 1.0,
    }
}
