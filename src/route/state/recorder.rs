//! Records each change to the layout, so that the viewer can replay the run.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::design::{Design, History, NetId, Step, Stroke};
use crate::route::copper::{NetPiece, Piece, RouteTree};
use crate::route::layout::{Change, Layout};

/// A point within this many nanometres of a wire's centre line is on it. The rest is rounding.
const ON_WIRE: f64 = 2.0;

#[derive(Clone, Default)]
pub(crate) struct Recorder {
    history: History,
    /// The tree of each net when it was last recorded.
    trees: Vec<Arc<RouteTree>>,
    /// For each piece that is there now, the index of its stroke in the history.
    strokes: FxHashMap<NetPiece, usize>,
}

impl Recorder {
    /// Adds a step for each net that has changed since the last call.
    pub fn record(&mut self, layout: &Layout, pass: Option<usize>) {
        for &net in &layout.job.order {
            self.record_net(
                &layout.job.design,
                Step { net, pass },
                &layout.trees()[net.index()],
            );
        }
    }

    /// Adds `step` if its net has changed to `tree`.
    pub fn record_net(&mut self, design: &Design, step: Step, tree: &Arc<RouteTree>) {
        self.trees.resize_with(design.nets.len(), Arc::default);
        let old = &mut self.trees[step.net.index()];
        if !Arc::ptr_eq(old, tree) {
            let change = Change::between(old, tree);
            *old = Arc::clone(tree);
            self.add_step(design, step, change);
        }
    }

    pub fn so_far(&self) -> &History {
        &self.history
    }

    /// The history up to `routed`, which is the final layout without what its pours made needless.
    pub fn history(&mut self, layout: &Layout, routed: &Design) -> History {
        self.record(layout, None);
        let is_pruned = |&(net, piece): &NetPiece| routed.has_pour(net) && !has(routed, net, piece);
        let mut pruned = Vec::from_iter(self.strokes.keys().copied().filter(is_pruned));
        pruned.sort_unstable();
        for of_net in pruned.chunk_by(|a, b| a.0 == b.0) {
            let change = Change {
                removed: of_net.iter().map(|&(_, piece)| piece).collect(),
                added: Vec::new(),
            };
            let net = of_net[0].0;
            self.add_step(routed, Step { net, pass: None }, change);
        }
        self.history.clone()
    }

    fn add_step(&mut self, design: &Design, step: Step, change: Change) {
        if change.removed.is_empty() && change.added.is_empty() {
            return;
        }
        let History { steps, strokes } = &mut self.history;
        let number = steps.len();
        steps.push(step);
        for piece in change.removed {
            if let Some(index) = self.strokes.remove(&(step.net, piece)) {
                strokes[index].ripped = Some(number);
            }
        }
        for piece in change.added {
            let (layer, width) = match piece {
                Piece::Wire { layer, width, .. } => (Some(layer), width),
                Piece::Via { kind, .. } => (None, 2 * design.via_types[kind].radius()),
                Piece::Patch(_) => continue,
            };
            self.strokes.insert((step.net, piece), strokes.len());
            strokes.push(Stroke {
                layer,
                segment: piece.segment(),
                width,
                laid: number,
                ripped: None,
            });
        }
    }
}

/// Whether the wiring of `design` has `piece`. Pruning splits wires, so its middle decides.
fn has(design: &Design, net: NetId, piece: Piece) -> bool {
    let middle = piece.segment().bounds().centre();
    if piece.is_via() {
        return design.wiring.vias.iter().any(|via| via.at == middle);
    }
    let wires = design.wiring.wires.iter();
    wires
        .filter(|wire| wire.net == Some(net) && piece.layers().contains(wire.layer))
        .any(|wire| {
            wire.segments()
                .any(|line| line.distance_to(middle) < ON_WIRE)
        })
}
