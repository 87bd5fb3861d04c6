//! Net classes, minimum sizes and custom rules, combined into the design's classes.

mod classes;
mod condition;
mod custom;
mod files;
mod grammar;
mod legacy;
mod pattern;
mod project;
mod rulebook;
mod settings;

use std::collections::BTreeMap;

use super::version;
use crate::design::{Design, LayerSet, NetId, ViaType, ViaTypeId};
use crate::formats::sexpr::List;
use crate::formats::{Flaw, ReadError};
use crate::geometry::{Nm, Point, Shape};
pub(in crate::formats) use files::RuleFiles;
use files::{CUSTOM_RULES, PROJECT};
use rulebook::Rulebook;
use settings::Settings;

/// What the readers of items need of the rules, beyond the design's classes.
pub(super) struct Rules {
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
    /// For each class, the widest clearance that a rule gives its pours and not its wires.
    pub pour_clearances: Vec<Nm>,
    /// The nets that a rule ties to a length.
    pub length_bound: Vec<NetId>,
}

impl Rules {
    /// Gives `design`, which has its layers and nets, its classes.
    pub fn read(
        root: &List,
        version: u32,
        files: &RuleFiles,
        design: &mut Design,
        in_board: impl Fn(Flaw) -> ReadError,
    ) -> Result<Self, ReadError> {
        let settings = if root.find("net_class").is_some() {
            legacy::read(root).map_err(&in_board)?
        } else if let Some(settings) =
            files.read(PROJECT, |content| project::read(content, version))?
        {
            settings
        } else {
            let settings = Settings::usual(version);
            design.warnings.push(format!(
                "there is no .{PROJECT} beside the board, or it is empty, so these rules are used: {settings}"
            ));
            settings
        };
        let custom = files.read(CUSTOM_RULES, |content| custom::read(content, design))?;
        let custom = custom.unwrap_or_default();
        let book = Rulebook::new(&settings, &custom, version >= version::NINE, design)
            .map_err(in_board)?;
        Ok(classes::apply(&book, design))
    }
}

/// The type of a round via, which is added if it is new.
pub(super) fn via_type(
    design: &mut Design,
    diameter: Nm,
    drill: Nm,
    layers: LayerSet,
) -> ViaTypeId {
    let via = ViaType {
        name: String::new(),
        shape: Shape::circle(Point::default(), diameter),
        layers,
        drill: Some(drill),
    };
    let known = design.via_types.iter().position(|known| *known == via);
    ViaTypeId::new(known.unwrap_or_else(|| {
        design.via_types.push(via);
        design.via_types.len() - 1
    }))
}
