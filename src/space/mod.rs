//! What searches walk on: a board's grid, a chip's tracks, a map of cells, and the connection graph
//! G_C. Knows no nets' names or formats.

pub(crate) mod graph;
pub(crate) mod grid;
mod lanes;
pub(crate) mod map;
mod memory;
mod prices;
pub(crate) mod tracks;

pub use graph::ConnectionGraph;
pub(crate) use lanes::MAX_TARGETS;
pub use map::{Geometry, Map};
pub(crate) use memory::ensure_memory;
pub(crate) use prices::{MARGIN_FACTOR, MAX_COST, NECK_FACTOR, ONE, STEP, cost_of, sixteenths};

use crate::design::LayerId;
use crate::search::{COMPASS_MOVES, Move};

/// Moves below this are the index of a direction; from it on, the layer that a via was entered from.
const FIRST_VIA_MOVE: Move = COMPASS_MOVES;

fn via_move(from: LayerId) -> Move {
    FIRST_VIA_MOVE + from.index() as Move
}

/// The layer on which `step` began, if it is a via.
fn via_origin(step: Move) -> Option<LayerId> {
    let index = step.checked_sub(FIRST_VIA_MOVE)?;
    Some(LayerId::new(index.into()))
}
