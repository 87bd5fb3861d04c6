//! What the router needs to know about one net.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::sizes::{SizeStep, Sizes};
use crate::design::{LayerId, LayerSet, PadId};
use crate::fill::FillRegion;
use crate::geometry::{Nm, Point, Shape};
use crate::route::copper::ViaSpec;
use crate::route::cost::model::CostModel;

/// The strip of solder mask between a via and a pad is this fraction of a pitch wide.
const MASK_GAP_DIVISOR: Nm = 4;

pub(crate) struct NetSpec {
    /// Whether the options ask for this net to be routed.
    pub is_chosen: bool,
    /// For each layer, the width of its wires and that of its necks, if it may have any. In regions
    /// that have rules of their own, [`Job::fitted`](super::Job::fitted) turns them into others.
    pub(super) widths: Vec<(Nm, Option<Nm>)>,
    /// Width plus clearance. Most distances in the router are multiples of this.
    pub pitch: Nm,
    /// The layers on which its wires may run.
    pub layers: LayerSet,
    /// Its preferred via, if it can change layers.
    pub via: Option<ViaSpec>,
    pub sizes: Sizes,
    pub has_pour: bool,
    /// The most new vias that it may have.
    pub max_vias: Option<usize>,
    /// The sharpest inner angle between its wires, in degrees.
    pub min_angle: i64,
    pub costs: CostModel,
    /// The pads of each terminal. A terminal is fixed copper that is already connected.
    pub terminals: Vec<Vec<PadId>>,
    pub terminal_of: FxHashMap<PadId, usize>,
    /// The ports of all terminals, terminal by terminal.
    pub ports: Vec<Port>,
    /// The parts of its pours that belong to a terminal, the largest first.
    pub areas: Vec<PourArea>,
    /// Filled on first use by [`Job::steiner_points`](super::Job::steiner_points).
    pub(super) steiner_points: OnceLock<Vec<Point>>,
}

/// A shape at which a new wire can join a terminal: a pad, a via, or a spot on a wire or pour.
pub(crate) struct Port {
    pub terminal: usize,
    /// The point on `shape` that a wire should start from.
    pub at: Point,
    /// The layers on which a wire can leave the port.
    pub layers: LayerSet,
    pub shape: Shape,
    pub pad: Option<PadId>,
    /// For a port on a pour, the pour's layer. If that is not among `layers`, a via leads to it.
    pub pour_layer: Option<LayerId>,
    /// The exact points at which a via suits this pad although no grid may have them, the best first.
    pub via_sites: Vec<Point>,
}

/// A connected part of a pour's fill, in which a path may end anywhere.
pub(crate) struct PourArea {
    pub terminal: usize,
    pub region: FillRegion,
}

impl NetSpec {
    /// The distance that a via keeps from the net's own pads.
    pub fn mask_gap(&self) -> Nm {
        self.pitch / MASK_GAP_DIVISOR
    }

    /// What `via` costs more than the preferred one.
    pub fn via_surcharge(&self, via: ViaSpec) -> Nm {
        let is_smaller = !self.sizes.vias(SizeStep::Class).contains(&via);
        self.costs.via.surcharge(Some(via) != self.via, is_smaller)
    }

    /// The indices of the ports of `terminal`.
    pub fn ports_of(&self, terminal: usize) -> Range<usize> {
        self.ports.partition_point(|port| port.terminal < terminal)
            ..self.ports.partition_point(|port| port.terminal <= terminal)
    }

    /// The ports that are pads.
    pub fn pads(&self) -> impl Iterator<Item = &Port> {
        self.ports.iter().filter(|port| port.pad.is_some())
    }

    pub fn width(&self, layer: LayerId) -> Nm {
        self.widths[layer.index()].0
    }

    pub fn neck(&self, layer: LayerId) -> Option<Nm> {
        self.widths[layer.index()].1
    }

    pub fn has_necks(&self) -> bool {
        self.layers.iter().any(|layer| self.neck(layer).is_some())
    }

    /// The width of a neck, or the full width if the net may have none.
    pub fn narrowest(&self, layer: LayerId) -> Nm {
        self.neck(layer).unwrap_or(self.width(layer))
    }

    /// Whether its wires may fork only in pads. Any fork of three wires has an angle of 90° or less,
    /// and most have one of 45°.
    pub fn forks_only_in_pads(&self) -> bool {
        self.min_angle > 45
    }
}
