//! How a wire should enter a pad: through its centre, and along one of its axes.

use crate::geometry::{Core, Direction, Nm, Point, Segment, Shape};
use crate::route::cost::shape::CROOKED_ENTRY;
use crate::route::job::Port;

// The next three are multiples of the distance from a pad's centre to its nearest side.

/// A wire that misses the centre by less than this looks centred.
const CENTRED: f64 = 0.25;
/// A pad that reaches no farther from its centre than this looks round.
const ROUND_REACH: f64 = 1.1;
/// A pad that reaches no farther looks square. The corners of a square are at √2.
const SQUARE_REACH: f64 = 1.6;
/// A pad's edge is found to within 1/256 of its size.
const BISECTIONS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct PadEntry<'a> {
    shape: &'a Shape,
    centre: Point,
    /// How far a wire may pass from the centre and still look centred.
    slack: f64,
    /// The direction of the pad's longest side. `None` if it is round.
    axis: Option<Point>,
    /// Whether a wire at 45° to the axis leaves by a corner.
    is_square: bool,
}

impl<'a> PadEntry<'a> {
    pub fn new(port: &'a Port) -> Self {
        let (shape, depth) = (&port.shape, port.shape.depth(port.at));
        let reach = shape.reach_from(port.at);
        let longest = shape
            .edges()
            .max_by(|a, b| a.length().total_cmp(&b.length()));
        Self {
            shape,
            centre: port.at,
            slack: CENTRED * depth,
            axis: longest
                .map(|side| side.b - side.a)
                .filter(|_| reach > ROUND_REACH * depth),
            is_square: reach < SQUARE_REACH * depth && matches!(shape.core, Core::Polygon(_)),
        }
    }

    /// The price, in bends, for the way in which a wire through `points` leaves the pad.
    pub fn cost(&self, points: impl Iterator<Item = Point>, width: Nm) -> f64 {
        let mut last = None;
        for point in points {
            if let Some(from) = last.replace(point)
                && self.shape.depth(point) < width as f64 / 2.0
            {
                return if self.is_straight(Segment::new(from, point)) {
                    0.0
                } else {
                    CROOKED_ENTRY
                };
            }
        }
        0.0
    }

    /// The points at which straight entries cross the pad's edge, in whole steps of `snap` from
    /// its centre.
    pub fn entry_points(&self, snap: Nm, has_diagonals: bool) -> Vec<Point> {
        let ways = Direction::all().filter(|way| has_diagonals || !way.is_diagonal());
        let steps = ways.map(|way| way.step() * snap);
        let entry_point = |step: Point| {
            let (mut inside, mut outside) =
                (0, self.shape.reach_from(self.centre) as Nm / snap + 1);
            for _ in 0..BISECTIONS {
                let middle = (inside + outside) / 2;
                if self.shape.depth(self.centre + step * middle) > 0.0 {
                    inside = middle;
                } else {
                    outside = middle;
                }
            }
            self.centre + step * outside
        };
        steps
            .filter(|&step| self.is_straight(Segment::new(self.centre, self.centre + step)))
            .map(entry_point)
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
