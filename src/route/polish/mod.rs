//! Makes wires short and neat in exact geometry, off the grid. Each step proposes a shape, and keeps
//! it if it is legal and better.

mod arm;
mod draft;
mod junction;
mod looks;
mod tighten;
mod widen;

use std::sync::Arc;

use rayon::prelude::*;

use super::Observer;
use super::layout::Layout;
use super::tree::Tree;
use crate::design::NetId;
use draft::Draft;

/// A wire that has moved makes room for its neighbours, so there are several rounds.
const ROUNDS: usize = 3;
/// Nets that are polished at once, each against the others as they were.
const BATCH: usize = 64;
/// The most times in one round that a net is gone over.
const SWEEPS: usize = 4;

pub(super) fn polish(layout: &mut Layout, nets: &[NetId], observer: &dyn Observer) {
    for batch in (0..ROUNDS).flat_map(|_| nets.chunks(BATCH)) {
        let polish_net = |&net: &NetId| polished(layout, net, observer);
        let trees: Vec<_> = batch.par_iter().with_max_len(1).map(polish_net).collect();
        for (&net, tree) in batch.iter().zip(trees) {
            let Some(tree) = tree else { continue };
            let old = layout.shared_tree(net);
            layout.replace(net, tree);
            if layout.conflict_count() > 0 {
                // Two nets of the batch have taken the same room.
                layout.replace(net, old);
                if let Some(tree) = polished(layout, net, observer) {
                    layout.replace(net, tree);
                }
            }
        }
    }
}

/// A better tree for `net`, if there is one.
fn polished(layout: &Layout, net: NetId, observer: &dyn Observer) -> Option<Arc<Tree>> {
    let old = layout.tree(net);
    let mut tree = widen::widened(layout, net, old);
    for _ in 0..SWEEPS {
        if observer.should_stop() {
            return None;
        }
        let mut draft = Draft::new(layout, net, &tree);
        let chains = (0..draft.chains.len()).take_while(|_| !observer.should_stop());
        chains.for_each(|chain| {
            while draft.shortcut(chain) || draft.straighten_exit(chain) || draft.slide(chain) {}
        });
        let has_moved = draft.move_junctions(&|| observer.should_stop());
        tree = draft.into_tree();
        if !has_moved {
            break;
        }
    }
    let tree = tree.sealed(layout.job.plan(net).terminals.len());
    (tree.pieces != old.pieces && tree.joins == old.joins).then_some(tree)
}
