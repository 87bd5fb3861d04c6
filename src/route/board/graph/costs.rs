//! The prices of one search on the connection graph.

use std::cell::Cell;

use rstar::RTree;

use crate::design::{LayerId, LayerSet};
use crate::geometry::{Axis, Nm, Point, Rect, Segment};
use crate::route::connect::{OtherNets, Request};
use crate::route::copper::{NetPiece, Piece};
use crate::route::cost::congestion::CROSSING_PITCHES;
use crate::route::cost::moves::MARGIN_FACTOR;
use crate::route::cost::moves::graph::{TURN_PITCH_DIVISOR, WRONG_WAY_FACTOR};
use crate::route::job::NetSpec;
use crate::route::layout::Layout;
use crate::route::layout::Obstacles;
use crate::search::Cost;
use crate::space::graph::EdgeCosts;
use crate::space::{MAX_COST, Target};

/// Edges have any length, so the unit of cost is finer than on the grid.
const UNITS_PER_PITCH: Nm = 64;

/// The places of past conflicts.
#[derive(Default)]
pub(super) struct History(RTree<[f64; 2]>);

impl History {
    pub fn add(&mut self, conflicts: &[[NetPiece; 2]]) {
        for [(_, piece), (_, other)] in conflicts {
            let at = piece.segment().bridge(other.segment()).bounds().centre();
            self.0.insert([at.x as f64, at.y as f64]);
        }
    }

    pub fn count_near(&self, segment: Segment, reach: Nm) -> f64 {
        let area = segment.bounds().grown(reach);
        self.0.locate_in_envelope(area.envelope()).count() as f64
    }
}

pub(super) struct GraphCosts<'a> {
    layout: &'a Layout<'a>,
    request: &'a Request<'a>,
    spec: &'a NetSpec,
    history: &'a History,
    /// What the graph already goes round.
    obstacles: Obstacles,
    /// The length of one unit of cost.
    unit: Nm,
    /// Set when the search reaches the border of its window.
    pub has_met_border: Cell<bool>,
}

impl<'a> GraphCosts<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        request: &'a Request<'a>,
        history: &'a History,
        obstacles: Obstacles,
    ) -> Self {
        let spec = layout.job.spec(request.net);
        Self {
            layout,
            request,
            spec,
            history,
            obstacles,
            unit: (spec.pitch / UNITS_PER_PITCH).max(1),
            has_met_border: Cell::new(false),
        }
    }

    pub fn cost_of(&self, length: Nm) -> Cost {
        (length / self.unit).min(MAX_COST.into()) as Cost
    }

    /// The price of `piece`, which would cost `length` with nothing in its way. `None` if it is
    /// blocked.
    fn price(&self, piece: Piece, mut length: f64) -> Option<Cost> {
        let (body, pitch) = (self.layout.body(self.request.net, &piece), self.spec.pitch);
        let history = self.history.count_near(piece.segment(), pitch);
        // The graph's obstacles are grown for wires, so a via is always tested.
        if self.obstacles == Obstacles::Fixed || piece.is_via() {
            if !self.layout.clears_routed(&body) {
                let OtherNets::Priced(present_cost) = self.request.other_nets else {
                    return None;
                };
                let overlap = length.min((CROSSING_PITCHES * pitch) as f64);
                length += present_cost * (1.0 + history) * overlap;
            }
            if self.layout.is_in_margin(&body) {
                length *= f64::from(MARGIN_FACTOR);
            }
        }
        length += history * length.min(pitch as f64);
        Some((length / self.unit as f64).round().min(MAX_COST.into()) as Cost)
    }
}

impl EdgeCosts for GraphCosts<'_> {
    fn edge(&self, layer: LayerId, edge: Segment, is_turn: bool) -> Option<Cost> {
        if !self.request.window.contains(edge.a) {
            self.has_met_border.set(true);
            return None;
        }
        let axis = if edge.a.y == edge.b.y {
            Axis::Horizontal
        } else {
            Axis::Vertical
        };
        let preferred = self.layout.job.design.layers[layer].direction;
        let is_wrong_way = preferred.is_some_and(|preferred| preferred != axis);
        let length = edge.length() * if is_wrong_way { WRONG_WAY_FACTOR } else { 1.0 };
        let turn = Cost::from(is_turn) * self.cost_of(self.spec.pitch / TURN_PITCH_DIVISOR);
        let (layout, net) = (self.layout, self.request.net);
        let wire = Piece::wire(layer, edge.a, edge.b, self.spec.width(layer));
        // The graph's obstacles do not include the regions that ban wires.
        let is_admitted = |part| layout.admits(&layout.body(net, &part));
        if layout.job.has_regions() && !layout.job.fitted(net, wire).all(is_admitted) {
            return None;
        }
        Some(self.price(wire, length)? + turn)
    }

    fn via(&self, point: Point, from: LayerId) -> Option<(Cost, LayerSet)> {
        let via = Piece::via(
            point,
            self.spec.via.filter(|via| via.layers.contains(from))?,
        );
        let via = self.layout.job.fitted(self.request.net, via).next()?;
        if !self
            .layout
            .clears_fixed(&self.layout.body(self.request.net, &via))
        {
            return None;
        }
        let price = self.price(via, self.request.via_cost.max(self.unit) as f64)?;
        Some((price, via.layers().and(self.request.layers)))
    }

    fn estimate(&self, point: Point, _: LayerId) -> Cost {
        let distance = |target: &Target| {
            let Rect { min, max } = target.area;
            (min.x - point.x).max(point.x - max.x).max(0)
                + (min.y - point.y).max(point.y - max.y).max(0)
        };
        let nearest = self
            .request
            .to
            .targets
            .iter()
            .map(distance)
            .min()
            .unwrap_or(0);
        ((nearest / self.unit) as f64 * self.layout.job.method.overpull) as Cost
    }

    fn length(&self, Segment { a, b }: Segment) -> Cost {
        self.cost_of(match a == b {
            true => self.spec.pitch,
            false => a.rectilinear_distance(b) as Nm,
        })
    }
}
