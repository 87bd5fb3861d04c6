//! The estimate of a search on the grid.

use super::view::DIAGONAL_STEP;
use super::{Lattice, Prices};
use crate::design::{LayerId, LayerSet};
use crate::geometry::Rect;
use crate::search::Cost;
use crate::space::lanes::{Lanes, MAX_TARGETS, least, max, min, outside};
use crate::space::prices::{ONE, STEP, weighted_via};

/// The boxes that the estimate leads to.
#[derive(Clone)]
pub(crate) struct Lookahead {
    layers: Vec<Boxes>,
    /// Of the longer and of the shorter side of the way.
    prices: [f32; 2],
}

/// As seen from one layer.
#[derive(Clone)]
struct Boxes {
    /// Left, right, bottom and top.
    sides: [Lanes; 4],
    /// The price of the via to each, if it needs one.
    vias: Lanes,
}

impl Lookahead {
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
                .skip(MAX_TARGETS - 1)
                .find(|target| target.1.contains(layer));
            let mut chosen: [_; MAX_TARGETS] = std::array::from_fn(|i| targets[i % targets.len()]);
            chosen[MAX_TARGETS - 1] = *level.unwrap_or(&chosen[MAX_TARGETS - 1]);
            let via = |layers: LayerSet| {
                if layers.contains(layer) {
                    0
                } else {
                    weighted_via(prices.via, weight)
                }
            };
            let boxes = chosen.map(|(area, _)| lattice.cover(area));
            Boxes {
                sides: std::array::from_fn(|side| boxes.map(|sides| sides[side] as f32)),
                vias: chosen.map(|(_, layers)| via(layers) as f32),
            }
        };
        let slant = if prices.has_diagonals {
            DIAGONAL_STEP - STEP
        } else {
            STEP
        };
        Self {
            layers: (0..lattice.layers).map(LayerId::new).map(on).collect(),
            prices: [STEP, slant].map(|price| (price * weight) as f32 / ONE as f32),
        }
    }

    #[inline(always)]
    pub(super) fn estimate(&self, (layer, column, row): (LayerId, i32, i32)) -> Cost {
        let Boxes { sides, vias } = &self.layers[layer.index()];
        let [left, right, bottom, top] = sides;
        let (x, y) = (column as f32, row as f32);
        least(std::array::from_fn(|i| {
            let dx = outside(x, left[i], right[i]);
            let dy = outside(y, bottom[i], top[i]);
            max(dx, dy) * self.prices[0] + min(dx, dy) * self.prices[1] + vias[i]
        })) as Cost
    }
}
