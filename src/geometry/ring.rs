//! Rings: closed polygon outlines, given as lists of corners.

use super::point::Point;
use super::segment::Segment;
use super::units::Nm;

/// The sides of `ring`, including the side from its last corner to its first.
pub(crate) fn ring_edges(ring: &[Point]) -> impl Iterator<Item = Segment> {
    let closing = ring.last().zip(ring.first());
    Segment::along(ring).chain(closing.map(|(&a, &b)| Segment::new(a, b)))
}

/// Whether the corners of `ring` do not all lie on one line.
pub(crate) fn ring_has_area(ring: &[Point]) -> bool {
    ring_edges(ring).any(|Segment { a, b }| (a - ring[0]).cross(b - ring[0]) != 0.0)
}

/// The signed area of `ring`: positive if it runs counter-clockwise.
pub(crate) fn ring_area(ring: &[Point]) -> f64 {
    ring_edges(ring)
        .map(|Segment { a, b }| (a - ring[0]).cross(b - ring[0]) / 2.0)
        .sum()
}

/// Cuts `window` out of `ring` as a hole. The two are joined by a slit of zero width, which the
/// even-odd rule leaves filled.
pub(crate) fn cut_window(ring: &mut Vec<Point>, window: &[Point]) {
    let nearest =
        |ring: &[Point], to: Point| (0..ring.len()).min_by_key(|&i| ring[i].distance(to) as Nm);
    let Some(outer) = window.first().and_then(|&first| nearest(ring, first)) else {
        return;
    };
    let inner = nearest(window, ring[outer]).unwrap_or(0);
    let window_corners = window.iter().cycle().skip(inner).take(window.len() + 1);
    let detour: Vec<Point> = [ring[outer]]
        .into_iter()
        .chain(window_corners.copied())
        .collect();
    ring.splice(outer..outer, detour);
}

/// Whether `point` is inside `ring`, by the even-odd rule.
pub(crate) fn ring_contains(ring: &[Point], point: Point) -> bool {
    let crossed = ring_edges(ring).filter(|side| side.passes_right_of(point));
    crossed.count() % 2 == 1
}
