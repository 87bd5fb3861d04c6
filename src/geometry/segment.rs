//! Line segments and polylines.

use super::point::Point;
use super::rect::Rect;

/// A straight line between two points, which may be the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Segment {
    pub a: Point,
    pub b: Point,
}

impl Segment {
    pub fn new(a: Point, b: Point) -> Self {
        Self { a, b }
    }

    pub fn at(point: Point) -> Self {
        Self::new(point, point)
    }

    /// The segments of the polyline through `points`.
    pub fn along(points: &[Point]) -> impl Iterator<Item = Self> {
        points.windows(2).map(|pair| Self::new(pair[0], pair[1]))
    }

    pub fn length(self) -> f64 {
        self.a.distance(self.b)
    }

    pub fn bounds(self) -> Rect {
        Rect::new(self.a, self.b)
    }

    /// Points from end to end, at most `spacing` apart.
    pub fn samples(self, spacing: f64) -> impl Iterator<Item = Point> {
        let steps = (self.length() / spacing).ceil() as u64;
        (0..=steps).map(move |i| self.a.towards(self.b, i as f64 / steps.max(1) as f64))
    }

    /// Whether `point` lies on the segment, strictly between its ends.
    pub fn passes_through(self, point: Point) -> bool {
        let (back, ahead) = (self.a - point, self.b - point);
        back.cross(ahead) == 0.0 && back.dot(ahead) < 0.0
    }

    /// Whether a ray from `point` to the right crosses this segment. If two segments of a polyline
    /// cross the ray at their common end, only one counts.
    pub fn passes_right_of(self, point: Point) -> bool {
        let Self { a, b } = self;
        (a.y > point.y) != (b.y > point.y) && ((b - a).cross(point - a) > 0.0) == (b.y > a.y)
    }

    pub fn nearest_to(self, point: Point) -> Point {
        let along = self.b - self.a;
        let fraction = (point - self.a).dot(along) / along.dot(along).max(1.0);
        self.a.towards(self.b, fraction.clamp(0.0, 1.0))
    }

    fn squared_distance_to(self, point: Point) -> f64 {
        let (along, offset) = (self.b - self.a, point - self.a);
        let (projection, squared_length) = (offset.dot(along), along.dot(along));
        if projection <= 0.0 {
            offset.dot(offset)
        } else if projection >= squared_length {
            (point - self.b).dot(point - self.b)
        } else {
            offset.cross(along).powi(2) / squared_length
        }
    }

    pub fn distance_to(self, point: Point) -> f64 {
        self.squared_distance_to(point).sqrt()
    }

    /// Whether the ends of `other` lie strictly on opposite sides of this line.
    fn separates(self, other: Self) -> bool {
        let along = self.b - self.a;
        along.cross(other.a - self.a) * along.cross(other.b - self.a) < 0.0
    }

    pub fn crosses(self, other: Self) -> bool {
        self.separates(other) && other.separates(self)
    }

    pub fn distance(self, other: Self) -> f64 {
        if self.crosses(other) {
            return 0.0;
        }
        let to_self = f64::min(
            self.squared_distance_to(other.a),
            self.squared_distance_to(other.b),
        );
        let to_other = f64::min(
            other.squared_distance_to(self.a),
            other.squared_distance_to(self.b),
        );
        to_self.min(to_other).sqrt()
    }

    /// The shortest segment from this one to `other`.
    pub fn bridge(self, other: Self) -> Self {
        if self.crosses(other) {
            let across = other.b - other.a;
            let fraction = (other.a - self.a).cross(across) / (self.b - self.a).cross(across);
            return Self::at(self.a.towards(self.b, fraction));
        }
        let from_self = [self.a, self.b].map(|end| Self::new(end, other.nearest_to(end)));
        let to_other = [other.a, other.b].map(|end| Self::new(self.nearest_to(end), end));
        Self::shortest(from_self.into_iter().chain(to_other)).unwrap_or(self)
    }

    pub fn shortest(segments: impl Iterator<Item = Self>) -> Option<Self> {
        segments.min_by(|a, b| a.length().total_cmp(&b.length()))
    }
}

/// The polyline through `points`, without the points at which it does not turn.
pub(crate) fn corners_of(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut corners: Vec<Point> = Vec::new();
    for point in points {
        while let [.., before, last] = corners[..]
            && last != point
            && (last - before).cross(point - last) == 0.0
        {
            corners.pop();
        }
        if corners.last() != Some(&point) {
            corners.push(point);
        }
    }
    corners
}
