//! What a via is worth, as a length of wire.

use crate::design::Design;
use crate::geometry::{MM, Nm};
use crate::route::{Options, Ripup};

/// On a board, unless that is too many pitches of a fine wire.
const USUAL_COST: Nm = 5 * MM / 2;
const MAX_PITCHES: Nm = 10;
/// Where there is room and time, a board's via is worth this many times its cost.
const WORTH_FACTOR: Nm = 16;
/// On a chip's tracks, where every turn takes a via.
const PITCHES_ON_TRACKS: Nm = 3;

/// As [`Plan`](super::Plan) describes them.
pub(super) struct ViaPrices {
    pub cost: Nm,
    pub worth: Nm,
}

impl ViaPrices {
    /// For a net of this `pitch`.
    pub fn new(design: &Design, pitch: Nm, options: &Options, ripup: Ripup) -> Self {
        let usual = USUAL_COST.min(MAX_PITCHES * pitch);
        let (cost, worth) = match (options.via_cost.map(|cost| cost.0), ripup) {
            (cost, _) if design.process.is_some() => {
                let cost = cost.unwrap_or(PITCHES_ON_TRACKS * pitch);
                let cost = cost.min(usual * MAX_PITCHES).max(pitch);
                (cost, cost)
            }
            // Free vias would fill the board, and leave no room for wires.
            (Some(cost), Ripup::Negotiate) => (cost.max(pitch).min(usual), cost),
            (Some(cost), _) => (cost, cost),
            (None, _) if design.has_chip_scale() => (usual, usual),
            (None, _) => (usual, WORTH_FACTOR * usual),
        };
        Self { cost, worth }
    }
}
