//! The options' rules, layers and nets, applied to a design.

use crate::design::{CopperKind, Design, LayerSet};
use crate::geometry::round_up_to;
use crate::route::{Options, OptionsError};

pub(super) fn with_rules(input: &Design, options: &Options) -> Result<Design, OptionsError> {
    if [options.width, options.min_width]
        .iter()
        .flatten()
        .any(|width| width.0 == 0)
    {
        return Err(OptionsError("a width must be more than zero".to_owned()));
    }
    let mut design = input.clone();
    design.min_neck_width = options.min_width.map(|width| width.0);
    if options.edge_clearance.is_some() {
        design.edge_margin = 0;
    }
    if options.clearance.is_some() {
        design.class_pair_gaps.clear();
    }
    for class in &mut design.classes {
        if let Some(width) = options.width {
            class.min_width = class.min_width.min(width.0);
            class.width = round_up_to(width.0, design.resolution);
        }
        if let Some(clearance) = options.clearance {
            // Where obstacles have no rule of their own, they have this one.
            if class.from_obstacle == [class.wire_clearance(); CopperKind::COUNT] {
                class.from_obstacle = [clearance.0; CopperKind::COUNT];
            }
            class.clearance = [[clearance.0; CopperKind::COUNT]; CopperKind::COUNT];
        }
        if let Some(clearance) = options.edge_clearance {
            class.from_edge = [clearance.0; CopperKind::COUNT];
        }
    }
    Ok(design)
}

pub(super) fn usable_layers(design: &Design, options: &Options) -> Result<LayerSet, OptionsError> {
    let named = design.layers_named(&options.layers).map_err(OptionsError)?;
    if let Some(power) = named
        .iter()
        .find(|&layer| !design.layers[layer].takes_wires)
    {
        let name = &design.layers[power].name;
        return Err(OptionsError(format!(
            "`{name}` is a power layer, which takes no wires"
        )));
    }
    Ok(if named.is_empty() {
        LayerSet::ALL
    } else {
        named
    })
}

/// For each net, the place of the first of `patterns` that matches it.
pub(super) fn matching(
    patterns: &[String],
    design: &mut Design,
) -> Result<Vec<Option<usize>>, OptionsError> {
    let mut matched = vec![None; design.nets.len()];
    for (place, pattern) in patterns.iter().enumerate() {
        let nets = design.nets_matching(pattern).map_err(OptionsError)?;
        if nets.is_empty() {
            design.warnings.push(format!("no net matches `{pattern}`"));
        }
        for net in nets {
            matched[net.index()].get_or_insert(place);
        }
    }
    Ok(matched)
}
