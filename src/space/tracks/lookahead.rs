//! The lookahead on the tracks: an estimate of the cost from a node to the nearest target.

use super::lattice::Tracks;
use super::layer::TrackLayer;
use super::prices::TrackPrices;
use crate::design::LayerId;
use crate::geometry::{Axis, Rect};
use crate::search::Cost;
use crate::space::target::{Lanes, MAX_TARGETS, Target, least, min, outside};
use crate::space::units::{ONE, weighted_via};

#[derive(Clone)]
pub(crate) struct TrackLookahead {
    layers: Vec<Boxes>,
    /// What a step across the tracks costs on top.
    surcharge: f32,
    weight: f32,
}

/// The targets as they are seen from one layer, in its oriented coordinates.
#[derive(Clone, Default)]
struct Boxes {
    /// The first and last stop, and the first and last track.
    sides: [Lanes; 4],
    /// The price of the vias to each target.
    vias: Lanes,
    /// The price of the extra vias that a path needs to turn without a step across the tracks.
    turns: Lanes,
}

impl TrackLookahead {
    /// `targets` come nearest first. `weight` is in sixteenths.
    pub fn new(tracks: &Tracks, targets: &[Target], prices: &TrackPrices, weight: Cost) -> Self {
        let via = weighted_via(prices.via, weight) as f32;
        let on = |(layer, track_layer): (usize, &TrackLayer)| {
            let mut boxes = Boxes::default();
            for (lane, Target { area, layers }) in (0..MAX_TARGETS).zip(targets.iter().cycle()) {
                let Rect { min, max } = track_layer.oriented(area.shifted(tracks.origin * -1));
                for (side, length) in boxes.sides.iter_mut().zip([min.x, max.x, min.y, max.y]) {
                    side[lane] = tracks.cost_of(length) as f32;
                }
                let ends = layers.iter().map(LayerId::index);
                let end = ends.min_by_key(|end| end.abs_diff(layer)).unwrap_or(layer);
                boxes.vias[lane] = via * end.abs_diff(layer) as f32;
                let mut passed = &tracks.layers[end.min(layer)..=end.max(layer)];
                // The lowest layer is mostly blocked by the cells, so a path cannot count on it.
                if end == 0 && layer > 0 && tracks.layers.len() > 2 {
                    passed = &passed[1..];
                }
                let crosses = |axis: Axis| axis != track_layer.axis;
                if !passed.iter().any(|other| crosses(other.axis)) {
                    boxes.turns[lane] = 2.0 * via;
                }
            }
            boxes
        };
        Self {
            layers: tracks.layers.iter().enumerate().map(on).collect(),
            surcharge: (prices.wrong_way_factor - 1) as f32,
            weight: weight as f32 / ONE as f32,
        }
    }

    /// `stop` and `track` are the node's position, in units of cost.
    #[inline(always)]
    pub(super) fn estimate(&self, layer: usize, stop: Cost, track: Cost) -> Cost {
        let Boxes { sides, vias, turns } = &self.layers[layer];
        let (x, y) = (stop as i32 as f32, track as i32 as f32);
        let [first_stop, last_stop, first_track, last_track] = sides;
        least(std::array::from_fn(|i| {
            let along = outside(x, first_stop[i], last_stop[i]);
            let across = outside(y, first_track[i], last_track[i]);
            (along + across) * self.weight + vias[i] + min(turns[i], across * self.surcharge)
        })) as Cost
    }
}
