//! The tracks as one net sees them in one search.

use std::cell::Cell as Flag;
use std::ops::Range;

use super::cells::NetKey;
use super::plane::{ACROSS, ALONG, Side, UP};
use super::{Cells, Estimate, Tracks};
use crate::design::{LayerId, LayerSet, NetId};
use crate::geometry::{Axis, Rect};
use crate::search::{Cost, EAST, Maze, Move, NORTH, Node, Priced, SOUTH, WEST, opposite};

use crate::space::moves::{via_move, via_origin};
use crate::space::prices::{ONE, STEP};

#[derive(Clone, Copy)]
pub(crate) struct TrackPrices {
    pub via: Cost,
    /// A step across the tracks costs this many times its length.
    pub across: Cost,
    /// What a way that another net crowds costs on top, in sixteenths of a step; `None` if barred.
    pub overlap: Option<Cost>,
}

#[derive(Clone)]
pub(crate) struct TrackView<'a> {
    tracks: &'a Tracks,
    cells: &'a Cells,
    key: NetKey,
    prices: TrackPrices,
    /// The layers on which wires may run.
    layers: LayerSet,
    /// For each layer, its tracks and its stops.
    windows: Vec<[Range<usize>; 2]>,
    pub estimate: Estimate,
    /// Set when the search reaches the window's border.
    pub is_confined: Flag<bool>,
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
        (tracks, cells): (&'a Tracks, &'a Cells),
        (net, layers): (NetId, LayerSet),
        window: Rect,
        prices: TrackPrices,
        estimate: Estimate,
    ) -> Self {
        let windows = tracks.planes.iter().map(|plane| {
            let Rect { min, max } = plane.turned(window);
            [
                plane.tracks.within(min.y, max.y),
                plane.stops.within(min.x, max.x),
            ]
        });
        Self {
            windows: windows.collect(),
            key: NetKey::new(net),
            is_confined: false.into(),
            tracks,
            cells,
            prices,
            layers,
            estimate,
        }
    }

    /// What past and present conflicts add to the way of `owner` that leads to `next`.
    #[inline(always)]
    fn toll(&self, owner: Node, way: usize, next: Node) -> Option<Cost> {
        let history = self.cells.history(next);
        match self.cells.is_taken(owner, way, self.key)? {
            false => Some(history * STEP),
            true => Some(history * STEP + (1 + history) * self.prices.overlap? * STEP / ONE),
        }
    }

    #[inline(always)]
    fn moves(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let (layer, track, stop) = self.tracks.place(node);
        let (plane, [tracks, stops]) = (&self.tracks.planes[layer], &self.windows[layer]);
        if !tracks.contains(&track) || !stops.contains(&stop) {
            self.is_confined.set(true);
            return;
        }
        // Among equals the newest is taken first, so the moves along the track come last.
        for (side, other) in [
            (Side::Above, layer + 1),
            (Side::Below, layer.wrapping_sub(1)),
        ] {
            let Some(next) = plane.link(side, track, stop) else {
                continue;
            };
            if self.layers.contains(LayerId::new(other))
                && let Some(toll) = self.toll(node.min(next), UP, next)
            {
                let is_stacked = via_origin(arrival).is_some();
                let price = self.prices.via + Cost::from(is_stacked) * plane.stack_price;
                visit(next, via_move(LayerId::new(layer)), price + 2 * toll);
            }
        }
        let [along, across] = forward(plane.axis);
        let ways = [
            (
                ACROSS,
                across,
                &plane.tracks.costs,
                track,
                plane.stride,
                self.prices.across,
            ),
            (ALONG, along, &plane.stops.costs, stop, 1, 1),
        ];
        for (way, step, costs, place, stride, factor) in ways {
            if let Some(ahead) = costs.get(place + 1)
                && let Some(toll) = self.toll(node, way, node + stride)
            {
                visit(node + stride, step, (ahead - costs[place]) * factor + toll);
            }
            if place > 0
                && let Some(toll) = self.toll(node - stride, way, node - stride)
            {
                let length = costs[place] - costs[place - 1];
                visit(node - stride, opposite(step), length * factor + toll);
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
        let (layer, track, stop) = self.tracks.place(node);
        let plane = &self.tracks.planes[layer];
        if let Some(from) = via_origin(arrival) {
            let side = if from.index() > layer {
                Side::Above
            } else {
                Side::Below
            };
            return plane.link(side, track, stop).unwrap_or(node);
        }
        let [along, _] = forward(plane.axis);
        let is_along = arrival == along || arrival == opposite(along);
        let stride = if is_along { 1 } else { plane.stride };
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
        let (layer, track, stop) = self.tracks.place(node);
        let plane = &self.tracks.planes[layer];
        let (stop, track) = (plane.stops.costs[stop], plane.tracks.costs[track]);
        self.estimate.from(layer, stop, track)
    }
}
