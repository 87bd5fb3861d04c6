//! Notes each change to the layout, for a replay.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::layout::{Change, Copper, Layout};
use super::piece::Piece;
use super::tree::Tree;
use crate::design::{History, Step, Stroke};

#[derive(Default)]
pub(super) struct Recorder {
    pub history: History,
    /// The tree of each net at the last look.
    seen: Vec<Arc<Tree>>,
    /// The stroke of each piece that is there now.
    strokes: FxHashMap<Copper, usize>,
}

impl Recorder {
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
