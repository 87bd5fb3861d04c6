//! Gives necks their full width back wherever it fits.

use crate::design::NetId;
use crate::geometry::{Direction, Point};
use crate::route::layout::Layout;
use crate::route::piece::Piece;
use crate::route::tree::Tree;

pub(super) fn widened(layout: &Layout, net: NetId, tree: &Tree) -> Tree {
    let (job, full) = (layout.job, layout.job.plan(net).width);
    let is_full = |piece: &Piece| !job.plan(net).is_neck(piece);
    if tree.pieces.iter().all(is_full) {
        return tree.clone();
    }
    let (mut pieces, joints) = (Vec::new(), tree.joints());
    for piece in &tree.pieces {
        let (
            &Piece::Wire {
                layer,
                segment,
                width,
            },
            false,
        ) = (piece, is_full(piece))
        else {
            pieces.push(*piece);
            continue;
        };
        let was_in_margin = layout.is_in_margin(&job.body(net, piece));
        let fits = |a: Point, b: Point| {
            let body = job.body(net, &Piece::wire(layer, a, b, full));
            layout.admits(&body) && (was_in_margin || !layout.is_in_margin(&body))
        };
        if fits(segment.a, segment.b) {
            pieces.push(Piece::wire(layer, segment.a, segment.b, full));
            continue;
        }
        // Full width carries on from each end that has it, in steps of one width.
        let advance = |from: Point, to: Point| {
            let has_full = joints
                .at((from, layer))
                .any(|other| is_full(&tree.pieces[other]));
            let direction =
                Direction::of(to - from).filter(|_| has_full && job.design.grid.is_none());
            let steps = direction.into_iter().flat_map(|direction| {
                (1..).map(move |count| from + direction.step() * (count * full))
            });
            let is_free = |&point: &Point| (to - point).dot(to - from) > 0.0 && fits(from, point);
            steps.take_while(is_free).last().unwrap_or(from)
        };
        let start = advance(segment.a, segment.b);
        let end = advance(segment.b, start);
        pieces.extend(Piece::along(layer, &[segment.a, start], full));
        pieces.extend(Piece::along(layer, &[start, end], width));
        pieces.extend(Piece::along(layer, &[end, segment.b], full));
    }
    Tree {
        pieces,
        ..tree.clone()
    }
}
