//! What a search pays for its moves where no other net is, on each of the three spaces.

use crate::search::Cost;

/// Copper in the margin along the board's edge costs this many times its length.
pub(crate) const MARGIN_FACTOR: Cost = 40;

/// A wire through a pour that carries a current costs this many times its length more.
pub(crate) const POUR_CUT_SURCHARGE: f64 = 1.0;

/// A board's grid.
pub(crate) mod grid {
    use super::Cost;

    /// Router `auto` weights the remaining distance by this many sixteenths. Its paths are a little
    /// longer than the shortest, and are found several times faster.
    pub const LOOKAHEAD_WEIGHT: Cost = 18;
    /// The same where speed counts for more than vias, and in a corridor.
    pub const QUICK_LOOKAHEAD_WEIGHT: Cost = 28;
    pub const CORRIDOR_WEIGHT: Cost = 32;
    /// The same for a supply, most of whose steps have a surcharge for being narrow.
    pub const WIDE_LOOKAHEAD_WEIGHT: Cost = 36;
    /// That surcharge counts this many times in a search, or the weight would lead it through every narrow gap.
    pub const NARROWING_WEIGHT: f64 = 2.5;
    /// The surcharge in percent for running across a layer's direction, if the design names it.
    pub const WRONG_WAY_PERCENT: Cost = 100;
    /// The same surcharge if the router has chosen the direction.
    pub const ASSUMED_WRONG_WAY_PERCENT: Cost = 20;
    /// A right angle costs this many bends of 45°. Two of those look better, so it is more than two.
    pub const RIGHT_ANGLE_BENDS: Cost = 3;
    /// An acute corner costs this many bends, so it is taken only where nothing else fits.
    pub const ACUTE_BENDS: Cost = 9;
    /// Keeps a via's price from overflowing, also with history on top.
    pub const MAX_VIA: Cost = 1 << 24;
}

/// A board's coarse grid.
pub(crate) mod coarse {
    use super::Cost;

    /// A cell is this many of the first grid's pitches wide. It must be a power of two.
    pub const CELL_PITCHES: i64 = 16;
    /// A connection that is no longer than this many cells gets no corridor.
    pub const MIN_CELLS: i64 = 8;
    /// Getting past another net's wire costs as much as this many vias.
    pub const CROSSING_VIAS: f64 = 2.0;
    /// A full cell costs this many times more than an empty one.
    pub const FULL_CELL_FACTOR: Cost = 8;
}

/// A board's connection graph.
pub(crate) mod graph {
    /// An edge across a layer's direction costs this many times its length.
    pub const WRONG_WAY_FACTOR: f64 = 2.0;
    /// A turn costs this fraction of a pitch.
    pub const TURN_PITCH_DIVISOR: i64 = 2;
}

/// A chip's tracks.
pub(crate) mod tracks {
    use super::Cost;

    /// Router `auto` weights the remaining distance by this many sixteenths. More is hardly faster.
    pub const LOOKAHEAD_WEIGHT: Cost = 17;
    /// A step across the tracks costs this many times its length. It blocks two tracks, but a short
    /// one saves two vias.
    pub const WRONG_WAY_FACTOR: Cost = 3;
    /// The same for a net that has a guide. It runs through crowded places, where tracks are scarce.
    pub const GUIDED_WRONG_WAY_FACTOR: Cost = 5;
    /// The weight for a search that only looks for a cheaper branch, and should give up soon.
    pub const IMPROVING_WEIGHT: Cost = 20;
    /// Keeps a via's price from overflowing, also with history on top.
    pub const MAX_VIA: Cost = 1 << 20;
    /// The surcharge, in half pitches, for each part of a pin's stub that is off the nodes. Such a
    /// stub blocks several nodes.
    pub const OFF_NODE_HALF_PITCHES: i64 = 1;
    /// The surcharge, in half pitches, for an access point that may leave a notch to be patched.
    pub const NOTCH_HALF_PITCHES: i64 = 2;
}
