//! The tracks as one net sees them in one search.

use std::cell::Cell;
use std::ops::Range;

use super::guide::GuideMask;
use super::lattice::Tracks;
use super::layer::{ACROSS, ALONG, Side, UP};
use super::lookahead::{Lookahead, TrackTarget};
use super::occupancy::{NetKey, Plane, TrackOccupancy};
use super::prices::TrackPrices;
use super::restrictions::Restrictions;
use crate::design::{LayerId, LayerSet, NetId};
use crate::geometry::{Axis, Rect};
use crate::search::{
    Cost, EAST, Maze, Move, NO_MOVE, NORTH, Node, Priced, SOUTH, Visitor, WEST, opposite,
};
use crate::space::moves::{via_move, via_origin};
use crate::space::units::{ONE, STEP};

/// A wire on a dear layer costs this many times its length.
const DEAR_FACTOR: Cost = 4;
/// A step across the tracks is always tried within this distance along them from a target.
const JOG_REACH: Cost = 2 * STEP;

/// What the searches from both ends of a connection have in common.
#[derive(Clone, Copy)]
pub(crate) struct TrackSearch<'a> {
    pub tracks: &'a Tracks,
    pub occupancy: &'a TrackOccupancy,
    pub net: NetId,
    /// The search stays in this box, and in the guide if there is one.
    pub window: Rect,
    pub guide: Option<&'a GuideMask>,
    pub restrictions: &'a Restrictions,
    pub prices: TrackPrices,
}

pub(crate) struct TrackView<'a> {
    search: TrackSearch<'a>,
    /// That of the default profile.
    plane: &'a Plane,
    key: NetKey,
    is_restricted: bool,
    layers: Vec<LayerView>,
    /// Set when the search reaches the border of the window or of the guide.
    pub has_met_border: Cell<bool>,
}

#[derive(Default)]
struct LayerView {
    /// The tracks and the stops that the search may expand.
    tracks: Range<usize>,
    stops: Range<usize>,
    lookahead: Lookahead,
}

/// The compass moves to the next stop, and to the next track, on a layer of this direction.
#[inline(always)]
fn forward(axis: Axis) -> [Move; 2] {
    match axis {
        Axis::Horizontal => [EAST, NORTH],
        Axis::Vertical => [NORTH, EAST],
    }
}

impl<'a> TrackView<'a> {
    /// `targets` come nearest first.
    pub fn new(search: TrackSearch<'a>, targets: &[TrackTarget]) -> Self {
        let layers = search
            .tracks
            .layers
            .iter()
            .enumerate()
            .map(|(index, layer)| {
                if !layer.has_nodes() {
                    return LayerView::default();
                }
                let Rect { min, max } = layer.oriented(search.window);
                LayerView {
                    tracks: layer.tracks.within(min.y, max.y),
                    stops: layer.stops.within(min.x, max.x),
                    lookahead: Lookahead::new(search.tracks, index, targets, &search.prices),
                }
            });
        Self {
            layers: layers.collect(),
            plane: &search.occupancy.planes[0],
            key: NetKey::new(search.net),
            is_restricted: !search.restrictions.is_empty(),
            has_met_border: false.into(),
            search,
        }
    }

    /// What past and present conflicts add to the price of the `edge` from `node` to `next`. `None` if
    /// the edge is barred.
    #[inline(always)]
    fn congestion<const IS_RESTRICTED: bool>(
        &self,
        node: Node,
        edge: usize,
        next: Node,
    ) -> Option<Cost> {
        let plane = if IS_RESTRICTED {
            self.plane_for([node, next])?
        } else {
            self.plane
        };
        let is_occupied = plane.is_occupied(node.min(next), edge, self.key)?;
        let (history, prices) = (self.plane.history(next), &self.search.prices);
        let present = if is_occupied {
            (1 + history) * prices.present_cost? * STEP / ONE
        } else {
            0
        };
        Some(history * prices.history_cost + present)
    }

    /// The plane that holds for the edge between two nodes. `None` if the restrictions bar it.
    fn plane_for(&self, ends: [Node; 2]) -> Option<&Plane> {
        let TrackSearch {
            tracks,
            occupancy,
            restrictions,
            ..
        } = self.search;
        let [(a, layer), (b, other)] = ends.map(|node| tracks.point(node));
        let (layers, line) = (LayerSet::from_iter([layer, other]), Rect::new(a, b));
        let profile = restrictions.profile_at(layers, line);
        let lacks_via = layer != other
            && tracks.profiles[profile][layer.min(other).index()]
                .via
                .is_none();
        (!lacks_via && !restrictions.bars(layers, line)).then(|| &occupancy.planes[profile])
    }

