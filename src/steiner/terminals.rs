//! Helpers for lists of terminals, shared by trees on a map and in the plane.

use crate::choice::OptionsError;
use crate::geometry::Point;

/// `points` without duplicates, in their original order.
pub(super) fn distinct(points: &[Point]) -> Vec<Point> {
    let mut seen = rustc_hash::FxHashSet::default();
    points
        .iter()
        .copied()
        .filter(|&point| seen.insert(point))
        .collect()
}

/// The error for two terminals that no path connects.
pub(super) fn unreachable_error(a: Point, b: Point) -> OptionsError {
    OptionsError(format!(
        "obstacles wall {},{} off from {},{}, so there is no tree",
        b.x, b.y, a.x, a.y
    ))
}
