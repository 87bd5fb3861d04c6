//! Axis-parallel rectangles.

use rstar::AABB;

use super::point::Point;
use super::units::Nm;

/// An axis-parallel rectangle, borders included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Rect {
    /// The lower left corner.
    pub min: Point,
    /// The upper right corner.
    pub max: Point,
}

impl Rect {
    /// The rectangle with opposite corners `a` and `b`.
    #[inline]
    pub fn new(a: Point, b: Point) -> Self {
        Self {
            min: Point::new(a.x.min(b.x), a.y.min(b.y)),
            max: Point::new(a.x.max(b.x), a.y.max(b.y)),
        }
    }

    pub(crate) fn at(point: Point) -> Self {
        Self::new(point, point)
    }

    /// The bounding box of `points`, or the origin if there are none.
    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let boxes = points.into_iter().map(Self::at);
        boxes.reduce(Self::union).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn width(self) -> Nm {
        self.max.x - self.min.x
    }

    #[inline]
    pub(crate) fn height(self) -> Nm {
        self.max.y - self.min.y
    }

    pub(crate) fn centre(self) -> Point {
        self.min + Point::new(self.width() / 2, self.height() / 2)
    }

    /// The corners, counter-clockwise from the lower left.
    pub(crate) fn corners(self) -> [Point; 4] {
        let Self { min, max } = self;
        [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)]
    }

    #[inline]
    pub(crate) fn grown(self, by: Nm) -> Self {
        let margin = Point::new(by, by);
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    #[inline]
    pub(crate) fn transposed(self) -> Self {
        Self::new(self.min.transposed(), self.max.transposed())
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    /// Whether the two rectangles overlap or touch.
    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    #[inline]
    pub(crate) fn contains(self, point: Point) -> bool {
        self.meets(Self::at(point))
    }

    pub(crate) fn encloses(self, other: Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// Whether `point` is inside and not on the border.
    pub(crate) fn surrounds(self, point: Point) -> bool {
        self.grown(-1).contains(point)
    }

    pub(crate) fn distance(self, other: Self) -> f64 {
        let dx = (self.min.x - other.max.x).max(other.min.x - self.max.x);
        let dy = (self.min.y - other.max.y).max(other.min.y - self.max.y);
        Point::new(dx.max(0), dy.max(0)).length()
    }

    /// The rectangle as an `rstar` envelope. It uses floats because `rstar` computes areas in the
    /// coordinate type, which would overflow integers.
    pub(crate) fn envelope(self) -> AABB<[f64; 2]> {
        let [min, max] = [self.min, self.max].map(|p| [p.x as f64, p.y as f64]);
        AABB::from_corners(min, max)
    }
}
