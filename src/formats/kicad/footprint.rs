//! Reads footprints. KiCad stores one on the back side already mirrored.

use super::contacts::{add_finger_gaps, is_contact};
use super::context::{Context, Parent};
use super::drawing::Drawing;
use super::exposed::mark_exposed_pads;
use super::graphic::{read_artwork, read_graphic};
use super::layers::is_on;
use super::pad::read_pad;
use super::syntax::{placement, property};
use super::ties::{Numbered, add_jumpers, add_net_ties};
use crate::design::Component;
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

pub(super) fn read_footprint<'a>(
    context: &mut Context<'a>,
    item: &'a List<'a>,
) -> Result<(), ParseError> {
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
    let (mut outline, mut numbered, mut contacts) = (Vec::new(), Numbered::default(), Vec::new());
    let index = context.items.footprints.len();
    context.items.footprints.push(item);
    for inner in &item.lists {
        if inner.is("pad") {
            if let Some(pad) = read_pad(context, inner, &parent)? {
                numbered.entry(inner.name()?).or_default().push(pad);
                contacts.extend(is_contact(inner).then_some(pad));
            }
        } else if is_on(inner, "F.SilkS") || is_on(inner, "B.SilkS") {
            // Silkscreen is only drawn, so an error in it is ignored.
            if let Ok(Some(drawing)) = Drawing::read(inner, &parent.place) {
                context.budget.count_drawing(inner, drawing.points.len())?;
                outline.push(drawing.points);
            }
            read_artwork(context, inner, &parent)?;
        } else {
            read_graphic(context, inner, &parent)?;
        }
        context.items.record(inner, Some(index), &context.design);
        context.check_limits(inner)?;
    }
    let design = &mut context.design;
    add_jumpers(item, &numbered, design);
    add_net_ties(
        item,
        &numbered,
        &context.items.tags.obstacles[first_obstacle..],
        design,
    )?;
    add_finger_gaps(&contacts, &parent.reference, &parent.place, design);
    mark_exposed_pads(&mut design.pads[first_pad..]);

    design.components.push(Component::new(
        parent.reference,
        parent.place.offset,
        outline,
        &design.pads,
        first_pad,
    ));
    Ok(())
}
