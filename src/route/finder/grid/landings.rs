//! Where searches on the grid start and end.

use super::GridFinder;
use crate::design::{LayerId, NetId};
use crate::geometry::{Direction, Nm, Point};
use crate::route::access::Exit;
use crate::route::finder::ends::Landings;
use crate::route::layout::Layout;
use crate::route::piece::Piece;
use crate::search::{Cost, Move, Node};
use crate::space::ONE;
use crate::space::grid::GridView;

pub(super) struct GridLandings<'a> {
    pub(super) finder: &'a GridFinder,
    pub(super) layout: &'a Layout<'a>,
    pub(super) net: NetId,
    pub(super) view: &'a GridView<'a>,
}

impl<'a> Landings<'a> for GridLandings<'a> {
    fn exits(&self, site: usize) -> &'a [Exit] {
        self.finder.exits(self.layout, self.net, site)
    }

    fn node_of(&self, exit: &Exit) -> Option<Node> {
        self.finder.lattice.node_at(exit.landing, exit.layer)
    }

    fn nodes_on(&self, piece: &Piece, visit: &mut dyn FnMut(Node)) {
        let (lattice, segment) = (&self.finder.lattice, piece.segment());
        let field = self.view.necks.map_or(self.view.wires, |necks| necks.field);
        let is_neck = self.layout.job.plan(self.net).is_neck(piece);
        for layer in piece
            .layers()
            .and(self.layout.job.plan(self.net).layers)
            .iter()
        {
            let [first, last] = [segment.a, segment.b].map(|end| lattice.node_at(end, layer));
            let mut visit = |node: Node| {
                let is_in_zone = self
                    .view
                    .necks
                    .is_some_and(|necks| necks.zone[node as usize % lattice.cell_count()]);
                if is_in_zone && field.admits(node, self.view.key)
                    || !is_neck && self.view.wires.admits(node, self.view.key)
                {
                    visit(node);
                }
            };
            match (first, last, Direction::of(segment.b - segment.a)) {
                (Some(first), Some(last), Some(direction)) => {
                    let stride = self.view.offsets[direction.index()].unsigned_abs() as usize;
                    (first.min(last)..=first.max(last))
                        .step_by(stride)
                        .for_each(visit);
                }
                // A wire from a finer grid may still pass through nodes.
                (.., Some(_)) => {
                    let near = segment
                        .samples(lattice.pitch as f64)
                        .map(|point| point.snapped(lattice.pitch));
                    let on = near.filter(|&point| segment.passes_through(point));
                    on.filter_map(|point| lattice.node_at(point, layer))
                        .chain(first)
                        .chain(last)
                        .for_each(visit);
                }
                _ => first.into_iter().chain(last).for_each(&mut visit),
            }
        }
    }

    fn node_near(&self, point: Point, layer: LayerId) -> Option<Node> {
        let lattice = &self.finder.lattice;
        lattice
            .node_at(point.snapped(lattice.pitch), layer)
            .filter(|&node| self.view.wires.admits(node, self.view.key))
    }

    fn cost_of(&self, length: Nm) -> Cost {
        self.finder.cost_of(length)
    }

    fn history(&self, exit: &Exit) -> f64 {
        let lattice = &self.finder.lattice;
        let nodes = exit.pieces.iter().flat_map(|piece| {
            let points = piece.segment().samples(lattice.pitch as f64);
            let nodes = points
                .filter_map(|point| lattice.node_at(point.snapped(lattice.pitch), exit.layer));
            // The history of vias lies after that of all layers.
            nodes.map(|node| match piece.is_via() {
                true => lattice.node_count() + node as usize % lattice.cell_count(),
                false => node as usize,
            })
        });
        let worst = nodes.map(|node| self.finder.history[node]).max();
        1.0 + f64::from(worst.unwrap_or(0)) / f64::from(ONE)
    }

    fn turn_price(&self, arrival: Move, heading: Direction) -> Cost {
        self.view.turn_price(arrival, heading)
    }
}
