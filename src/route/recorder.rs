//! Notes each change to the layout, for a replay.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::layout::{Change, Copper, Layout};
use super::piece::Piece;
use super::tree::Tree;
use crate::design::{Design, History, NetId, Step, Stroke};

#[derive(Default)]
pub(super) struct Recorder {
    pub history: History,
    /// The tree of each net at the last look.
    seen: Vec<Arc<Tree>>,
    /// The stroke of each piece that is there now.
    strokes: FxHashMap<Copper, usize>,
}

impl Recorder {
    /// The tree of `net` has become part of the design, so it stays although no layout holds it.
    pub fn fix(&mut self, net: NetId) {
        self.seen[net.index()] = Arc::default();
    }

    /// Adds a step for each net of which a pour has made some copper needless in `design`.
    pub fn note_pruning(&mut self, design: &Design) {
        let is_gone = |&(net, piece): &Copper| {
            let middle = piece.segment().bounds().centre();
            let mut wires = design
                .wiring
                .wires
                .iter()
                .filter(|wire| wire.net == Some(net) && piece.layers().contains(wire.layer));
            design.has_pour(net)
                && match piece.is_via() {
                    true => !design.wiring.vias.iter().any(|via| via.at == middle),
                    false => !wires
                        .any(|wire| wire.segments().any(|line| line.distance_to(middle) < 2.0)),
                }
        };
        let mut gone: Vec<(Copper, usize)> = self
            .strokes
            .extract_if(|copper, _| is_gone(copper))
            .collect();
        gone.sort_unstable();
        let History { steps, strokes } = &mut self.history;
        for of_net in gone.chunk_by(|a, b| a.0.0 == b.0.0) {
            of_net
                .iter()
                .for_each(|&(_, place)| strokes[place].ripped = Some(steps.len()));
            steps.push(Step {
                net: of_net[0].0.0,
                pass: None,
            });
        }
    }

    /// Adds a step for each net that has changed.
    pub fn look(&mut self, layout: &Layout, pass: Option<usize>) {
        self.seen.resize(layout.trees().len(), Arc::default());
        for &net in &layout.job.order {
            let (seen, tree) = (&mut self.seen[net.index()], &layout.trees()[net.index()]);
            if Arc::ptr_eq(seen, tree) {
                continue;
            }
            let Change { removed, added } = Change::between(seen, tree);
            *seen = Arc::clone(tree);
            let History { steps, strokes } = &mut self.history;
            let step = steps.len();
            steps.extend((removed.len() + added.len() > 0).then_some(Step { net, pass }));
            for place in removed
                .into_iter()
                .filter_map(|piece| self.strokes.remove(&(net, piece)))
            {
                strokes[place].ripped = Some(step);
            }
            for piece in added {
                let (layer, width) = match piece {
                    Piece::Wire { layer, width, .. } => (Some(layer), width),
                    Piece::Via { kind, .. } => {
                        (None, 2 * layout.job.design.via_types[kind].radius())
                    }
                    Piece::Patch(_) => continue,
                };
                self.strokes.insert((net, piece), strokes.len());
                strokes.push(Stroke {
                    layer,
                    segment: piece.segment(),
                    width,
                    laid: step,
                    ripped: None,
                });
            }
        }
    }
}
