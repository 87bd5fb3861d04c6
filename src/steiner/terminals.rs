//! Helpers for lists of terminals, shared by trees on a map and in the plane.

use crate::choice::OptionsError;
use crate::geometry::Point;

pub(super) fn distinct(points: &[Point]) -> Vec<Point> {
    let mut seen = rustc_hash::FxHashSet::default();
    points
        .iter()
        .copied()
        .filter(|&point| seen.insert(point))
        .collect()
}

pub(super) fn walled_off(a: Point, b: Point) -> OptionsError {
    OptionsError(format!(
        "obstacles wall {},{} off from {},{}, so there is no tree",
        b.x, b.y, a.x, a.y
    ))
}
