//! Things that new copper must stay away from, other than pads, wiring and the outline.

use super::{LayerSet, NetId};
use crate::geometry::{Nm, Shape};

#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    pub name: String,
    pub shape: Shape,
    pub layers: LayerSet,
    pub bars_wires: bool,
    pub bars_vias: bool,
    pub kind: ObstacleKind,
    /// The least distance from it, beside what its kind demands.
    pub clearance: Nm,
    /// The nets that may touch it.
    pub open_to: Vec<NetId>,
}

/// It decides which rule gives the distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ObstacleKind {
    /// An area of which the format says no more. It may stand for a hole or a cut-out.
    Keepout,
    /// An area that is known to be no more than that.
    RuleArea { bars_pours: bool },
    /// A drawing on a copper layer.
    Copper,
    /// The box round a text on a copper layer. It has room between the letters.
    Text,
    /// A gap in the solder mask. Pours may lie under it.
    MaskOpening,
    /// A cut-out, or a line that counts as an edge.
    Edge,
    /// A drilled hole.
    Hole,
}

impl Obstacle {
    /// It bars the wires and vias of all nets.
    pub fn new(kind: ObstacleKind, name: String, shape: Shape, layers: LayerSet) -> Self {
        Self {
            name,
            shape,
            layers,
            bars_wires: true,
            bars_vias: true,
            kind,
            clearance: 0,
            open_to: Vec::new(),
        }
    }
}
