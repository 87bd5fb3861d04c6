//! The history cost of each node, which grows wherever a conflict remains.

use crate::design::LayerId;
use crate::geometry::{Nm, Segment};
use crate::route::connect::AccessPoint;
use crate::route::copper::{NetPiece, Piece};
use crate::route::cost::congestion::HISTORY_GAIN;
use crate::route::job::NetSpec;
use crate::route::layout::Layout;
use crate::search::Node;
use crate::space::grid::{Lattice, Surcharges};

/// History is added this many of a wire's pitches to either side: over the wire and its clearance.
const SPREAD_IN_WIRE_PITCHES: f64 = 0.6;
/// And at least this many of the grid's pitches, which always takes in the nearest node.
const MIN_SPREAD_IN_GRID_PITCHES: f64 = 0.75;

/// Raises the surcharge where these conflicts are.
pub(super) fn add(
    history: &mut Surcharges,
    layout: &Layout,
    lattice: &Lattice,
    conflicts: &[[NetPiece; 2]],
) {
    let mut nodes = Vec::new();
    for &[a, b] in conflicts {
        push_overlap(layout, lattice, a, b, &mut nodes);
        push_overlap(layout, lattice, b, a, &mut nodes);
    }
    nodes.sort_unstable();
    nodes.dedup();
    for node in nodes {
        history.add(node, HISTORY_GAIN);
    }
}

/// A copy that has the highest surcharge along the `avoided` pieces of a net, outside its pads.
pub(super) fn avoiding(
    history: &Surcharges,
    lattice: &Lattice,
    spec: &NetSpec,
    avoided: &[Piece],
) -> Surcharges {
    let mut copy = history.clone();
    let is_in_pad = |at| {
        spec.pads()
            .any(|pad| pad.shape.bounds().contains(at) && pad.shape.depth(at) > 0.0)
    };
    for piece in avoided {
        for layer in piece.layers().iter() {
            let reach = spec.width(layer).max(lattice.pitch) as f64;
            visit_near(lattice, piece.segment(), layer, reach, |node| {
                if !is_in_pad(lattice.point(node)) {
                    copy.add(node, u8::MAX);
                }
            });
        }
    }
    copy
}

/// The highest surcharge along the stub of `access`.
pub(super) fn worst_along(history: &Surcharges, lattice: &Lattice, access: &AccessPoint) -> u8 {
    let nodes = access.pieces.iter().flat_map(|piece| {
        let points = piece.segment().samples(lattice.pitch as f64);
        points.filter_map(|at| lattice.node_at(at.snapped(lattice.pitch), layer_of(lattice, piece)))
    });
    nodes.map(|node| history.at(node)).max().unwrap_or(0)
}

fn layer_of(lattice: &Lattice, piece: &Piece) -> LayerId {
    match *piece {
        Piece::Wire { layer, .. } => layer,
        _ => lattice.via_layer(),
    }
}

/// Visits the nodes on `layer` that are within `reach` of `line`.
fn visit_near(
    lattice: &Lattice,
    line: Segment,
    layer: LayerId,
    reach: f64,
    mut visit: impl FnMut(Node),
) {
    for cell in lattice.tiles_near(line, reach as Nm) {
        let first = lattice.on_layer(cell, layer);
        lattice.raster(cell).stroke_spans(line, reach, |run| {
            run.for_each(|index| visit(first + index as Node))
        });
    }
}

/// Adds to `nodes` those along the part of `piece` that is too close to `other`.
fn push_overlap(
    layout: &Layout,
    lattice: &Lattice,
    (net, piece): NetPiece,
    (other_net, other): NetPiece,
    nodes: &mut Vec<Node>,
) {
    let (body, other) = (layout.body(net, &piece), layout.body(other_net, &other));
    let clearance = layout.job.rules().clearance(&body, &other).unwrap_or(0);
    let reach = (clearance + body.shape.radius + lattice.pitch / 2) as f64;
    let samples = piece.segment().samples(lattice.pitch as f64);
    let mut overlap = samples.filter(|&point| piece.is_via() || -other.shape.depth(point) < reach);
    let Some(first) = overlap.next() else { return };
    let stretch = Segment::new(first, overlap.last().unwrap_or(first));
    let spread = (layout.job.spec(net).pitch as f64 * SPREAD_IN_WIRE_PITCHES)
        .max(lattice.pitch as f64 * MIN_SPREAD_IN_GRID_PITCHES);
    visit_near(
        lattice,
        stretch,
        layer_of(lattice, &piece),
        spread,
        |node| nodes.push(node),
    );
}
