//! Things that new copper must stay away from, other than pads, wiring and the outline.

use super::ids::NetId;
use super::layer::LayerSet;
use crate::geometry::{Nm, Shape};

#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    pub name: String,
    pub shape: Shape,
    pub layers: LayerSet,
    pub bars_wires: bool,
    pub bars_vias: bool,
    pub kind: ObstacleKind,
    /// Its local clearance. The rule for its kind applies as well.
    pub clearance: Nm,
    /// The nets that may touch it.
    pub open_to: Vec<NetId>,
}

/// The kind decides which rule gives the clearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ObstacleKind {
    /// A keepout in a format that cannot tell it from a hole or a cut-out.
    Keepout,
    /// A keepout that is known to be neither a hole nor a cut-out.
    RuleArea { bars_pours: bool },
    /// A drawing on a copper layer.
    Copper,
    /// The bounding box of a text on a copper layer. The copper fills only part of it.
    Text,
    /// A gap in the solder mask. Pours may lie under it.
    MaskOpening,
    /// A cut-out, or a line that counts as an edge.
    Edge,
    /// A drilled hole.
    Hole,
}

impl Obstacle {
    /// An obstacle to the wires and vias of all nets.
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
