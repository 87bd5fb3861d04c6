//! The tracks, arcs and vias that a board already has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::drawing::arc;
use super::layers::copper_of;
use super::syntax::{coordinate, field, has_flag, length, point_of, setting};
use super::via_type::via_type;
use crate::design::{LayerId, Origin, Via, Wire};
use crate::formats::error::ParseError;
use crate::formats::sexpr::List;
use crate::geometry::Nm;

/// The approximation error for an arc track. KiCad's DRC tolerates this much.
const ARC_ERROR: Nm = 400;
/// The bit of `status` by which KiCad 4 and 5 lock an item.
const LOCKED_STATUS: u32 = 0x4_0000;

pub(super) fn read_track(context: &mut Context, item: &List) -> Result<(), ParseError> {
    // A track without solder mask lists the mask layer too, after its copper layer.
    let name = field(item, "layers")
        .or_else(|_| field(item, "layer"))?
        .atom(0, "a name")?;
    let unknown = || name.error(context.design.no_layer(&name.text));
    let wire = Wire {
        net: context.nets.of(item),
        layer: context.design.layer_named(&name.text).ok_or_else(unknown)?,
        width: size(item, "width")?,
        points: match item.is("arc") {
            true => arc(item, ARC_ERROR)?,
            false => vec![point_of(item, "start")?, point_of(item, "end")?],
        },
        origin: read_origin(context, item),
    };
    context.design.wiring.wires.push(wire);
    Ok(())
}

pub(super) fn read_via(context: &mut Context, item: &List) -> Result<(), ParseError> {
    let (net, origin) = (context.nets.of(item), read_origin(context, item));
    let design = &mut context.design;
    let ends = copper_of(item, design);
    let is_partial = ["blind", "buried", "micro"]
        .iter()
        .any(|kind| has_flag(item, kind));
    let layers = match ends
        .iter()
        .next()
        .zip(ends.iter().last())
        .filter(|_| is_partial)
    {
        Some((top, bottom)) => (top.index()..=bottom.index()).map(LayerId::new).collect(),
        None => design.all_layers(),
    };
    let mut diameter = size(item, "size")?;
    for layer in item.section("padstack").all("layer") {
        diameter = diameter.max(length(layer, "size")?.unwrap_or(0));
    }
    let of_class = || design.via_types[design.class_of(net).via?].drill;
    let drill = setting(item, "drill")?
        .or_else(of_class)
        .unwrap_or(diameter / 2);
    let kind = via_type(design, diameter, drill.min(diameter), layers);
    design.wiring.vias.push(Via {
        net,
        kind,
        at: point_of(item, "at")?,
        origin,
    });
    Ok(())
}

fn read_origin(context: &mut Context, item: &List) -> Origin {
    context.metadata.wiring.push(item.span.clone());
    let status = item
        .value("status")
        .and_then(|atom| u32::from_str_radix(&atom.text, 16).ok());
    let locked = has_flag(item, "locked")
        || identifier(item).is_some_and(|id| context.locked_members.contains(id))
        || status.is_some_and(|status| status & LOCKED_STATUS != 0);
    Origin::Input {
        mark: item.span.start,
        locked,
    }
}

fn size(item: &List, keyword: &'static str) -> Result<Nm, ParseError> {
    Ok(coordinate(field(item, keyword)?.atom(0, "a number")?)?.abs())
}

fn identifier<'a>(item: &'a List<'a>) -> Option<&'a str> {
    let id = ["uuid", "tstamp", "id"]
        .into_iter()
        .find_map(|keyword| item.value(keyword))?;
    Some(&id.text)
}

/// The identifiers of all items in locked groups, including those in nested groups.
pub(super) fn locked_members<'a>(root: &'a List<'a>) -> FxHashSet<&'a str> {
    let by_id: FxHashMap<_, _> = root
        .all("group")
        .filter_map(|group| Some((identifier(group)?, group)))
        .collect();
    let mut groups: Vec<&List> = root
        .all("group")
        .filter(|group| has_flag(group, "locked"))
        .collect();
    let mut locked = FxHashSet::default();
    while let Some(group) = groups.pop() {
        let members = group
            .section("members")
            .atoms
            .iter()
            .map(|atom| atom.text.as_ref());
        groups.extend(
            members
                .filter(|id| locked.insert(*id))
                .filter_map(|id| by_id.get(id)),
        );
    }
    locked
}
