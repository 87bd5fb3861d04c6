//! What LEF and DEF fix for a chip: the rules of each mask, the tracks, the vias and the placed cells.

mod antenna;
mod cells;
mod mask;
mod rules;

use rustc_hash::FxHashMap;

pub(crate) use cells::{CellPin, CellRect, Cells, Instance, Master, PinUse};
pub(crate) use mask::{LayerRect, Mask};
pub(crate) use rules::{
    AdjacentCuts, Enclosure, LineEnd, MaskRules, MinCuts, MinStep, Turn, WideSpacing,
};

use super::ids::{LayerId, NetId, ViaTypeId};
use super::layer::LayerSet;
use crate::geometry::{Axis, Nm, Point};

#[derive(Debug, Default)]
pub(crate) struct Process {
    /// The name of the DEF file, for messages.
    pub file: String,
    /// The rules of each [`Mask`].
    pub rules: Vec<MaskRules>,
    /// For each layer, the x of its vertical tracks and the y of its horizontal ones, in order.
    pub tracks: Vec<[Vec<Nm>; 2]>,
    /// The rectangles of each via type of the design.
    pub vias: Vec<ViaRects>,
    /// For each pad, whether the power grid feeds it. Such pads of one net count as joined.
    pub is_supply: Vec<bool>,
    pub cells: Cells,
    /// The layers of local interconnect, whose resistance is too high for wires.
    pub local_layers: LayerSet,
    /// The non-default rules that nets have, without repeats, and the index of each such net's rule.
    pub nondefault_rules: Vec<NonDefaultRule>,
    pub rule_of_net: FxHashMap<NetId, usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct ViaRects {
    /// Relative to the via's position.
    pub rects: Vec<LayerRect>,
    /// The router prefers vias of low rank. `None` if it may not use this one.
    pub rank: Option<u8>,
}

/// The wider wires, larger spacings and other vias of a net such as a clock.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NonDefaultRule {
    /// For each layer: the width of its wires, and their spacing to other nets, or zero.
    pub widths: Vec<Nm>,
    pub spacings: Vec<Nm>,
    /// For each layer, the fewest cuts of a via to the next.
    pub min_cuts: Vec<usize>,
    pub vias: Vec<ViaTypeId>,
    /// Whether the spacings are a rule of the process, and not only the designer's wish.
    pub is_hard: bool,
}

impl Process {
    pub fn rules(&self, mask: Mask) -> &MaskRules {
        &self.rules[mask.index()]
    }

    pub fn width(&self, layer: LayerId) -> Nm {
        self.rules(Mask::metal(layer)).width
    }

    /// Whether a via that is legal by itself can break a rule on wide metal.
    pub fn has_rules_for_wide_vias(&self) -> bool {
        self.rules.iter().any(|rules| {
            !rules.min_cuts.is_empty()
                || rules.enclosures.iter().flatten().any(|rule| rule.width > 0)
        })
    }

    pub fn nondefault_rule(&self, net: NetId) -> Option<&NonDefaultRule> {
        Some(&self.nondefault_rules[*self.rule_of_net.get(&net)?])
    }

    pub fn tracks_mut(&mut self, layer: LayerId, direction: Axis) -> &mut Vec<Nm> {
        let [vertical, horizontal] = &mut self.tracks[layer.index()];
        match direction {
            Axis::Vertical => vertical,
            Axis::Horizontal => horizontal,
        }
    }

    pub fn via_rects(&self, kind: ViaTypeId, at: Point) -> impl Iterator<Item = LayerRect> + Clone {
        let rects = self.vias[kind.index()].rects.iter();
        rects.map(move |&(mask, rect)| (mask, rect.shifted(at)))
    }
}
