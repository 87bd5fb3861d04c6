//! The estimate of a search on the tracks.

use super::{TrackPrices, Tracks};
use crate::design::{LayerId, LayerSet};
use crate::geometry::{Axis, Rect};
use crate::search::Cost;
use crate::space::lanes::{Lanes, MAX_TARGETS, least, min, outside};
use crate::space::prices::{ONE, weighted_via};

#[derive(Clone)]
pub(crate) struct Estimate {
    /// For each layer, in its own coordinates.
    layers: Vec<Aims>,
    /// What a step across the tracks costs on top.
    surcharge: f32,
    weight: f32,
}

#[derive(Clone, Default)]
struct Aims {
    /// The first and last stop, and the first and last track.
    sides: [Lanes; 4],
    /// The price of the vias to each box.
    vias: Lanes,
    /// The price of the further vias that would save all steps across the tracks.
    turns: Lanes,
}

impl Estimate {
    /// `targets` come nearest first. `weight` is in sixteenths.
    pub fn new(
        tracks: &Tracks,
        targets: &[(Rect, LayerSet)],
        prices: &TrackPrices,
        weight: Cost,
    ) -> Self {
        let via = weighted_via(prices.via, weight) as f32;
        let on = |(layer, plane): (usize, &super::Plane)| {
            let mut aims = Aims::default();
            for (place, (area, layers)) in (0..MAX_TARGETS).zip(targets.iter().cycle()) {
                let Rect { min, max } = plane.turned(area.shifted(tracks.origin * -1));
                for (side, length) in aims.sides.iter_mut().zip([min.x, max.x, min.y, max.y]) {
                    side[place] = tracks.cost_of(length) as f32;
                }
                let ends = layers.iter().map(LayerId::index);
                let end = ends.min_by_key(|end| end.abs_diff(layer)).unwrap_or(layer);
                aims.vias[place] = via * end.abs_diff(layer) as f32;
                let mut passed = &tracks.planes[end.min(layer)..=end.max(layer)];
                // The lowest layer is too full of cells to count on.
                if end == 0 && layer > 0 && tracks.planes.len() > 2 {
                    passed = &passed[1..];
                }
                let crosses = |axis: Axis| axis != plane.axis;
                if !passed.iter().any(|other| crosses(other.axis)) {
                    aims.turns[place] = 2.0 * via;
                }
            }
            aims
        };
        Self {
            layers: tracks.planes.iter().enumerate().map(on).collect(),
            surcharge: (prices.across - 1) as f32,
            weight: weight as f32 / ONE as f32,
        }
    }

    /// `stop` and `track` are as the rulers price them.
    #[inline(always)]
    pub(super) fn from(&self, layer: usize, stop: Cost, track: Cost) -> Cost {
        let Aims { sides, vias, turns } = &self.layers[layer];
        let (x, y) = (stop as i32 as f32, track as i32 as f32);
        let [first_stop, last_stop, first_track, last_track] = sides;
        least(std::array::from_fn(|i| {
            let along = outside(x, first_stop[i], last_stop[i]);
            let across = outside(y, first_track[i], last_track[i]);
            (along + across) * self.weight + vias[i] + min(turns[i], across * self.surcharge)
        })) as Cost
    }
}
