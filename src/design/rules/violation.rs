//! How a broken rule is described.

use serde::Serialize;

use crate::design::body::Body;
use crate::geometry::{Nm, Shape};

/// The rule that some copper breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ViolationKind {
    /// It touches copper of another net.
    Short,
    /// It is too close to copper of another net.
    Clearance,
    /// It is too close to the board's edge, or beyond it.
    Edge,
    /// Its drilled hole is too close to another.
    Hole,
    /// It is in, or too close to, an obstacle or keepout.
    Keepout,
    /// A via overlaps a surface pad, where it would draw the solder away.
    ViaInPad,
    /// A wire is too narrow or too wide. A new one may be narrower than its class only as a neck.
    Width,
    /// A wire lies on a layer that its net may not use.
    Layer,
    /// On a chip, two parts of one net leave a gap that is narrower than the spacing.
    Notch,
    /// On a chip, other metal is too close ahead of a line's end.
    LineEnd,
    /// On a chip, a piece of metal has less than the least area.
    Area,
    /// On a chip, it is off the manufacturing grid.
    Grid,
    /// An opening in the solder mask lays it bare together with another net.
    MaskBridge,
    /// A via's diameter, drill or ring is beyond the limits.
    ViaSize,
    /// A net has more vias than a rule allows.
    ViaCount,
    /// A rule bans such a wire or via in this place.
    Disallowed,
    /// Two wires meet at a sharper angle than a rule allows.
    Angle,
    /// A pad's thermal relief has too few spokes.
    StarvedThermal,
    /// A part of a pour's fill is connected to nothing.
    IsolatedCopper,
    /// A net, or a path in it, is shorter or longer than a rule allows.
    Length,
    /// A net lags too far behind the longest of its group or pair.
    Skew,
    /// The wires of a pair run side by side at a gap that a rule does not allow.
    PairGap,
    /// Too much of a pair is not coupled.
    Uncoupled,
    /// On a chip, metal surrounds a hole of less than the least area.
    EnclosedArea,
    /// On a chip, metal does not overhang a via's cut far enough.
    Enclosure,
    /// On a chip, wide metal is joined by too few cuts.
    MinCut,
    /// On a chip, the outline of metal has short edges in a row.
    MinStep,
}

impl ViolationKind {
    /// Whether it is a fault of a pour's fill, and so of no one net's wiring.
    pub(crate) fn is_of_fill(self) -> bool {
        matches!(self, Self::StarvedThermal | Self::IsolatedCopper)
    }

    /// Whether it is about length, skew or coupling. Such copper can be built, so the router leaves
    /// it for the designer to tune.
    pub fn is_of_length(self) -> bool {
        matches!(
            self,
            Self::Length | Self::Skew | Self::PairGap | Self::Uncoupled
        )
    }
}

/// A wire or via that breaks a rule by itself.
pub(crate) struct SizeViolation {
    pub kind: ViolationKind,
    pub actual: Nm,
    /// The minimum or maximum that it misses.
    pub needed: Nm,
}

/// Two bodies that are closer than a rule allows.
pub(crate) struct SpacingViolation {
    pub kind: ViolationKind,
    pub needed: Nm,
    /// The drilled holes of both, if the rule is about those.
    pub(super) holes: Option<[Shape; 2]>,
}

impl SpacingViolation {
    /// The shapes that are too close: the bodies' own, or their holes.
    pub fn shapes<'a>(&'a self, a: &'a Body, b: &'a Body) -> [&'a Shape; 2] {
        let holes = self.holes.as_ref().map(<[Shape; 2]>::each_ref);
        holes.unwrap_or([&a.shape, &b.shape])
    }
}
