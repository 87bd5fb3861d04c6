//! Adds up the wire length, vias and bends of each net.

use crate::design::{Design, LayerId, NetId};
use crate::geometry::Point;

#[derive(Clone, Default)]
pub(super) struct Totals {
    pub length: f64,
    /// The length of the wires that are narrower than the net's preferred width.
    pub necked: f64,
    pub vias: usize,
    pub bends: usize,
}

/// The sine of one degree. A smaller turn is only rounding.
const MIN_BEND: f64 = 0.0175;

/// One end of a wire segment. Sorting puts the ends that meet next to each other.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SegmentEnd {
    net: NetId,
    layer: LayerId,
    at: Point,
    /// The vector to the segment's other end.
    direction: Point,
}

pub(super) fn by_net(design: &Design) -> Vec<Totals> {
    let mut totals = vec![Totals::default(); design.nets.len()];
    // Both ends of every segment. A bend is a point at which exactly two ends meet at an angle.
    let mut ends = Vec::new();
    for wire in &design.wiring.wires {
        let Some(net) = wire.net else { continue };
        let total = &mut totals[net.index()];
        total.length += wire.length();
        if wire.width < design.rules().widths(net).preferred - design.rules().tolerance() {
            total.necked += wire.length();
        }
        for segment in wire.segments().filter(|segment| segment.a != segment.b) {
            ends.extend(
                [(segment.a, segment.b), (segment.b, segment.a)].map(|(at, far)| SegmentEnd {
                    net,
                    layer: wire.layer,
                    at,
                    direction: far - at,
                }),
            );
        }
    }
    for net in design.wiring.vias.iter().filter_map(|via| via.net) {
        totals[net.index()].vias += 1;
    }
    for patch in design
        .wiring
        .rect_wiring
        .iter()
        .filter(|patch| !patch.is_fixed)
    {
        let sides = patch.rects.iter().map(|(_, rect)| rect.long_side() as f64);
        if let Some(net) = patch.net {
            totals[net.index()].length += sides.sum::<f64>();
        }
    }
    ends.sort_unstable();
    for meeting in ends.chunk_by(|a, b| (a.net, a.layer, a.at) == (b.net, b.layer, b.at)) {
        if let [a, b] = meeting {
            totals[a.net.index()].bends += usize::from(is_bend(a.direction, b.direction));
        }
    }
    totals
}

/// Whether two segments that leave one point in the directions `a` and `b` form a corner.
fn is_bend(a: Point, b: Point) -> bool {
    a.dot(b) > 0.0 || a.cross(b).abs() > MIN_BEND * a.length() * b.length()
}
