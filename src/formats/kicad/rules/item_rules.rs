//! The rules that the readers of items need and that the design's classes do not hold.

use std::collections::BTreeMap;

use crate::design::NetId;
use crate::geometry::Nm;

pub(in crate::formats::kicad) struct ItemRules {
    pub least_clearance: Nm,
    pub from_plated_hole: Nm,
    pub from_unplated_hole: Nm,
    pub from_mask_opening: Nm,
    /// What custom rules demand for texts, for drawings, and for the copper of unplated pads.
    pub from_text: Nm,
    pub from_drawing: Nm,
    pub from_unplated_pad: Nm,
    /// The project's text variables.
    pub variables: BTreeMap<String, String>,
    pub min_spokes: usize,
    /// For each class, the widest clearance that a custom rule gives its pours beyond that of its
    /// wires.
    pub pour_clearances: Vec<Nm>,
    /// The nets that have a length or skew rule.
    pub length_bound: Vec<NetId>,
}
