//! The wiring in the order in which it was laid and ripped up, for the viewer to replay.

use super::scale::{NONE, Scale, net_number};
use crate::design::{Design, History, NetId, Origin, Step, Stroke};
use crate::geometry::{Nm, Segment};

/// A stroke takes about 40 bytes, and the page should stay under 5 MB.
const MAX_RIPPED_STROKES: usize = 40_000;

pub(super) struct Replay {
    /// The net and the pass of each step. Pass 0 is the polish after the last pass.
    pub steps: Vec<[usize; 2]>,
    /// Each stroke's net, layer, width, x, y, dx and dy, and the steps that lay it and rip it up.
    /// Steps count from 1 here, and 0 is before routing. A missing number is [`NONE`].
    pub strokes: Vec<[Nm; 9]>,
}

/// A wire segment or via of the finished design.
struct Copper {
    net: Option<NetId>,
    origin: Origin,
    stroke: Stroke,
}

fn copper(design: &Design) -> impl Iterator<Item = Copper> {
    let stroke = |layer, segment, width| Stroke {
        layer,
        segment,
        width,
        laid: 0,
        ripped: None,
    };
    let wires = design.wiring.wires.iter().flat_map(move |wire| {
        wire.segments().map(move |segment| Copper {
            net: wire.net,
            origin: wire.origin,
            stroke: stroke(Some(wire.layer), segment, wire.width),
        })
    });
    let vias = design.wiring.vias.iter().map(move |via| {
        let diameter = 2 * design.via_types[via.kind].radius();
        Copper {
            net: via.net,
            origin: via.origin,
            stroke: stroke(None, Segment::at(via.at), diameter),
        }
    });
    wires.chain(vias)
}

/// The replay of the history of `design`. Without a history, each net's wiring is one step.
pub(super) fn replay(design: &Design, scale: Scale) -> Replay {
    let mut history = design
        .history
        .as_ref()
        .map_or_else(History::default, |history| {
            history.thinned(MAX_RIPPED_STROKES)
        });
    let (mut step_of, mut fixed) = (vec![None; design.nets.len()], Vec::new());
    for Copper {
        net,
        origin,
        stroke,
    } in copper(design)
    {
        match (net, &design.history) {
            // The history already has the new wiring.
            (_, Some(_)) if origin == Origin::New => {}
            (Some(net), None) => {
                let laid = *step_of[net.index()].get_or_insert_with(|| {
                    history.steps.push(Step { net, pass: None });
                    history.steps.len() - 1
                });
                history.strokes.push(Stroke { laid, ..stroke });
            }
            _ => fixed.push((net, 0, stroke)),
        }
    }
    let laid = history.strokes.iter().map(|&stroke| {
        (
            Some(history.steps[stroke.laid].net),
            stroke.laid + 1,
            stroke,
        )
    });
    let row = |(net, laid, stroke): (Option<NetId>, usize, Stroke)| {
        let ([x, y, dx, dy], layer) = (
            scale.line(stroke.segment),
            stroke.layer.map_or(NONE, |layer| layer.index() as Nm),
        );
        [
            net_number(net),
            layer,
            scale.length(stroke.width),
            x,
            y,
            dx,
            dy,
            laid as Nm,
            stroke.ripped.map_or(NONE, |step| step as Nm + 1),
        ]
    };
    let steps = history
        .steps
        .iter()
        .map(|step| [step.net.index(), step.pass.unwrap_or(0)]);
    Replay {
        steps: steps.collect(),
        strokes: fixed.into_iter().chain(laid).map(row).collect(),
    }
}
