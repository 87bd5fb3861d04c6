use super::{LayerSet, ViaTypeId};
use crate::geometry::{MICRON, MM, Nm, Point, Shape};

/// Material that must stay between two drilled holes. KiCad's default, for formats that state none.
pub(super) const HOLE_GAP: Nm = MM / 4;
/// A fault of one percent of a wire's width is rounding.
const TOLERANCES_PER_WIDTH: Nm = 100;
/// The least gap is well above the tolerance, which would otherwise excuse a short.
const TOLERANCES_PER_GAP: Nm = 3;

/// A wire may be narrower than its class only this near to a pad of its own net.
pub(crate) const NECK_REACH: Nm = 2 * MM;

/// No neck is narrower: ordinary board makers cannot etch less.
pub(crate) const NECK_FLOOR: Nm = MM / 10;

/// The kinds of copper between which clearances can differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CopperKind {
    Wire,
    Via,
    ThroughPad,
    SurfacePad,
}

impl CopperKind {
    pub const COUNT: usize = 4;
    pub const ALL: [Self; Self::COUNT] =
        [Self::Wire, Self::Via, Self::ThroughPad, Self::SurfacePad];
}

/// A distance for each [`CopperKind`].
type ByKind = [Nm; CopperKind::COUNT];
/// The clearances between each two kinds of copper.
pub(crate) type Gaps = [ByKind; CopperKind::COUNT];

/// Distances that hold for all nets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Minimums {
    /// Between two holes of one net, and between any other two.
    pub between_own_holes: Nm,
    pub between_holes: Nm,
    /// From a via's hole to each kind of copper of other nets.
    pub from_via_hole: ByKind,
}

impl Default for Minimums {
    fn default() -> Self {
        Self {
            between_own_holes: HOLE_GAP,
            between_holes: HOLE_GAP,
            from_via_hole: [0; CopperKind::COUNT],
        }
    }
}

impl Minimums {
    /// Enough between any two holes.
    pub fn hole_gap(&self) -> Nm {
        self.between_holes.max(self.between_own_holes)
    }
}

/// The rules that a group of nets share.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    pub width: Nm,
    /// No wire may be narrower, whatever its excuse.
    pub least_width: Nm,
    pub clearance: Gaps,
    pub from_obstacle: ByKind,
    pub from_edge: ByKind,
    pub via: Option<ViaTypeId>,
    /// Where its wires may run.
    pub layers: LayerSet,
}

impl Class {
    pub fn wire_clearance(&self) -> Nm {
        self.clearance[CopperKind::Wire as usize][CopperKind::Wire as usize]
    }

    pub fn wire_edge_clearance(&self) -> Nm {
        self.from_edge[CopperKind::Wire as usize]
    }

    /// The distance between the centre lines of two wires that lie as close as they may.
    pub fn pitch(&self) -> Nm {
        self.width + self.wire_clearance()
    }

    /// A micrometre on boards, and less where wires are as fine as a chip's.
    pub(super) fn tolerance(&self) -> Nm {
        (self.width / TOLERANCES_PER_WIDTH).clamp(1, MICRON)
    }

    /// The least gap that counts as not touching.
    pub(super) fn least_gap(&self) -> Nm {
        TOLERANCES_PER_GAP * self.tolerance()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ViaType {
    pub name: String,
    /// Centred on the origin, the same on every layer.
    pub shape: Shape,
    pub layers: LayerSet,
    pub drill: Option<Nm>,
}

impl ViaType {
    pub fn radius(&self) -> Nm {
        self.shape.reach_from(Point::default()).ceil() as Nm
    }
}
