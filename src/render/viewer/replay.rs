//! The wiring in the order in which it was laid and ripped up, for the page to replay.

use rustc_hash::FxHashMap;

use super::strokes::{Copper, Level, copper};
use crate::design::{Design, History, LayerId, LayerSet, NetId, Origin, Stroke};
use crate::geometry::{Nm, Point, Segment};

/// A stroke takes about 40 bytes, and the page should stay under 5 MB.
const MAX_RIPPED_STROKES: usize = 40_000;

/// After the last step, the copper is exactly that of the design.
pub(super) struct Replay {
    /// The net and the pass of each step. Pass 0 is the polish after the last pass.
    pub steps: Vec<[usize; 2]>,
    pub copper: Vec<Copper>,
}

impl Replay {
    pub fn new(design: &Design) -> Self {
        match &design.history {
            Some(history) => Self::of_history(design, &history.thinned(MAX_RIPPED_STROKES)),
            None => Self::net_by_net(design),
        }
    }

    fn net_by_net(design: &Design) -> Self {
        let (mut steps, mut step_of) = (Vec::new(), vec![None; design.nets.len()]);
        let timed = |(piece, _): (Copper, _)| {
            let laid = piece.net.map_or(0, |net| {
                *step_of[net.index()].get_or_insert_with(|| {
                    steps.push([net.index(), 0]);
                    steps.len()
                })
            });
            Copper { laid, ..piece }
        };
        let copper = copper(design, &design.wiring).map(timed).collect();
        Self { steps, copper }
    }

    /// The history lacks what was done to the finished design, such as stitching. That goes into the
    /// last step.
    fn of_history(design: &Design, history: &History) -> Self {
        let last = history.steps.len();
        let recorded = recorded(design, history);
        let (mut all, lasting): (Vec<_>, Vec<_>) = recorded.partition(|it| it.ripped.is_some());
        let mut unmatched = FxHashMap::from_iter(lasting.iter().map(|it| (key(it), it.laid)));
        for (piece, origin) in copper(design, &design.wiring) {
            let laid = match origin {
                Origin::New => unmatched.remove(&key(&piece)).unwrap_or(last),
                Origin::Input { .. } => 0,
            };
            all.push(Copper { laid, ..piece });
        }
        let gone =
            (lasting.into_iter()).filter(|it| it.laid < last && unmatched.contains_key(&key(it)));
        all.extend(gone.map(|piece| Copper {
            ripped: Some(last),
            ..piece
        }));
        let steps = history.steps.iter();
        Self {
            steps: Vec::from_iter(steps.map(|step| [step.net.index(), step.pass.unwrap_or(0)])),
            copper: all,
        }
    }
}

/// What the history knows of a piece, whichever way it runs.
fn key(piece: &Copper) -> (Option<NetId>, Option<LayerId>, [Point; 2], Nm) {
    let Segment { a, b } = piece.segment;
    let layer = match piece.level {
        Level::Wire(layer) => Some(layer),
        Level::Via(_) => None,
    };
    (piece.net, layer, [a.min(b), a.max(b)], piece.width)
}

fn recorded<'a>(design: &'a Design, history: &'a History) -> impl Iterator<Item = Copper> + 'a {
    let mut joined = FxHashMap::<(usize, Point), LayerSet>::default();
    for stroke in &history.strokes {
        for end in [stroke.segment.a, stroke.segment.b] {
            let layers = joined.entry((stroke.laid, end)).or_default();
            *layers = layers.or(stroke.layer.into_iter().collect());
        }
    }
    let sizes = (design.via_types.iter()).map(|kind| (2 * kind.radius(), kind.layers));
    let sizes = Vec::from_iter(sizes);
    // The history has no via's type. It is the shortest of its size that joins the wires laid with it.
    let span = move |via: &Stroke| {
        let wires = joined[&(via.laid, via.segment.a)];
        let fitting = (sizes.iter())
            .filter(|(width, span)| *width == via.width && wires.without(*span).is_empty());
        let spans = fitting.map(|(_, span)| span.and(design.all_layers()));
        (spans.min_by_key(|span| span.len())).unwrap_or(design.all_layers())
    };
    history.strokes.iter().map(move |stroke| Copper {
        net: Some(history.steps[stroke.laid].net),
        level: (stroke.layer).map_or_else(|| Level::Via(span(stroke)), Level::Wire),
        segment: stroke.segment,
        width: stroke.width,
        laid: stroke.laid + 1,
        ripped: stroke.ripped.map(|step| step + 1),
    })
}