    #[inline(always)]
    fn moves<const IS_RESTRICTED: bool>(
        &self,
        node: Node,
        arrival: Move,
        visitor: &mut impl Visitor<Cost>,
    ) {
        let TrackSearch {
            tracks,
            prices,
            guide,
            ..
        } = &self.search;
        let (index, track, stop) = tracks.locate(node);
        let (layer, view) = (&tracks.layers[index], &self.layers[index]);
        if !view.tracks.contains(&track)
            || !view.stops.contains(&stop)
            || guide.is_some_and(|guide| !guide.contains(node))
        {
            return self.has_met_border.set(true);
        }
        let (stops, rows) = (&layer.stops.costs, &layer.tracks.costs);
        let (x, y, came_from) = (stops[stop], rows[track], via_origin(arrival));
        // The queue breaks ties in favour of the newest node, so moves along the track come last.
        for (side, other) in [
            (Side::Above, index + 1),
            (Side::Below, index.wrapping_sub(1)),
        ] {
            if came_from != Some(LayerId::new(other))
                && let Some(next) = layer.link(side, track, stop)
                && let Some(congestion) = self.congestion::<IS_RESTRICTED>(node, UP, next)
            {
                let price = prices.via
                    + Cost::from(came_from.is_some()) * layer.stack_price
                    + 2 * congestion;
                visitor.visit(
                    next,
                    via_move(LayerId::new(index)),
                    price,
                    #[inline(always)]
                    || {
                        let (x, y) = if tracks.layers[other].axis == layer.axis {
                            (x, y)
                        } else {
                            (y, x)
                        };
                        self.layers[other].lookahead.estimate(x, y)
                    },
                );
            }
        }
        let is_dear = IS_RESTRICTED
            && self
                .search
                .restrictions
                .dear_layers
                .contains(LayerId::new(index));
        let (factor, [along, across]) =
            (if is_dear { DEAR_FACTOR } else { 1 }, forward(layer.axis));
        // The stop ahead on the track, with what the step there costs beyond its length.
        let mut runs = [None; 2];
        let mut is_cruising = false;
        for (run, (step, stop)) in runs
            .iter_mut()
            .zip([(along, stop + 1), (opposite(along), stop.wrapping_sub(1))])
        {
            if let Some(&at) = stops.get(stop).filter(|_| arrival != opposite(step))
                && let next = layer.node(track, stop)
                && let Some(congestion) = self.congestion::<IS_RESTRICTED>(node, ALONG, next)
            {
                *run = Some((next, step, at, congestion));
                is_cruising |= step == arrival && congestion == 0;
            }
        }
        // A wire that can go straight on at no surcharge can as well change its track later.
        if !prices.has_few_jogs || !is_cruising || view.lookahead.is_abreast(x, JOG_REACH) {
            for (step, track) in [
                (across, track + 1),
                (opposite(across), track.wrapping_sub(1)),
            ] {
                if let Some(&at) = rows.get(track).filter(|_| arrival != opposite(step))
                    && let next = layer.node(track, stop)
                    && let Some(congestion) = self.congestion::<IS_RESTRICTED>(node, ACROSS, next)
                {
                    let price = at.abs_diff(y) * prices.wrong_way_factor * factor + congestion;
                    visitor.visit(
                        next,
                        step,
                        price,
                        #[inline(always)]
                        || view.lookahead.estimate(x, at),
                    );
                }
            }
        }
        for run in runs {
            let Some((next, step, at, congestion)) = run else {
                continue;
            };
            visitor.visit(
                next,
                step,
                at.abs_diff(x) * factor + congestion,
                #[inline(always)]
                || view.lookahead.estimate(at, y),
            );
        }
    }

    #[inline(never)]
    fn restricted_moves(&self, node: Node, arrival: Move, visitor: &mut impl Visitor<Cost>) {
        self.moves::<true>(node, arrival, visitor);
    }
}

impl Maze for TrackView<'_> {
    type Cost = Cost;

    fn node_count(&self) -> usize {
        self.search.tracks.node_count()
    }

    fn neighbours(&self, node: Node, _: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        // Some maze searches find their way back through the neighbours, so none is left out.
        self.edges(node, NO_MOVE, |next, step, _| visit(next, step, STEP));
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        let (index, track, stop) = self.search.tracks.locate(node);
        let layer = &self.search.tracks.layers[index];
        if let Some(from) = via_origin(arrival) {
            let side = if from.index() > index {
                Side::Above
            } else {
                Side::Below
            };
            return layer.link(side, track, stop).unwrap_or(node);
        }
        let [along, _] = forward(layer.axis);
        let before = |mark: usize| {
            if matches!(arrival, WEST | SOUTH) {
                mark + 1
            } else {
                mark - 1
            }
        };
        match arrival == along || arrival == opposite(along) {
            true => layer.node(track, before(stop)),
            false => layer.node(before(track), stop),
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
    fn edges(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        self.expand(node, arrival, &mut visit);
    }

    #[inline(always)]
    fn estimate(&self, node: Node) -> Cost {
        let (index, track, stop) = self.search.tracks.locate(node);
        let layer = &self.search.tracks.layers[index];
        self.layers[index]
            .lookahead
            .estimate(layer.stops.costs[stop], layer.tracks.costs[track])
    }

    #[inline(always)]
    fn expand(&self, node: Node, arrival: Move, visitor: &mut impl Visitor<Cost>) {
        match self.is_restricted {
            true => self.restricted_moves(node, arrival, visitor),
            false => self.moves::<false>(node, arrival, visitor),
        }
    }
}
