//! The estimate of a search on the grid.

use super::view::{DIAGONAL_STEP, STEP};
use super::{Lattice, Prices};
use crate::design::{LayerId, LayerSet};
use crate::geometry::Rect;
use crate::search::Cost;

/// The boxes that the estimate leads to.
#[derive(Clone)]
pub(crate) struct Aims {
    /// For each layer, the sides of four boxes and what a via to each costs. In this order, and as
    /// floats, the four are measured at once.
    layers: Vec<[[f32; 4]; 5]>,
    /// Of the longer and of the shorter side of the way.
    prices: [f32; 2],
}

impl Aims {
    /// `targets` come nearest first. `weight` is in sixteenths: zero gives Dijkstra's search, and
    /// above 16 it trades length for speed.
    pub fn new(
        lattice: &Lattice,
        targets: &[(Rect, LayerSet)],
        prices: &Prices,
        weight: Cost,
    ) -> Self {
        let on = |layer| {
            // One of them needs no via, however far it is.
            let level = targets
                .iter()
                .skip(3)
                .find(|target| target.1.contains(layer));
            let mut chosen: [_; 4] = std::array::from_fn(|i| targets[i % targets.len()]);
            chosen[3] = *level.unwrap_or(&chosen[3]);
            let via = |layers: LayerSet| {
                if layers.contains(layer) {
                    0
                } else {
                    prices.via * weight.min(16) / 16
                }
            };
            let boxes = chosen.map(|(area, _)| lattice.cover(area));
            std::array::from_fn(|side| match side {
                4 => chosen.map(|(_, layers)| via(layers) as f32),
                _ => boxes.map(|sides| sides[side] as f32),
            })
        };
        let slant = if prices.has_diagonals {
            DIAGONAL_STEP - STEP
        } else {
            STEP
        };
        Self {
            layers: (0..lattice.layers).map(LayerId::new).map(on).collect(),
            prices: [STEP, slant].map(|price| (price * weight) as f32 / 16.0),
        }
    }

    #[inline(always)]
    pub(super) fn estimate(&self, (layer, column, row): (LayerId, i32, i32)) -> Cost {
        // Unlike `f32::max` and `f32::min`, these are one instruction.
        let max = |a: f32, b: f32| if a > b { a } else { b };
        let min = |a: f32, b: f32| if a < b { a } else { b };
        let [left, right, bottom, top, via] = &self.layers[layer.index()];
        let (x, y) = (column as f32, row as f32);
        let to: [f32; 4] = std::array::from_fn(|i| {
            let dx = max(max(left[i] - x, x - right[i]), 0.0);
            let dy = max(max(bottom[i] - y, y - top[i]), 0.0);
            max(dx, dy) * self.prices[0] + min(dx, dy) * self.prices[1] + via[i]
        });
        min(min(to[0], to[2]), min(to[1], to[3])) as Cost
    }
}
