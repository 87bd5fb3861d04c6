//! The lookahead on the grid: an estimate of the cost from a node to the nearest target.

use super::lattice::Lattice;
use super::prices::{DIAGONAL_STEP, Prices};
use crate::design::{LayerId, LayerSet};
use crate::search::Cost;
use crate::space::target::{Lanes, MAX_TARGETS, Target, least, max, min, outside};
use crate::space::units::{ONE, STEP, weighted_via};

#[derive(Clone)]
pub(crate) struct Lookahead {
    layers: Vec<Boxes>,
    /// The price for each cell of the longer, and of the shorter, of the x and y distances.
    prices: [f32; 2],
}

/// The targets as they are seen from one layer.
#[derive(Clone)]
struct Boxes {
    /// Left, right, bottom and top.
    sides: [Lanes; 4],
    /// The price of a via for each target that is not on this layer, and zero for the others.
    vias: Lanes,
}

impl Lookahead {
    /// `targets` come nearest first. `weight` is in sixteenths: zero gives Dijkstra's search, and
    /// above 16 it trades length for speed.
    pub fn new(lattice: &Lattice, targets: &[Target], prices: &Prices, weight: Cost) -> Self {
        let on = |layer| {
            // The last lane goes to a target on this layer, however far, since that needs no via.
            let on_layer = targets
                .iter()
                .skip(MAX_TARGETS - 1)
                .find(|target| layer != lattice.via_layer() && target.layers.contains(layer));
            let mut chosen: [_; MAX_TARGETS] = std::array::from_fn(|i| targets[i % targets.len()]);
            chosen[MAX_TARGETS - 1] = *on_layer.unwrap_or(&chosen[MAX_TARGETS - 1]);
            let via = |layers: LayerSet| {
                if layer == lattice.via_layer() {
                    // Half of a via is paid on the way into its node, and half on the way out.
                    weighted_via(prices.via / 2, weight)
                } else if layers.contains(layer) {
                    0
                } else {
                    weighted_via(prices.via, weight)
                }
            };
            let boxes = chosen.map(|target| lattice.cover(target.area));
            Boxes {
                sides: std::array::from_fn(|side| boxes.map(|sides| sides[side] as f32)),
                vias: chosen.map(|target| via(target.layers) as f32),
            }
        };
        let slant = if prices.has_diagonals {
            DIAGONAL_STEP - STEP
        } else {
            STEP
        };
        Self {
            layers: (0..=lattice.layers).map(LayerId::new).map(on).collect(),
            prices: [STEP, slant].map(|price| (price * weight) as f32 / ONE as f32),
        }
    }

    #[inline(always)]
    pub(super) fn estimate(&self, (layer, column, row): (LayerId, i32, i32)) -> Cost {
        let Boxes { sides, vias } = &self.layers[layer.index()];
        let [left, right, bottom, top] = sides;
        let (x, y) = (column as f32, row as f32);
        let mut costs = *vias;
        for (i, cost) in costs.iter_mut().enumerate() {
            let (dx, dy) = (outside(x, left[i], right[i]), outside(y, bottom[i], top[i]));
            *cost += max(dx, dy) * self.prices[0] + min(dx, dy) * self.prices[1];
        }
        least(costs) as Cost
    }
}
