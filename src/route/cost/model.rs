//! What the wires, bends and vias of one net cost.

use crate::design::LayerSet;
use crate::geometry::{MM, Nm};
use crate::route::copper::Piece;
use crate::route::options::Ripup;
use crate::search::Cost;

/// A neck costs this many times its length, so it is used only where nothing else fits.
pub(crate) const NECK_FACTOR: Cost = 3;
/// The same for a wire that has stepped down to a smaller width.
pub(crate) const REDUCED_FACTOR: Cost = 2;
/// The same for a wire on a supply plane that was given up, and on a ground plane.
pub(crate) const PLANE_FACTORS: [Cost; 2] = [2, 3];
/// A bend costs half a pitch, but wires of a larger pitch than this pay no more for it.
const MAX_BEND_PITCH: Nm = MM / 2;

/// The default cost of a via, unless that is more than [`MAX_VIA_PITCHES`] of a fine wire.
const VIA_COST: Nm = 5 * MM / 2;
const MAX_VIA_PITCHES: Nm = 10;
/// While a board has room, a detour of this many times a via's cost is better than the via.
const VIA_WORTH_FACTOR: Nm = 16;
/// The same where speed counts for more than vias. It holds only once the board is complete.
const QUICK_WORTH_FACTOR: Nm = 3;
/// The default cost of a via on a chip, in pitches. It is low since every turn takes a via.
const CHIP_VIA_PITCHES: Nm = 5;

/// A Steiner point that is within this many pitches of the net's copper gets no wire of its own.
pub(crate) const STEINER_POINT_PITCHES: Nm = 2;

/// The most that a path to a Steiner point at `distance` may cost. A dearer one saves no length.
pub(crate) fn max_cost_to_steiner_point(distance: Nm, pitch: Nm) -> Nm {
    const DETOUR_FACTOR: Nm = 2;
    const EXTRA_PITCHES: Nm = 2;
    DETOUR_FACTOR * distance + EXTRA_PITCHES * pitch
}

/// What a supply's wire of `width` costs more than one that is as wide as `wanted`, as a share of its
/// length. Its resistance rises faster, but a detour takes room from others.
pub(crate) fn narrowing_surcharge(width: Nm, wanted: Nm) -> f64 {
    (wanted as f64 / width as f64).sqrt().max(1.0) - 1.0
}

/// The prices for one net.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CostModel {
    /// The net's full width, where that is narrowest. A narrower wire is a neck.
    width: Nm,
    planes: LayerSet,
    /// The cost of one bend of 45°.
    pub bend: Nm,
    pub via: ViaCosts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ViaCosts {
    /// What a via costs when the aim is to complete the design.
    pub base: Nm,
    /// What a via costs when the aim is to have few: the longest detour that is worth saving one.
    pub worth: Nm,
}

impl CostModel {
    pub fn new(width: Nm, pitch: Nm, planes: LayerSet, via: ViaCosts) -> Self {
        let bend = pitch.min(MAX_BEND_PITCH) / 2;
        Self {
            width,
            planes,
            bend,
            via,
        }
    }

    /// The cost of one unit of length in a wire of `width`.
    pub fn per_length(&self, width: Nm) -> Nm {
        if width < self.width {
            NECK_FACTOR.into()
        } else {
            1
        }
    }

    /// The cost of wires and vias, without that of their bends.
    pub fn of_pieces(&self, pieces: &[Piece]) -> Nm {
        let cost = |piece: &Piece| match *piece {
            Piece::Wire {
                layer,
                segment,
                width,
            } => {
                let on_layer = if self.planes.contains(layer) {
                    PLANE_FACTORS[1]
                } else {
                    1
                };
                Nm::from(on_layer) * self.per_length(width) * segment.length() as Nm
            }
            Piece::Via { .. } => self.via.worth,
            Piece::Patch(_) => 0,
        };
        pieces.iter().map(cost).sum()
    }
}

impl ViaCosts {
    /// The costs for a board's net of this `pitch`. `chosen` is the user's via cost.
    pub fn on_board(pitch: Nm, chosen: Option<Nm>, ripup: Ripup, saves_vias: bool) -> Self {
        let default = default_cost(pitch);
        let (base, worth) = match chosen {
            // Free vias would fill the board, and leave no room for wires.
            Some(cost) if ripup == Ripup::Negotiate => (cost.max(pitch).min(default), cost),
            Some(cost) => (cost, cost),
            None if !saves_vias => (default, QUICK_WORTH_FACTOR * default),
            None => (default, VIA_WORTH_FACTOR * default),
        };
        Self { base, worth }
    }

    /// The costs for a chip's net of this `pitch`. `chosen` is the user's via cost.
    pub fn on_chip(pitch: Nm, chosen: Option<Nm>) -> Self {
        let cost = chosen.unwrap_or(CHIP_VIA_PITCHES * pitch);
        let base = cost.min(default_cost(pitch) * MAX_VIA_PITCHES).max(pitch);
        Self { base, worth: base }
    }

    /// The costs where a via is worth no detour: for a net that has a pour, to which it is the shortest
    /// way, for one under a rule of length, and at a chip's scale.
    pub fn without_detours(self) -> Self {
        let worth = self.worth.min(self.base);
        Self { worth, ..self }
    }

    /// The costs for a net that may have only a few vias. Each is worth a long detour from the start.
    pub fn when_scarce(self) -> Self {
        let base = (VIA_WORTH_FACTOR * self.base).max(self.worth);
        Self { base, worth: base }
    }

    /// What a via costs more if it is of another kind or size than the preferred one, and if it is smaller.
    pub fn surcharge(self, is_other: bool, is_smaller: bool) -> Nm {
        Nm::from(is_other) * self.base / 4 + Nm::from(is_smaller) * self.base
    }

    /// The cost of the via that joins a pour. On a plane it is nearly free.
    pub fn onto_pour(self, pitch: Nm, is_plane: bool) -> Nm {
        if is_plane { pitch } else { self.base / 2 }
    }
}

fn default_cost(pitch: Nm) -> Nm {
    VIA_COST.min(MAX_VIA_PITCHES * pitch)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::route::testing::{TOP, WIDTH, point, wire};

    const PITCH: Nm = 450_000;

    #[test]
    fn a_neck_costs_more_than_a_full_wire_of_its_length() {
        let costs = CostModel::new(
            WIDTH,
            PITCH,
            LayerSet::default(),
            ViaCosts::on_chip(PITCH, None),
        );
        let neck = Piece::wire(TOP, point((2, 0)), point((3, 0)), WIDTH / 2);
        assert_eq!(costs.of_pieces(&[wire((0, 0), (2, 0))]), 2 * MM);
        assert_eq!(costs.of_pieces(&[wire((0, 0), (2, 0)), neck]), 5 * MM);
    }

    #[test]
    fn the_default_via_costs_are_those_that_the_help_states() {
        let ViaCosts { base, worth } = ViaCosts::on_board(PITCH, None, Ripup::Negotiate, true);
        assert_eq!((base, worth), (2_500_000, 40 * MM));
    }

    #[test]
    fn negotiation_never_searches_with_free_or_ruinous_vias() {
        let base = |chosen, ripup| ViaCosts::on_board(PITCH, Some(chosen), ripup, true).base;
        assert_eq!(base(0, Ripup::Negotiate), PITCH);
        assert_eq!(base(500 * MM, Ripup::Negotiate), VIA_COST);
        assert_eq!(base(500 * MM, Ripup::Blockers), 500 * MM);
    }
}
