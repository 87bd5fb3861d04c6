//! What searches walk on: a board's grid, a chip's tracks, a map of cells, and the connection graph G_C. Knows no
//! nets' names or formats.

pub(crate) mod graph;
pub(crate) mod grid;
pub(crate) mod map;
pub(crate) mod tracks;

pub use graph::ConnectionGraph;
pub use map::{Geometry, Map};

use crate::design::LayerId;
use crate::search::{COMPASS_MOVES, Cost, Move};

/// Narrow wire costs this many times as much, so it is used only where it must be.
pub(crate) const NECK_FACTOR: Cost = 3;
/// And copper in the margin of the board this many times.
pub(crate) const MARGIN_FACTOR: Cost = 40;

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
