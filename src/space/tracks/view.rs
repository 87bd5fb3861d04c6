//! The tracks as one net sees them in one search.

use std::cell::Cell;
use std::ops::Range;

use super::lattice::Tracks;
use super::layer::{ACROSS, ALONG, Side, UP};
use super::lookahead::TrackLookahead;
use super::occupancy::{NetKey, TrackOccupancy};
use super::prices::TrackPrices;
use crate::design::{LayerId, LayerSet, NetId};
use crate::geometry::{Axis, Rect};
use crate::search::{Cost, EAST, Maze, Move, NORTH, Node, Priced, SOUTH, WEST, opposite};
use crate::space::moves::{via_move, via_origin};
use crate::space::units::{ONE, STEP};

#[derive(Clone)]
pub(crate) struct TrackView<'a> {
    tracks: &'a Tracks,
    occupancy: &'a TrackOccupancy,
    key: NetKey,
    prices: TrackPrices,
    /// The layers on which wires may run.
    layers: LayerSet,
    /// For each layer, the tracks and the stops that the search may expand.
    windows: Vec<[Range<usize>; 2]>,
    lookahead: TrackLookahead,
    /// Set when the search reaches the window's border.
    pub has_met_border: Cell<bool>,
}

/// The compass moves to the next stop, and to the next track, on a layer of this direction.
fn forward(axis: Axis) -> [Move; 2] {
    match axis {
        Axis::Horizontal => [EAST, NORTH],
        Axis::Vertical => [NORTH, EAST],
    }
}

impl<'a> TrackView<'a> {
    pub fn new(
        (tracks, occupancy): (&'a Tracks, &'a TrackOccupancy),
        (net, layers): (NetId, LayerSet),
        window: Rect,
        prices: TrackPrices,
        lookahead: TrackLookahead,
    ) -> Self {
        let windows = tracks.layers.iter().map(|track_layer| {
            let Rect { min, max } = track_layer.oriented(window);
            [
                track_layer.tracks.within(min.y, max.y),
                track_layer.stops.within(min.x, max.x),
            ]
        });
        Self {
            windows: windows.collect(),
            key: NetKey::new(net),
            has_met_border: false.into(),
            tracks,
            occupancy,
            prices,
            layers,
            lookahead,
        }
    }

    /// What past and present conflicts add to the price of going to `next` by an edge of `owner`.
    /// `None` if the edge is barred.
    #[inline(always)]
    fn congestion(&self, owner: Node, edge: usize, next: Node) -> Option<Cost> {
        let history = self.occupancy.history(next);
        match self.occupancy.is_occupied(owner, edge, self.key)? {
            false => Some(history * STEP),
            true => Some(history * STEP + (1 + history) * self.prices.present_cost? * STEP / ONE),
        }
    }

    #[inline(always)]
    fn moves(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let (layer, track, stop) = self.tracks.locate(node);
        let (track_layer, [tracks, stops]) = (&self.tracks.layers[layer], &self.windows[layer]);
        if !tracks.contains(&track) || !stops.contains(&stop) {
            self.has_met_border.set(true);
            return;
        }
        // The queue breaks ties in favour of the newest node, so moves along the track come last.
        for (side, other) in [
            (Side::Above, layer + 1),
            (Side::Below, layer.wrapping_sub(1)),
        ] {
            let Some(next) = track_layer.link(side, track, stop) else {
                continue;
            };
            if self.layers.contains(LayerId::new(other))
                && let Some(congestion) = self.congestion(node.min(next), UP, next)
            {
                let is_stacked = via_origin(arrival).is_some();
                let price = self.prices.via + Cost::from(is_stacked) * track_layer.stack_price;
                visit(next, via_move(LayerId::new(layer)), price + 2 * congestion);
            }
        }
        let [along, across] = forward(track_layer.axis);
        let edges = [
            (
                ACROSS,
                across,
                &track_layer.tracks.costs,
                track,
                track_layer.stride,
                self.prices.wrong_way_factor,
            ),
            (ALONG, along, &track_layer.stops.costs, stop, 1, 1),
        ];
        for (edge, step, costs, index, stride, factor) in edges {
            if let Some(ahead) = costs.get(index + 1)
                && let Some(congestion) = self.congestion(node, edge, node + stride)
            {
                visit(
                    node + stride,
                    step,
                    (ahead - costs[index]) * factor + congestion,
                );
            }
            if index > 0
                && let Some(congestion) = self.congestion(node - stride, edge, node - stride)
            {
                let length = costs[index] - costs[index - 1];
                visit(node - stride, opposite(step), length * factor + congestion);
            }
        }
    }
}

impl Maze for TrackView<'_> {
    type Cost = Cost;

    fn node_count(&self) -> usize {
        self.tracks.node_count()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        self.moves(node, arrival, |next, step, _| visit(next, step, STEP));
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        let (layer, track, stop) = self.tracks.locate(node);
        let track_layer = &self.tracks.layers[layer];
        if let Some(from) = via_origin(arrival) {
            let side = if from.index() > layer {
                Side::Above
            } else {
                Side::Below
            };
            return track_layer.link(side, track, stop).unwrap_or(node);
        }
        let [along, _] = forward(track_layer.axis);
        let is_along = arrival == along || arrival == opposite(along);
        let stride = if is_along { 1 } else { track_layer.stride };
        match arrival {
            WEST | SOUTH => node + stride,
            _ => node - stride,
        }
    }

    fn distance(&self, node: Node) -> Cost {
        self.estimate(node)
    }

    fn step_range(&self) -> [Cost; 2] {
        [STEP; 2]
    }
}

impl Priced for TrackView<'_> {
    #[inline(always)]
    fn edges(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, Cost)) {
        self.moves(node, arrival, visit);
    }

    #[inline(always)]
    fn estimate(&self, node: Node) -> Cost {
        let (layer, track, stop) = self.tracks.locate(node);
        let track_layer = &self.tracks.layers[layer];
        let (stop, track) = (
            track_layer.stops.costs[stop],
            track_layer.tracks.costs[track],
        );
        self.lookahead.estimate(layer, stop, track)
    }
}
