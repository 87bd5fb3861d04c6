//! Lengths, vias and bends.

use crate::design::Design;
use crate::geometry::Point;

#[derive(Clone, Default)]
pub(super) struct Totals {
    pub length: f64,
    pub necked: f64,
    pub vias: usize,
    pub bends: usize,
}

/// The sine of one degree. A smaller turn is only rounding.
const MIN_BEND: f64 = 0.0175;

pub(super) fn by_net(design: &Design) -> Vec<Totals> {
    let mut totals = vec![Totals::default(); design.nets.len()];
    let mut arms = Vec::new();
    for wire in &design.wiring.wires {
        let Some(net) = wire.net else { continue };
        let total = &mut totals[net.index()];
        total.length += wire.length();
        if wire.width < design.rules().widths(net).preferred - design.rules().tolerance() {
            total.necked += wire.length();
        }
        for piece in wire.segments().filter(|piece| piece.a != piece.b) {
            arms.push(((net, wire.layer, piece.a), piece.b - piece.a));
            arms.push(((net, wire.layer, piece.b), piece.a - piece.b));
        }
    }
    for net in design.wiring.vias.iter().filter_map(|via| via.net) {
        totals[net.index()].vias += 1;
    }
    for inlay in design
        .wiring
        .rect_wiring
        .iter()
        .filter(|inlay| !inlay.is_fixed)
    {
        let sides = inlay.rects.iter().map(|(_, rect)| rect.long_side() as f64);
        if let Some(net) = inlay.net {
            totals[net.index()].length += sides.sum::<f64>();
        }
    }
    arms.sort_unstable();
    for joint in arms.chunk_by(|a, b| a.0 == b.0) {
        if let [((net, ..), a), (_, b)] = joint {
            totals[net.index()].bends += usize::from(is_bend(*a, *b));
        }
    }
    totals
}

fn is_bend(a: Point, b: Point) -> bool {
    a.dot(b) > 0.0 || a.cross(b).abs() > MIN_BEND * a.length() * b.length()
}
