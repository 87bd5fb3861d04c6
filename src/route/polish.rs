//! Pulls wires tight in exact geometry: each step proposes a shape and keeps it if it is legal and better.

use super::Observer;
use super::chain::{Chain, chains};
use super::layout::Layout;
use super::piece::Piece;
use crate::design::NetId;
use crate::geometry::{Point, Segment, corners_of, dogleg};

/// The most corners that one shortcut replaces.
const REACH: usize = 7;

pub(super) fn polish(layout: &mut Layout, observer: &dyn Observer) {
    // A wire that has moved makes room for its neighbours, so there are two rounds.
    for &net in layout
        .job
        .order
        .iter()
        .cycle()
        .take(2 * layout.job.order.len())
    {
        if observer.should_stop() {
            return;
        }
        let mut tree = layout.tree(net).clone();
        let mut chains = chains(&tree);
        let polisher = Polisher { layout, net };
        chains
            .iter_mut()
            .for_each(|chain| while polisher.shortcut(chain) {});
        tree.pieces.retain(Piece::is_via);
        tree.pieces.extend(chains.iter().flat_map(Chain::pieces));
        layout.replace(net, tree);
    }
}

struct Polisher<'a> {
    layout: &'a Layout<'a>,
    net: NetId,
}

impl Polisher<'_> {
    /// Replaces one run of corners by a single corner, if that is better.
    fn shortcut(&self, chain: &mut Chain) -> bool {
        let job = self.layout.job;
        let (points, before) = (&chain.points, self.cost(&chain.points));
        for from in 0..points.len() {
            for to in (from + 2..points.len().min(from + REACH + 2)).rev() {
                for corner in dogleg(points[from], points[to], job.method.allows_diagonals) {
                    let new = corners_of(
                        points[..=from]
                            .iter()
                            .chain([&corner])
                            .chain(&points[to..])
                            .copied(),
                    );
                    let is_on_grid = job
                        .design
                        .grid
                        .is_none_or(|grid| corner == corner.snapped(grid));
                    if is_on_grid
                        && self.cost(&new) < before - 10.0
                        && self.admits(
                            chain,
                            &[points[from], corner, points[to]],
                            &points[from..=to],
                        )
                    {
                        chain.points = new;
                        return true;
                    }
                }
            }
        }
        false
    }

    fn cost(&self, points: &[Point]) -> f64 {
        let bend = self.layout.job.plan(self.net).pitch as f64 / 2.0;
        let turns = points.windows(3).map(|three| {
            let (before, after) = (three[1] - three[0], three[2] - three[1]);
            match before.dot(after) {
                0.0 => 2.5,
                ahead if ahead > 0.0 => 1.0,
                _ => 20.0,
            }
        });
        Segment::along(points).map(Segment::length).sum::<f64>() + bend * turns.sum::<f64>()
    }

    /// Whether `new` may stand in for `old`.
    fn admits(&self, chain: &Chain, new: &[Point], old: &[Point]) -> bool {
        let job = self.layout.job;
        let bodies = |points| {
            Piece::along(chain.layer, points, chain.width).map(|piece| job.body(self.net, &piece))
        };
        let is_in_margin = |points| bodies(points).any(|body| self.layout.is_in_margin(&body));
        chain.width == job.plan(self.net).width
            && bodies(new).all(|body| self.layout.admits(&body))
            && (!is_in_margin(new) || is_in_margin(old))
    }
}
