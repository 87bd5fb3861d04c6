//! Shapes of copper and obstacles, and the distances between them.

use std::sync::Arc;

use super::point::Point;
use super::rect::Rect;
use super::ring::{ring_contains, ring_edges};
use super::segment::Segment;
use super::transform::Transform;
use super::units::Nm;

/// The segment or polygon that a shape's radius is added to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Core {
    Segment(Segment),
    /// A filled ring, by the even-odd rule. Square wire ends are polygons too.
    Polygon(Arc<[Point]>),
}

/// The set of points within `radius` of a core. This represents circles, ovals, rounded pads and
/// wires exactly.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub core: Core,
    pub radius: Nm,
    bounds: Rect,
}

impl Shape {
    pub fn stroke(segment: Segment, width: Nm) -> Self {
        Self {
            core: Core::Segment(segment),
            radius: width / 2,
            bounds: segment.bounds().grown(width / 2),
        }
    }

    pub fn circle(centre: Point, diameter: Nm) -> Self {
        Self::stroke(Segment::at(centre), diameter)
    }

    /// An axis-parallel rectangle whose shorter sides are half circles.
    pub fn oval(centre: Point, width: Nm, height: Nm) -> Self {
        let side = width.min(height);
        let half = Point::new((width - side) / 2, (height - side) / 2);
        Self::stroke(Segment::new(centre - half, centre + half), side)
    }

    pub fn rect(rect: Rect) -> Self {
        Self::polygon(rect.corners().to_vec(), 0)
    }

    /// A polygon grown by `radius`. The ring may be closed or open, repeat corners, or degenerate
    /// to a line or a point.
    pub fn polygon(mut ring: Vec<Point>, radius: Nm) -> Self {
        ring.dedup();
        if ring.len() > 1 && ring.first() == ring.last() {
            ring.pop();
        }
        match ring[..] {
            [] => Self::circle(Point::default(), 2 * radius),
            [only] => Self::circle(only, 2 * radius),
            [a, b] => Self::stroke(Segment::new(a, b), 2 * radius),
            _ => Self {
                bounds: Rect::around(ring.iter().copied()).grown(radius),
                core: Core::Polygon(ring.into()),
                radius,
            },
        }
    }

