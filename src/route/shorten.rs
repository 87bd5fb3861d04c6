//! Routes each branch again with all else fixed, since the net that it gave way to may have moved.

use super::engine::{Engine, Terms};
use super::job::Plan;
use super::piece::Piece;
use crate::geometry::{Nm, Rect};
use crate::space::NECK_FACTOR;

/// What `pieces` cost, as a length.
fn cost(pieces: &[Piece], plan: &Plan) -> Nm {
    let of = |piece: &Piece| match *piece {
        Piece::Wire { segment, width, .. } if width < plan.width => {
            Nm::from(NECK_FACTOR) * segment.length() as Nm
        }
        Piece::Wire { segment, .. } => segment.length() as Nm,
        Piece::Via { .. } => plan.via_cost,
    };
    pieces.iter().map(of).sum()
}

pub(super) fn shorten(engine: &mut Engine) {
    engine.finder.forget();
    let job = engine.layout.job;

    for &net in &job.order {
        let plan = job.plan(net);
        for branch in engine.layout.tree(net).branches() {
            let old = engine.layout.tree(net);
            let is_intact = branch
                .iter()
                .all(|piece| old.pieces.binary_search(piece).is_ok());
            let extent = Rect::around(branch.iter().flat_map(Piece::ends).map(|spot| spot.0));
            let price = cost(&branch, plan);
            let is_straight =
                (price as f64) < 1.1 * extent.min.distance(extent.max) && plan.terminals.len() == 2;
            if !is_intact
                || is_straight
                || price < 2 * plan.pitch
                || engine.layout.open_in(net) > 0
                || engine.should_stop()
            {
                continue;
            }
            let (before, mut tree) = (cost(&old.pieces, plan), old.clone());
            tree.rip(|piece| *piece == branch[0]);
            let freed = before - cost(&tree.pieces, plan);
            let tree = engine.connect(
                net,
                tree,
                Terms {
                    limit: Some(freed + freed / 3),
                    ..Terms::LEGAL
                },
            );
            if cost(&tree.pieces, plan) < before && tree.parts(plan.terminals.len()).count == 1 {
                engine.commit(net, tree);
            }
        }
    }
    engine.end_pass();
}
