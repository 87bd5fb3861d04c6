//! What a search pays where another net is, or where nets have been in conflict before.
//!
//! As in PathFinder, a step costs its length × (1 + history) × (1 + present cost). The *present
//! cost* counts only where another net is now. The *history* grows wherever a conflict remains.

use super::model::ViaCosts;
use crate::geometry::Nm;
use crate::search::Cost;

/// The prices by which negotiation trades the number of vias against time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pressure {
    /// The present cost in the first iteration. It is low, so that each net shows where it wants to go.
    pub first: f64,
    /// Above this present cost, history counts for too little, and two wires push each other for ever.
    pub most: f64,
    /// The present cost on a layout that is all but legal and has no history, as in a later round.
    pub settled: f64,
    /// A via in another net's way counts as an overlap of this many pitches.
    pub via_overlap_pitches: Nm,
}

impl Pressure {
    /// For few vias: nets give way slowly, and so find the ways round each other.
    pub const GENTLE: Self = Self {
        first: 4.0,
        most: 8.0,
        settled: 8.0,
        via_overlap_pitches: 16,
    };
    /// For speed: from the start, crossing a wire costs more than the two vias that avoid it.
    pub const FIRM: Self = Self {
        first: 12.0,
        most: 24.0,
        settled: 72.0,
        via_overlap_pitches: 4,
    };

    /// The present cost in the iteration after one with `present_cost`.
    pub fn next(self, present_cost: f64) -> f64 {
        const GROWTH: f64 = 1.35;
        (present_cost * GROWTH).min(self.most.max(present_cost))
    }
}

/// The present cost for a net that should overlap as little as it can.
pub(crate) const BLOCKER_PRESENT_COST: f64 = 30.0;

/// What each reroute that ends in a conflict adds to the grid's history there, in sixteenths.
pub(crate) const HISTORY_GAIN: u8 = 8;

/// A wire that crosses another overlaps it for about this many pitches.
pub(crate) const CROSSING_PITCHES: Nm = 2;
/// A trial that saves length pays about this many pitches to cross a wire.
pub(crate) const LENGTH_TRIAL_CROSSING_PITCHES: Nm = 10;
/// A wire of a pad's stub in another net's way counts as an overlap of this many pitches.
pub(crate) const STUB_OVERLAP_PITCHES: f64 = 1.5;

/// These limits keep prices from overflowing, also with history on top.
pub(crate) const MAX_GRID_PRESENT_COST: f64 = 1e4;
pub(crate) const MAX_GRID_VIA_OVERLAP: Cost = 1 << 16;
pub(crate) const MAX_TRACK_PRESENT_COST: f64 = 1e3;

/// After this many expansions, a via costs a quarter of what it did at the start.
const VIA_DECAY_EXPANSIONS: f64 = 8e6;
/// A via that costs this many pitches has the full [`via_weight`] of one.
const FULL_WEIGHT_VIA_PITCHES: Nm = 80;
/// At full via weight, the present cost is higher by this many times itself.
const VIA_WEIGHT_SURCHARGE: f64 = 3.0;

/// What a via costs after a run has spent `expansions`.
///
/// It starts high, so an easy board gets few vias. But expensive vias make searches
/// slow and a crowded board more crowded, so the cost falls to the base cost as the run goes on.
pub(crate) fn decayed_via_cost(via: ViaCosts, expansions: u64) -> Nm {
    let decay = 1.0 + expansions as f64 / VIA_DECAY_EXPANSIONS;
    via.base.max((via.worth as f64 / (decay * decay)) as Nm)
}

/// How much a via matters beside the length of a wire of `pitch`, from 0 to 1.
pub(crate) fn via_weight(via_cost: Nm, pitch: Nm) -> f64 {
    (via_cost as f64 / (FULL_WEIGHT_VIA_PITCHES * pitch) as f64).min(1.0)
}

/// Raises the present cost where vias are expensive. Otherwise a wire would always overlap another
/// rather than take a via.
pub(crate) fn weighted_present_cost(present_cost: f64, via_weight: f64) -> f64 {
    present_cost * (1.0 + VIA_WEIGHT_SURCHARGE * via_weight)
}

/// The prices of a chip's detailed router, in sixteenths of a step.
pub(crate) mod detailed {
    use super::Cost;

    /// The present cost in the first round, and the highest. A search floods all that is cheaper than an
    /// overlap, so a higher one costs time and ends no more conflicts.
    pub const FIRST_PRESENT_COST: Cost = 64;
    pub const MAX_PRESENT_COST: Cost = 112;
    /// What each past conflict at a node adds to a step there.
    pub const HISTORY_COST: Cost = 6;
    /// A stub's rectangle in another net's way counts as an overlap of this many steps, and its history as
    /// that of this many nodes.
    pub const STUB_OVERLAP_STEPS: Cost = 3;
    pub const STUB_HISTORY_STEPS: Cost = 2;
    /// A fault within a net counts as this many conflicts, since no search sees it coming.
    pub const FAULT_HISTORY: usize = 4;

    /// The cost of history for a net that has had so many `turns`. A conflict that lasts is often one of a
    /// patch, which no search sees, so only history can end it.
    pub fn grown_history_cost(cost: Cost, turns: usize) -> Cost {
        const TURNS_PER_STEP: usize = 6;
        const MAX_FACTOR: usize = 8;
        cost * (turns / TURNS_PER_STEP).clamp(1, MAX_FACTOR) as Cost
    }

    /// The present cost in the round after one with `present_cost`.
    pub fn next_present_cost(present_cost: Cost) -> Cost {
        (present_cost + present_cost / 4).min(MAX_PRESENT_COST)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cost_of_a_via_falls_from_its_worth_to_its_base() {
        let via = ViaCosts {
            base: 100,
            worth: 1600,
        };
        let costs = [0, 8_000_000, u64::MAX].map(|spent| decayed_via_cost(via, spent));
        assert_eq!(costs, [1600, 400, 100]);
    }

    #[test]
    fn the_present_cost_rises_to_a_limit() {
        let pressure = Pressure::GENTLE;
        assert!(pressure.next(pressure.first) > pressure.first);
        assert_eq!(
            (0..100).fold(pressure.first, |cost, _| pressure.next(cost)),
            pressure.most
        );
    }
}
