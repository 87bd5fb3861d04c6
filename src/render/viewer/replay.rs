//! The wiring in the order in which it was laid and ripped up, for the viewer to replay.

use super::scale::{NONE, Scale, number};
use crate::design::{Design, History, NetId, Origin, Step, Stroke};
use crate::geometry::{Nm, Segment};

/// Each takes about 40 bytes, and the page should stay under 5 MB.
const MAX_RIPPED_STROKES: usize = 40_000;

/// The `steps` and the `strokes` of a scene. Without a history, each net's wiring is one step.
pub(super) fn replay(design: &Design, scale: Scale) -> (Vec<[usize; 2]>, Vec<[Nm; 9]>) {
    let wires = design.wiring.wires.iter().flat_map(|wire| {
        wire.segments()
            .map(|segment| (wire.net, wire.origin, Some(wire.layer), segment, wire.width))
    });
    let vias = design.wiring.vias.iter().map(|via| {
        (
            via.net,
            via.origin,
            None,
            Segment::at(via.at),
            2 * design.via_types[via.kind].radius(),
        )
    });
    let mut history = design
        .history
        .as_ref()
        .map_or_else(History::default, |history| {
            history.thinned(MAX_RIPPED_STROKES)
        });
    let (mut step_of, mut fixed) = (vec![None; design.nets.len()], Vec::new());
    for (net, origin, layer, segment, width) in wires.chain(vias) {
        let stroke = Stroke {
            layer,
            segment,
            width,
            laid: 0,
            ripped: None,
        };
        match (net, &design.history) {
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
            number(net),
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
    (
        steps.collect(),
        fixed.into_iter().chain(laid).map(row).collect(),
    )
}
