//! Arithmetic on rectangles, which is all the geometry that a chip needs.

use std::collections::VecDeque;

use super::point::Point;
use super::rect::Rect;
use super::ring::ring_edges;
use super::units::Nm;

impl Rect {
    /// The gap to `other` along x and along y. A negative gap is the length of an overlap.
    #[inline]
    pub(crate) fn gaps(self, other: Self) -> Point {
        Point::new(
            self.min.x.max(other.min.x) - self.max.x.min(other.max.x),
            self.min.y.max(other.min.y) - self.max.y.min(other.max.y),
        )
    }

    /// The rectangle between this one and `other`. Along each axis it spans their overlap, or else
    /// the gap between them.
    #[inline]
    pub(crate) fn between(self, other: Self) -> Self {
        Self::new(
            Point::new(self.min.x.max(other.min.x), self.min.y.max(other.min.y)),
            Point::new(self.max.x.min(other.max.x), self.max.y.min(other.max.y)),
        )
    }

    /// Whether the two rectangles share some area.
    #[inline]
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.min.x < other.max.x
            && other.min.x < self.max.x
            && self.min.y < other.max.y
            && other.min.y < self.max.y
    }

    /// Whether the two rectangles touch or overlap in more than a corner.
    #[inline]
    pub(crate) fn joins(self, other: Self) -> bool {
        self.meets(other) && self.gaps(other) != Point::default()
    }

    #[inline]
    pub(crate) fn shifted(self, by: Point) -> Self {
        Self {
            min: self.min + by,
            max: self.max + by,
        }
    }

    #[inline]
    pub(crate) fn short_side(self) -> Nm {
        self.width().min(self.height())
    }

    #[inline]
    pub(crate) fn long_side(self) -> Nm {
        self.width().max(self.height())
    }

    #[inline]
    pub(crate) fn area(self) -> i64 {
        self.width() * self.height()
    }

    #[inline]
    pub(crate) fn nearest_to(self, point: Point) -> Point {
        Point::new(
            point.x.clamp(self.min.x, self.max.x),
            point.y.clamp(self.min.y, self.max.y),
        )
    }
}

/// The intervals between consecutive values of `cuts`, in order.
fn strips(cuts: impl Iterator<Item = Nm>) -> impl Iterator<Item = (Nm, Nm)> {
    let mut cuts: Vec<Nm> = cuts.collect();
    cuts.sort_unstable();
    cuts.dedup();
    (1..cuts.len()).map(move |index| (cuts[index - 1], cuts[index]))
}

/// The union of `rects` as rectangles that do not overlap, each as tall as possible.
pub(crate) fn slabs(rects: &[Rect]) -> Vec<Rect> {
    let mut by_bottom = rects.to_vec();
    by_bottom.sort_unstable_by_key(|rect| rect.min.y);
    let mut slabs: Vec<Rect> = Vec::new();
    for (left, right) in strips(rects.iter().flat_map(|rect| [rect.min.x, rect.max.x])) {
        let spans = |rect: &&Rect| rect.min.x <= left && rect.max.x >= right;
        for rect in by_bottom.iter().filter(spans) {
            match slabs.last_mut() {
                Some(last) if last.min.x == left && rect.min.y <= last.max.y => {
                    last.max.y = last.max.y.max(rect.max.y);
                }
                _ => slabs.push(Rect::new(
                    Point::new(left, rect.min.y),
                    Point::new(right, rect.max.y),
                )),
            }
        }
    }
    slabs
}

pub(crate) fn union_area(rects: &[Rect]) -> i64 {
    slabs(rects).into_iter().map(Rect::area).sum()
}

/// Rectangles that cover the area inside `rings`, by the even-odd rule. The cover is exact unless a
/// side is slanted.
pub(crate) fn rects_within(rings: &[&[Point]]) -> Vec<Rect> {
    let sides: Vec<_> = rings.iter().flat_map(|ring| ring_edges(ring)).collect();
    let (mut rects, mut open) = (Vec::new(), Vec::<Rect>::new());
    for (bottom, top) in strips(sides.iter().map(|side| side.a.y)) {
        let crossing = sides
            .iter()
            .filter(|side| side.a.y.min(side.b.y) <= bottom && side.a.y.max(side.b.y) >= top);
        let mut crossings: Vec<[Nm; 2]> = crossing
            .map(|side| {
                let along = side.b - side.a;
                [bottom, top].map(|y| side.a.x + along.x * (y - side.a.y) / along.y)
            })
            .collect();
        crossings.sort_unstable_by_key(|[low, high]| low + high);
        let mut below = VecDeque::from(std::mem::take(&mut open));
        for [left, right] in crossings.as_chunks().0 {
            let (left, right) = (left[0].min(left[1]), right[0].max(right[1]));
            // Both strips are sorted from left to right, so earlier rectangles of the strip below
            // are finished.
            while below.front().is_some_and(|rect| rect.min.x < left) {
                rects.extend(below.pop_front());
            }
            let is_same = below
                .front()
                .is_some_and(|rect| (rect.min.x, rect.max.x) == (left, right));
            let same = is_same.then(|| below.pop_front()).flatten();
            let bottom = same.map_or(bottom, |rect| rect.min.y);
            open.push(Rect::new(Point::new(left, bottom), Point::new(right, top)));
        }
        rects.extend(below);
    }
    rects.append(&mut open);
    rects.retain(|rect| rect.short_side() > 0);
    rects
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rect(left: Nm, bottom: Nm, right: Nm, top: Nm) -> Rect {
        Rect::new(Point::new(left, bottom), Point::new(right, top))
    }

    #[test]
    fn overlap_counts_once() {
        let cross = [rect(0, 4, 10, 6), rect(4, 0, 6, 10), rect(4, 4, 6, 6)];
        assert_eq!(union_area(&cross), 36);
    }

    #[test]
    fn a_polygon_and_its_outside_become_rectangles() {
        let ell = [(0, 0), (9, 0), (9, 2), (3, 2), (3, 7), (0, 7)].map(|(x, y)| Point::new(x, y));
        assert_eq!(rects_within(&[&ell]), [rect(0, 0, 9, 2), rect(0, 2, 3, 7)]);
        let frame = rect(0, 0, 9, 7).corners();
        assert_eq!(rects_within(&[&ell, &frame]), [rect(3, 2, 9, 7)]);
    }
}
