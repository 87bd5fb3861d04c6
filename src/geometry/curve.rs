//! Approximates curves by polylines whose corners lie on the curve.

use super::point::Point;
use super::transform::Transform;
use super::units::Nm;

/// The maximum number of chords for one curve. A circle of one metre needs half as many for an
/// error of 4 µm.
const MAX_CHORDS: f64 = 2_000.0;

/// The largest angle, in radians, that a chord can span while it stays within `error` of its arc.
pub(crate) fn chord_angle(radius: f64, error: Nm) -> f64 {
    2.0 * (1.0 - error as f64 / radius).max(0.5).acos()
}

/// The arc that runs from `start` counter-clockwise around `centre`.
pub(crate) fn arc_about(centre: Point, start: Point, degrees: f64, error: Nm) -> Vec<Point> {
    let degrees = degrees.clamp(-360.0, 360.0);
    let step = chord_angle(centre.distance(start), error).to_degrees();
    let chords = (degrees.abs() / step).ceil().clamp(1.0, MAX_CHORDS);
    let corner = |chord: u32| {
        let degrees = degrees * f64::from(chord) / chords;
        Transform {
            degrees,
            ..Transform::shift(centre)
        }
        .apply(start - centre)
    };
    (0..=chords as u32).map(corner).collect()
}

/// The arc from `start` through `middle` to `end`.
pub(crate) fn arc_through([start, middle, end]: [Point; 3], error: Nm) -> Vec<Point> {
    if start == end {
        return arc_about(start.towards(middle, 0.5), start, 360.0, error);
    }
    let (u, v) = (middle - start, end - start);
    let twice_area = 2.0 * u.cross(v);
    let x = (v.y as f64 * u.dot(u) - u.y as f64 * v.dot(v)) / twice_area;
    let y = (u.x as f64 * v.dot(v) - v.x as f64 * u.dot(u)) / twice_area;
    // An arc with a larger radius is practically straight, and its centre would overflow.
    const MAX_RADIUS: f64 = 1e12;
    if twice_area == 0.0 || x.hypot(y) > MAX_RADIUS {
        return vec![start, middle, end];
    }
    let centre = start + Point::rounded(x, y);
    let (from, to, sense) = (start - centre, end - centre, twice_area.signum());
    let degrees =
        sense * (sense * from.cross(to).atan2(from.dot(to)).to_degrees()).rem_euclid(360.0);
    let mut points = arc_about(centre, start, degrees, error);
    points.pop();
    points.push(end);
    points
}

/// A cubic Bézier curve.
pub(crate) fn bezier([a, b, c, d]: [Point; 4], error: Nm) -> Vec<Point> {
    // A chord deviates by at most an eighth of the second derivative times the squared step.
    let second_derivative = 6.0 * (a + c - b * 2).length().max((b + d - c * 2).length());
    let chords = (second_derivative / (8 * error) as f64)
        .sqrt()
        .ceil()
        .clamp(1.0, MAX_CHORDS);
    let corner = |chord: u32| {
        let between = |from: Point, to| from.towards(to, f64::from(chord) / chords);
        let (ab, bc, cd) = (between(a, b), between(b, c), between(c, d));
        between(between(ab, bc), between(bc, cd))
    };
    (0..=chords as u32).map(corner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Segment;

    #[test]
    fn an_arc_passes_its_middle_and_stays_near_its_circle() {
        let on_circle = |degrees| {
            Transform {
                degrees,
                ..Transform::IDENTITY
            }
            .apply(Point::new(1_000_000, 0))
        };
        for angles in [
            [0.0, 45.0, 90.0],
            [90.0, 45.0, 0.0],
            [10.0, 200.0, 350.0],
            [10.0, 0.0, 100.0],
        ] {
            let given = angles.map(on_circle);
            let points = arc_through(given, 1_000);
            assert_eq!([points[0], points[points.len() - 1]], [given[0], given[2]]);
            assert!(Segment::along(&points).any(|chord| chord.distance_to(given[1]) < 1_010.0));
            assert!(Segment::along(&points).all(|chord| {
                (998_980.0..1_000_020.0).contains(&chord.distance_to(Point::default()))
            }));
        }
    }
}
