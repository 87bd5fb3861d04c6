//! The prices of the moves in one search on the grid.

use crate::geometry::{Axis, Direction};
use crate::search::Cost;
use crate::space::units::STEP;

/// √2 steps, rounded up.
pub(super) const DIAGONAL_STEP: Cost = 23;

#[derive(Clone)]
pub(crate) struct Prices {
    /// For each layer, the price of a step in each direction.
    pub steps: Vec<[Cost; 8]>,
    /// The price of turning by 0°, 45°, 90°, and more than that.
    pub turns: [Cost; 4],
    pub via: Cost,
    /// A via that overlaps another net is charged like this much overlapping wire.
    pub via_overlap: Cost,
    /// The surcharge, in sixteenths, on a node that another net occupies. `None` bars such nodes.
    pub present_cost: Option<Cost>,
    /// The surcharge, in sixteenths, on a node in a pour.
    pub pour_cut: Cost,
    /// Copper in the margin of the board costs this many times as much.
    pub margin_factor: Cost,
    pub has_diagonals: bool,
}

impl Prices {
    /// The step prices of one layer. A step across its `preferred` direction costs `percent` more.
    pub fn steps(preferred: Option<Axis>, percent: Cost) -> [Cost; 8] {
        std::array::from_fn(|index| match (Direction::new(index).axis(), preferred) {
            (None, None) => DIAGONAL_STEP,
            (None, Some(_)) => DIAGONAL_STEP * (100 + percent / 2) / 100,
            (Some(axis), Some(preferred)) if axis != preferred => STEP * (100 + percent) / 100,
            (Some(_), _) => STEP,
        })
    }
}