    /// The shape with all points within `by` of it added.
    pub fn grown(&self, by: Nm) -> Self {
        Self {
            core: self.core.clone(),
            radius: self.radius + by,
            bounds: self.bounds.grown(by),
        }
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The polygon's corners; none for a segment.
    pub fn ring(&self) -> &[Point] {
        match &self.core {
            Core::Segment(_) => &[],
            Core::Polygon(ring) => ring,
        }
    }

    /// The segment, or the polygon's sides.
    pub fn edges(&self) -> impl Iterator<Item = Segment> {
        let segment = match self.core {
            Core::Segment(segment) => Some(segment),
            Core::Polygon(_) => None,
        };
        segment.into_iter().chain(ring_edges(self.ring()))
    }

    fn some_core_point(&self) -> Point {
        match &self.core {
            Core::Segment(segment) => segment.a,
            Core::Polygon(ring) => ring[0],
        }
    }

    fn core_contains(&self, point: Point) -> bool {
        self.bounds.contains(point) && ring_contains(self.ring(), point)
    }

    /// A point of one core that lies inside the other.
    fn nested_point(&self, other: &Self) -> Option<Point> {
        let (own_point, other_point) = (self.some_core_point(), other.some_core_point());
        let other_point = self.core_contains(other_point).then_some(other_point);
        other_point.or_else(|| other.core_contains(own_point).then_some(own_point))
    }

    pub fn moved(&self, transform: &Transform) -> Self {
        match &self.core {
            Core::Segment(Segment { a, b }) => {
                let segment = Segment::new(transform.apply(*a), transform.apply(*b));
                Self::stroke(segment, 2 * self.radius)
            }
            Core::Polygon(ring) => {
                let ring = ring.iter().map(|&corner| transform.apply(corner));
                Self::polygon(ring.collect(), self.radius)
            }
        }
    }

    /// A lower bound on how far `point` lies inside the shape. Negative if the point is outside.
    pub fn depth(&self, point: Point) -> f64 {
        if let Core::Segment(line) = self.core {
            return self.radius as f64 - line.distance_to(point);
        }
        let to_edges = self.edges().map(|edge| edge.distance_to(point));
        let distance = to_edges.fold(f64::INFINITY, f64::min);
        let sign = if self.core_contains(point) { 1.0 } else { -1.0 };
        self.radius as f64 + sign * distance
    }

    /// The distance from `point` to the farthest point of the shape.
    pub fn reach_from(&self, point: Point) -> f64 {
        let ends = self.edges().flat_map(|edge| [edge.a, edge.b]);
        ends.map(|end| end.distance(point)).fold(0.0, f64::max) + self.radius as f64
    }

    /// The narrow side of a stroke or a rectangle, however it is turned. For other shapes, that of
    /// their bounds.
    pub fn narrow_side(&self) -> Nm {
        match self.ring().len() {
            0 => 2 * self.radius,
            4 => {
                let across = |side: Segment| {
                    let distances = self.ring().iter().map(|&corner| side.distance_to(corner));
                    distances.fold(0.0, f64::max).round() as Nm
                };
                self.edges().map(across).min().unwrap_or(0) + 2 * self.radius
            }
            _ => self.bounds.short_side(),
        }
    }

    /// A point well inside the shape. This is the centre of its bounds, unless the centre lies
    /// outside the shape.
    pub fn inner_point(&self) -> Point {
        let middle = self.bounds.centre();
        if self.depth(middle) > 0.0 {
            return middle;
        }
        let ring = self.ring();
        let chords = ring.iter().zip(ring.iter().cycle().skip(2));
        let middles = chords.map(|(&a, &b)| a.towards(b, 0.5));
        let deepest = middles.max_by_key(|&point| self.depth(point) as Nm);
        deepest.unwrap_or(middle)
    }

    /// The free distance between two shapes; zero or less if they touch.
    pub fn gap(&self, other: &Self) -> f64 {
        let distance = match self.nested_point(other) {
            Some(_) => 0.0,
            None => self.edge_distance(other),
        };
        distance - (self.radius + other.radius) as f64
    }

    /// The least distance between an edge of this core and one of the other.
    fn edge_distance(&self, other: &Self) -> f64 {
        /// So many consecutive sides of a large polygon are ruled out together.
        const RUN: usize = 16;
        if self.ring().len() > other.ring().len() {
            return other.edge_distance(self);
        }
        if other.ring().len() <= RUN {
            let pairs = self
                .edges()
                .flat_map(|a| other.edges().map(move |b| a.distance(b)));
            return pairs.fold(f64::INFINITY, f64::min);
        }
        let sides = Vec::from_iter(other.edges());
        let bounds = |run: &[Segment]| Rect::around(run.iter().flat_map(|side| [side.a, side.b]));
        let runs = Vec::from_iter(sides.chunks(RUN).map(|run| (bounds(run), run)));
        let corners = self.edges().step_by(RUN).map(|edge| edge.a);
        let rough = corners.flat_map(|a| runs.iter().map(move |(_, run)| a.distance(run[0].a)));
        let (mut reach, mut least) = (rough.fold(f64::INFINITY, f64::min), f64::INFINITY);
        for a in self.edges() {
            let zone = a.bounds().grown(reach as Nm + 1);
            let near = runs.iter().filter(|(bounds, _)| bounds.meets(zone));
            for b in near
                .flat_map(|(_, run)| *run)
                .filter(|b| b.bounds().meets(zone))
            {
                least = least.min(a.distance(*b));
            }
            reach = reach.min(least);
        }
        least
    }

    /// Whether the gap is less than `limit`. Much quicker than `gap`.
    pub fn closer_than(&self, other: &Self, limit: Nm) -> bool {
        let reach = limit + self.radius + other.radius;
        if reach <= 0 {
            // Shapes without a radius can still overlap, which a distance cannot express.
            return limit >= 0
                && self.bounds.grown(limit).meets(other.bounds)
                && self.gap(other) <= 0.0;
        }
        if !self.bounds.grown(limit).meets(other.bounds) {
            return false;
        }
        if let (Core::Segment(a), Core::Segment(b)) = (&self.core, &other.core) {
            return a.distance(*b) < reach as f64;
        }
        let near = |a: Segment| {
            let zone = a.bounds().grown(reach);
            let close = |b: Segment| zone.meets(b.bounds()) && a.distance(b) < reach as f64;
            zone.meets(other.bounds) && other.edges().any(close)
        };
        self.edges().any(near) || self.nested_point(other).is_some()
    }

    /// The point at which two shapes are closest.
    pub fn meeting_point(&self, other: &Self) -> Point {
        let bridges = self
            .edges()
            .flat_map(|a| other.edges().map(move |b| a.bridge(b)));
        let bridge = Segment::shortest(bridges).unwrap_or(Segment::at(self.some_core_point()));
        match self.nested_point(other) {
            Some(point) if bridge.a != bridge.b => point,
            _ => {
                let middle = (bridge.length() + (self.radius - other.radius) as f64) / 2.0;
                let fraction = middle / bridge.length().max(1.0);
                bridge.a.towards(bridge.b, fraction.clamp(0.0, 1.0))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn random_shape(random: &mut ChaCha8Rng) -> Shape {
        let corners = random.random_range(1..6);
        let centre = Point::new(random.random_range(0..3000), random.random_range(0..3000));
        let mut corner = || Point::new(random.random_range(0..1500), random.random_range(0..1500));
        let ring = (0..corners).map(|_| centre + corner()).collect();
        Shape::polygon(ring, random.random_range(1..200))
    }

    #[test]
    fn gaps_agree_with_sampling() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..500 {
            let (a, b) = (random_shape(&mut random), random_shape(&mut random));
            let sampled = |from: &Shape, to: &Shape| {
                let points = from.edges().flat_map(|edge| edge.samples(2.0));
                let distances = points.map(|p| (to.radius as f64 - to.depth(p)).max(0.0));
                distances.fold(f64::INFINITY, f64::min) - (a.radius + b.radius) as f64
            };
            let gap = a.gap(&b);
            assert!((gap - sampled(&a, &b).min(sampled(&b, &a))).abs() < 3.0);
            for limit in [0, 100, 700] {
                assert_eq!(a.closer_than(&b, limit), gap < limit as f64, "{a:?} {b:?}");
            }
        }
    }

    #[test]
    fn many_sided_shapes_are_as_far_apart_as_their_nearest_sides() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        for _ in 0..200 {
            let [a, b] = [0, random.random_range(0..9000)].map(|x| {
                let count = random.random_range(1..80);
                let corner = |index| {
                    let (sin, cos) = (f64::from(index) * 6.0 / f64::from(count)).sin_cos();
                    let radius = random.random_range(2000.0..2500.0);
                    Point::new(x, x / 2) + Point::rounded(radius * cos, radius * sin)
                };
                Shape::polygon((0..count).map(corner).collect(), 0)
            });
            let pairs = a
                .edges()
                .flat_map(|a| b.edges().map(move |b| a.distance(b)));
            assert_eq!(a.edge_distance(&b), pairs.fold(f64::INFINITY, f64::min));
        }
    }

    #[test]
    fn the_inner_point_of_a_hollow_shape_is_on_it() {
        let corners = [(0, 0), (90, 0), (90, 10), (10, 10), (10, 90), (0, 90)];
        let bracket = Shape::polygon(corners.map(|(x, y)| Point::new(x, y)).to_vec(), 0);
        assert!(bracket.depth(bracket.inner_point()) > 0.0);
    }
}
