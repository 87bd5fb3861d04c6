//! How a space with several layers encodes a via as a search `Move`.

use crate::design::LayerId;
use crate::search::{COMPASS_MOVES, Move};

/// A smaller move is the index of a direction. Any other is this plus the layer that a via leaves.
pub(super) const FIRST_VIA_MOVE: Move = COMPASS_MOVES;

/// The move through a via that starts on layer `from`.
pub(super) fn via_move(from: LayerId) -> Move {
    FIRST_VIA_MOVE + from.index() as Move
}

/// The layer on which `step` began, if it is a via.
pub(super) fn via_origin(step: Move) -> Option<LayerId> {
    let index = step.checked_sub(FIRST_VIA_MOVE)?;
    Some(LayerId::new(index.into()))
}
