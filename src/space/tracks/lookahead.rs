//! The lookahead on the tracks: an estimate of the cost from a node to the nearest target.

use super::lattice::Tracks;
use super::prices::TrackPrices;
use crate::design::{LayerId, LayerSet};
use crate::geometry::Rect;
use crate::search::Cost;
use crate::space::target::{Lanes, MAX_TARGETS, least, min, outside};
use crate::space::units::{ONE, weighted_via};

/// A box that a search heads for.
#[derive(Clone, Copy)]
pub(crate) struct TrackTarget {
    pub area: Rect,
    /// The layers on which the search may end there.
    pub layers: LayerSet,
    /// The least price of ending there.
    pub price: Cost,
}

/// The targets as they are seen from one layer, in its oriented coordinates.
#[derive(Clone, Default)]
pub(super) struct Lookahead {
    /// The first and last stop, and the first and last track.
    sides: [Lanes; 4],
    /// The price of the vias to each target, and of ending there.
    vias: Lanes,
    /// The price of the extra vias that a path needs to turn without a step across the tracks.
    turns: Lanes,
    /// What a step across the tracks costs on top.
    surcharge: f32,
    weight: f32,
}

impl Lookahead {
    /// `targets` come nearest first.
    pub fn new(
        tracks: &Tracks,
        layer: usize,
        targets: &[TrackTarget],
        prices: &TrackPrices,
    ) -> Self {
        let (via, track_layer) = (
            weighted_via(prices.via, prices.weight) as f32,
            &tracks.layers[layer],
        );
        let mut lookahead = Self {
            surcharge: (prices.wrong_way_factor - 1) as f32,
            weight: prices.weight as f32 / ONE as f32,
            ..Self::default()
        };
        let scale = tracks.cost_of(tracks.pitch) as f32 / tracks.pitch as f32;
        for (lane, target) in (0..MAX_TARGETS).zip(targets.iter().cycle()) {
            let Rect { min, max } = track_layer.oriented(target.area.shifted(tracks.origin * -1));
            for (side, length) in lookahead.sides.iter_mut().zip([min.x, max.x, min.y, max.y]) {
                side[lane] = (length as f32 * scale) as i32 as f32;
            }
            let ends = target.layers.iter().map(LayerId::index);
            let end = ends.min_by_key(|end| end.abs_diff(layer)).unwrap_or(layer);
            lookahead.vias[lane] = via * end.abs_diff(layer) as f32 + target.price as f32;
            let mut passed = &tracks.layers[end.min(layer)..=end.max(layer)];
            // The lowest layer is mostly blocked by the cells, so a path cannot count on it.
            if end == 0 && layer > 0 && tracks.layers.len() > 2 {
                passed = &passed[1..];
            }
            if passed.iter().all(|other| other.axis == track_layer.axis) {
                lookahead.turns[lane] = 2.0 * via;
            }
        }
        lookahead
    }

    /// `stop` and `track` are the node's position, in units of cost.
    #[inline(always)]
    pub fn estimate(&self, stop: Cost, track: Cost) -> Cost {
        let Self {
            sides, vias, turns, ..
        } = self;
        let (x, y) = (stop as i32 as f32, track as i32 as f32);
        let [first_stop, last_stop, first_track, last_track] = sides;
        let mut costs = Lanes::default();
        for i in 0..MAX_TARGETS {
            let along = outside(x, first_stop[i], last_stop[i]);
            let across = outside(y, first_track[i], last_track[i]);
            costs[i] =
                (along + across) * self.weight + vias[i] + min(turns[i], across * self.surcharge);
        }
        least(costs) as i32 as Cost
    }

    /// Whether `stop` lies within `reach` of the stops of some target.
    #[inline(always)]
    pub fn is_abreast(&self, stop: Cost, reach: Cost) -> bool {
        let [first, last, ..] = &self.sides;
        let (x, mut distances) = (stop as i32 as f32, Lanes::default());
        for i in 0..MAX_TARGETS {
            distances[i] = outside(x, first[i], last[i]);
        }
        least(distances) <= reach as f32
    }
}
