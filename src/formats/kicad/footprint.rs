//! Reads footprints. KiCad stores one on the back side already mirrored.

use super::context::{Context, Parent};
use super::drawing::Drawing;
use super::graphic::read_graphic;
use super::layers::is_on;
use super::pad::read_pad;
use super::syntax::{placement, property};
use crate::design::{Component, NetId, ObstacleKind};
use crate::formats::error::ParseError;
use crate::formats::limits::check_name;
use crate::formats::sexpr::List;

const INHERITED: [&str; 6] = [
    "attr",
    "clearance",
    "solder_mask_margin",
    "thermal_gap",
    "thermal_width",
    "zone_connect",
];

pub(super) fn read_footprint(context: &mut Context, item: &List) -> Result<(), ParseError> {
    if let Some(transform) = item.find("transform") {
        return Err(transform.error("footprints that are placed by `transform` come from a newer KiCad than netloom can read"));
    }
    let reference = property(item, "reference").unwrap_or("?").to_owned();
    check_name(&reference).map_err(|why| item.error(why))?;
    let parent = Parent {
        item,
        inherited: &item.excerpt(&INHERITED),
        reference,
        place: placement(item)?,
    };
    let (first_pad, first_obstacle) = (context.design.pads.len(), context.design.obstacles.len());
    let mut outline = Vec::new();
    for inner in &item.lists {
        if inner.is("pad") {
            read_pad(context, inner, &parent)?;
        } else if is_on(inner, "F.SilkS") || is_on(inner, "B.SilkS") {
            // Silkscreen blocks nothing, so an error in it is ignored.
            if let Ok(Some(drawing)) = Drawing::read(inner, &parent.place) {
                context.budget.count_drawing(inner, drawing.points.len())?;
                outline.push(drawing.points);
            }
        } else {
            read_graphic(context, inner, &parent)?;
        }
        context.check_limits(inner)?;
    }
    let design = &mut context.design;
    let pads = &design.pads[first_pad..];
    // The copper drawings of a net tie may touch the nets of its pads.
    let is_tie = is_net_tie(item);
    for obstacle in &mut design.obstacles[first_obstacle..] {
        if obstacle.kind == ObstacleKind::Copper && is_tie {
            let mut nets: Vec<NetId> = pads.iter().filter_map(|pad| pad.net).collect();
            nets.sort_unstable();
            nets.dedup();
            obstacle.open_to = nets;
        }
    }
    design.components.push(Component::new(
        parent.reference,
        parent.place.offset,
        outline,
        pads,
    ));
    Ok(())
}

fn is_net_tie(footprint: &List) -> bool {
    let is_tagged = footprint
        .value("tags")
        .is_some_and(|tags| tags.text.starts_with("net tie"));
    is_tagged || footprint.value("net_tie_pad_groups").is_some()
}
