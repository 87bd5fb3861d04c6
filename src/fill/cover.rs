//! Approximates shapes from outside by counter-clockwise polygons, for the clipper to subtract.
//!
//! One polygon for each segment of a fine curve would cross hundreds of others, and clipping would
//! take minutes. So consecutive segments are joined into a polyline, which is simplified first.

use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashMap;

use crate::geometry::{Core, Nm, Point, Segment, Shape, chord_angle, ring_area, ring_edges};

/// Neighbouring rings overlap by this length and this angle, so that rounding leaves no crack.
const OVERLAP: f64 = 2_000.0;
const OVERLAP_ANGLE: f64 = 0.05;

/// Collects polygons whose union covers all shapes that were added.
pub(super) struct Cover {
    /// How far a polygon may reach beyond a true arc. Simplifying a polyline may add as much again.
    max_error: Nm,
    rings: Vec<Vec<Point>>,
    /// The polyline that is being collected, and half its width.
    line: Vec<Point>,
    radius: Nm,
    /// The ring round the origin for each radius, since most discs have one of a few sizes.
    discs: FxHashMap<Nm, Vec<Point>>,
}

impl Cover {
    pub fn new(max_error: Nm) -> Self {
        Self {
            max_error,
            rings: Vec::new(),
            line: Vec::new(),
            radius: 0,
            discs: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, shape: &Shape) {
        match &shape.core {
            Core::Segment(piece) => {
                if (self.line.last(), self.radius) != (Some(&piece.a), shape.radius) {
                    self.end_line();
                    (self.line, self.radius) = (vec![piece.a], shape.radius);
                }
                self.line.push(piece.b);
            }
            Core::Polygon(ring) => {
                let mut ring = ring.to_vec();
                if ring_area(&ring) < 0.0 {
                    ring.reverse();
                }
                if is_convex(&ring) {
                    return self
                        .rings
                        .push(grown_convex(&ring, shape.radius, self.max_error));
                }
                self.end_line();
                (self.line, self.radius) = ([&ring[..], &ring[..1]].concat(), shape.radius);
                self.end_line();
                self.rings.push(ring);
            }
        }
    }

    pub fn rings(mut self) -> Vec<Vec<Point>> {
        self.end_line();
        self.rings
    }

    fn add_disc(&mut self, centre: Point, radius: Nm) {
        let new = || round_corner(Point::default(), 0.0, TAU, radius, self.max_error).collect();
        let disc = self.discs.entry(radius).or_insert_with(new);
        self.rings
            .push(disc.iter().map(|&corner| centre + corner).collect());
    }

    /// Turns the collected polyline into rings.
    fn end_line(&mut self) {
        let mut given = std::mem::take(&mut self.line);
        given.dedup();
        if given.is_empty() || self.radius <= 0 {
            return;
        }
        let line = simplified(&given, self.max_error);
        let is_simplified = line.len() < given.len();
        let radius = self.radius + if is_simplified { self.max_error } else { 0 };
        if let [centre] = line[..] {
            return self.add_disc(centre, radius);
        }
        if line.len() == 2 {
            return self.rings.push(grown_convex(&line, radius, self.max_error));
        }
        for end in [line[0], line[line.len() - 1]] {
            self.add_disc(end, radius);
        }
        for Segment { a, b } in Segment::along(&line) {
            let (across, ahead) = (
                polar(normal_angle(a, b), radius as f64),
                polar(normal_angle(a, b) + PI / 2.0, OVERLAP),
            );
            self.rings.push(vec![
                a - ahead + across,
                b + ahead + across,
                b + ahead - across,
                a - ahead - across,
            ]);
        }
        for bend in line.windows(3) {
            // A wedge fills the outside of each bend.
            let is_left = (bend[1] - bend[0]).cross(bend[2] - bend[1]) >= 0.0;
            let [before, corner, after] =
                if is_left { [0, 1, 2] } else { [2, 1, 0] }.map(|index| bend[index]);
            let (start, turn) = turn_at(before, corner, after);
            let (start, turn) = (start - OVERLAP_ANGLE, turn + 2.0 * OVERLAP_ANGLE);
            let mut wedge = vec![
                corner - polar(start + turn / 2.0, OVERLAP),
                corner + polar(start, radius as f64),
            ];
            wedge.extend(
                round_corner(corner, start, turn, radius, self.max_error)
                    .chain([corner + polar(start + turn, radius as f64)]),
            );
            self.rings.push(wedge);
        }
    }
}

/// Douglas-Peucker simplification: drops the corners that lie within `max_error` of the result.
fn simplified(line: &[Point], max_error: Nm) -> Vec<Point> {
    let (mut kept, mut spans) = (vec![line[0]], vec![(0, line.len() - 1)]);
    while let Some((first, last)) = spans.pop() {
        let chord = Segment::new(line[first], line[last]);
        match (first + 1..last)
            .map(|index| (chord.distance_to(line[index]) as Nm, index))
            .max()
        {
            Some((distance, index)) if distance >= max_error => {
                spans.extend([(index, last), (first, index)])
            }
            _ => kept.push(line[last]),
        }
    }
    kept.dedup();
    kept
}

fn is_convex(ring: &[Point]) -> bool {
    let directions: Vec<Point> = ring_edges(ring).map(|side| side.b - side.a).collect();
    directions
        .iter()
        .zip(directions.iter().cycle().skip(1))
        .all(|(direction, next)| direction.cross(*next) > 0.0)
}

fn polar(angle: f64, length: f64) -> Point {
    Point::rounded(length * angle.cos(), length * angle.sin())
}

/// The angle of the normal that points to the right of the line `from` -> `to`.
fn normal_angle(from: Point, to: Point) -> f64 {
    ((from.x - to.x) as f64).atan2((to.y - from.y) as f64)
}

/// For a left turn at `corner`: the angle of the outward normal before the turn, and the angle
/// turned.
fn turn_at(before: Point, corner: Point, after: Point) -> (f64, f64) {
    let (arriving, leaving) = (corner - before, after - corner);
    (
        normal_angle(before, corner),
        arriving.cross(leaving).abs().atan2(arriving.dot(leaving)),
    )
}

/// The corners of a polyline whose sides touch an arc from outside. The arc begins at the angle
/// `start` and spans the angle `turn`.
fn round_corner(
    centre: Point,
    start: f64,
    turn: f64,
    radius: Nm,
    max_error: Nm,
) -> impl Iterator<Item = Point> {
    let pieces = (turn / chord_angle((radius + max_error) as f64, max_error))
        .ceil()
        .max(1.0);
    let distance = radius as f64 / (turn / pieces / 2.0).cos();
    (0..pieces as u32).map(move |piece| {
        centre + polar(start + turn * (f64::from(piece) + 0.5) / pieces, distance)
    })
}

/// A convex, counter-clockwise `ring`, grown by `radius`.
fn grown_convex(ring: &[Point], radius: Nm, max_error: Nm) -> Vec<Point> {
    if radius <= 0 {
        return ring.to_vec();
    }
    if ring.iter().all(|&corner| corner == ring[0]) {
        return round_corner(ring[0], 0.0, TAU, radius, max_error).collect();
    }
    let corner = |index: usize| {
        let [before, after] = [ring.len() - 1, 1].map(|offset| ring[(index + offset) % ring.len()]);
        let (start, turn) = turn_at(before, ring[index], after);
        round_corner(ring[index], start, turn, radius, max_error)
    };
    (0..ring.len()).flat_map(corner).collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const MAX_ERROR: Nm = 15_000;
    use crate::geometry::ring_contains;

    #[test]
    fn the_rings_cover_the_shapes_and_little_more() {
        let mut random = ChaCha8Rng::seed_from_u64(6);
        for case in 0..300 {
            let (count, radius) = (
                random.random_range(2..7),
                random.random_range(50_000..400_000),
            );
            let mut point = |reach: Nm| {
                Point::new(
                    random.random_range(-reach..reach),
                    random.random_range(-reach..reach),
                )
            };
            let mut corners: Vec<Point> = (0..count)
                .map(|_| point([30_000, 1_000_000][case % 2]))
                .collect();
            let shapes: Vec<Shape> = if case % 3 == 0 {
                let middle = corners
                    .iter()
                    .fold(Point::default(), |sum, &corner| sum + corner);
                corners.sort_by_key(|&corner| (1e6 * normal_angle(middle, corner * count)) as i64);
                vec![Shape::polygon(corners, radius)]
            } else {
                Segment::along(&corners)
                    .map(|line| Shape::stroke(line, 2 * radius))
                    .collect()
            };
            let mut cover = Cover::new(MAX_ERROR);
            shapes.iter().for_each(|shape| cover.add(shape));
            let rings = cover.rings();
            assert!(rings.iter().all(|ring| ring_area(ring) > 0.0));
            for probe in (0..300).map(|_| point([500_000, 1_400_000][case % 2])) {
                let depth = shapes
                    .iter()
                    .map(|shape| shape.depth(probe))
                    .fold(f64::MIN, f64::max);
                let is_covered = rings.iter().any(|ring| ring_contains(ring, probe));
                assert!(
                    if is_covered {
                        depth > -3.0 * MAX_ERROR as f64
                    } else {
                        depth < 2.0
                    },
                    "case {case}: {depth}"
                );
            }
        }
    }
}
