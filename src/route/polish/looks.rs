//! What makes a wire look good, as a price in units of one bend.

use crate::geometry::{Core, Direction, Nm, Point, Segment, Shape};
use crate::route::job::Site;

/// Etchant gathers in an acute corner, so it is worth a long detour.
pub(super) const ACUTE: f64 = 40.0;
/// For one on a pad, whose copper fills it.
pub(super) const HIDDEN_ACUTE: f64 = 3.0;
/// More than the two bends that can replace it.
const RIGHT_ANGLE: f64 = 2.5;
/// For a piece that is shorter than it is wide, and looks like a fault.
pub(super) const JOG: f64 = 1.0;
/// For leaving a pad at a slant, or off its centre.
const CROOKED_EXIT: f64 = 4.5;
/// A smaller gain is rounding, or not worth a change.
pub(super) const NEGLIGIBLE: f64 = 1.0 / 16.0;

/// These are multiples of the distance from a pad's centre to its nearest side. A wire that passes
/// the centre by less looks centred.
const CENTRED: f64 = 0.25;
/// A pad that reaches no farther looks round, or square: a square's corners are at √2.
const ROUND_REACH: f64 = 1.1;
const SQUARE_REACH: f64 = 1.6;
/// A pad's rim is found to 1/256 of its reach.
const BISECTIONS: usize = 8;

/// Of going on along `after` from `before`.
pub(super) fn turn(before: Point, after: Point) -> f64 {
    match (before.dot(after), before.cross(after)) {
        (..0.0, _) => ACUTE,
        (_, 0.0) => 0.0,
        (0.0, _) => RIGHT_ANGLE,
        _ => 1.0,
    }
}

/// A pad, as a wire should leave it.
#[derive(Clone, Copy)]
pub(super) struct Outlet<'a> {
    shape: &'a Shape,
    centre: Point,
    /// How far a wire may pass from the centre and still look centred.
    slack: f64,
    /// Its longest side; `None` if it is round.
    axis: Option<Point>,
    /// Whether a wire at 45° to the axis leaves by a corner.
    is_square: bool,
}

impl<'a> Outlet<'a> {
    pub fn new(site: &'a Site) -> Self {
        let (shape, depth) = (&site.shape, site.shape.depth(site.at));
        let reach = shape.reach_from(site.at);
        let longest = shape
            .edges()
            .max_by(|a, b| a.length().total_cmp(&b.length()));
        Self {
            shape,
            centre: site.at,
            slack: CENTRED * depth,
            axis: longest
                .map(|side| side.b - side.a)
                .filter(|_| reach > ROUND_REACH * depth),
            is_square: reach < SQUARE_REACH * depth && matches!(shape.core, Core::Polygon(_)),
        }
    }

    /// Of the wire through `points`, which start on the pad.
    pub fn price(&self, points: impl Iterator<Item = Point>, width: Nm) -> f64 {
        let mut last = None;
        for point in points {
            if let Some(from) = last.replace(point)
                && self.shape.depth(point) < width as f64 / 2.0
            {
                return if self.is_straight(Segment::new(from, point)) {
                    0.0
                } else {
                    CROOKED_EXIT
                };
            }
        }
        0.0
    }

    /// Where the straight ways out cross its rim, in whole steps of `snap` from the centre.
    pub fn doors(&self, snap: Nm, has_diagonals: bool) -> Vec<Point> {
        let ways = Direction::all().filter(|way| has_diagonals || !way.is_diagonal());
        let steps = ways.map(|way| way.step() * snap);
        let door = |step: Point| {
            let (mut inside, mut outside) =
                (0, self.shape.reach_from(self.centre) as Nm / snap + 1);
            for _ in 0..BISECTIONS {
                let middle = (inside + outside) / 2;
                *(if self.shape.depth(self.centre + step * middle) > 0.0 {
                    &mut inside
                } else {
                    &mut outside
                }) = middle;
            }
            self.centre + step * outside
        };
        steps
            .filter(|&step| self.is_straight(Segment::new(self.centre, self.centre + step)))
            .map(door)
            .collect()
    }

    fn is_straight(&self, Segment { a, b }: Segment) -> bool {
        let way = b - a;
        let is_centred = (self.centre - a).cross(way).abs() <= self.slack * way.length();
        is_centred
            && self.axis.is_none_or(|axis| {
                let (along, across) = (axis.dot(way).abs(), axis.cross(way).abs());
                self.is_square || along.min(across) < along.max(across) / 2.0
            })
    }
}
