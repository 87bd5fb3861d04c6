//! Pads and their holes.

use super::context::{Context, Parent};
use super::layers::{copper_named, copper_of};
use super::mask::add_pad_opening;
use super::pad_shape::shapes;
use super::syntax::{coordinate, number, placement_in, point, setting, shown};
use super::version;
use crate::design::{
    LayerSet, NetId, Obstacle, ObstacleKind, Pad, PadConnection, PadId, PourOverrides,
};
use crate::formats::error::ParseError;
use crate::formats::limits::warn;
use crate::formats::sexpr::{Atom, List};
use crate::geometry::{Nm, Point, Shape, Transform};

pub(super) fn read_pad(
    context: &mut Context,
    item: &List,
    parent: &Parent,
) -> Result<(), ParseError> {
    let place = placement_in(item, &parent.place)?;
    let (kind, form) = (item.atom(1, "a type")?, item.atom(2, "a shape")?);
    let mut copper = pad_copper(context, item, form, &place)?;
    let is_drilled = kind.is("thru_hole") || kind.is("np_thru_hole");
    let hole = read_hole(item.section("drill"))?
        .filter(|_| is_drilled)
        .map(|hole| hole.moved(&place));
    let own_clearance = setting(item, "clearance")?.or(setting(parent.inherited, "clearance")?);
    let clearance = own_clearance.map(|own| own.max(context.rules.least_clearance));
    let name = format!("{}.{}", parent.reference, item.atom(0, "a name")?.text);
    if let Some(loss) = net_problem(context, item, copper.is_empty()) {
        warn(&mut context.design, || {
            format!("pad {name} is not routed: {loss}")
        });
    }
    if kind.is("np_thru_hole") || copper.is_empty() {
        add_unplated_hole(context, &parent.reference, copper, hole, clearance);
        return Ok(());
    }
    let net = context.nets.of(item);
    let usual = context.design.class_of(net).wire_clearance();
    add_pad_opening(context, item, parent, &copper, clearance.unwrap_or(usual))?;
    if hole.is_none() {
        keep_top_side(context, &mut copper, &name, net);
    }
    let pad = Pad {
        name,
        at: place.offset,
        is_surface: hole.is_none(),
        drill: hole.as_ref().map(|hole| 2 * hole.radius),
        slot: hole
            .iter()
            .flat_map(Shape::edges)
            .next()
            .map_or(Point::default(), |line| line.b - place.offset),
        clearance,
        pour_overrides: read_relief(item, form, parent.inherited, hole.is_some(), place.degrees)?,
        copper,
        ..Pad::default()
    };
    if let Some(hole) = hole {
        add_plated_hole(context, &pad, hole, net);
    }
    let design = &mut context.design;
    design.pads.push(pad);
    if let Some(net) = net {
        design.join_pad_to_net(PadId::new(design.pads.len() - 1), net);
    }
    Ok(())
}

/// Why a pad that names a net cannot join it. `None` if it can, or is meant to have no copper, like
/// a paste pad.
fn net_problem(context: &Context, pad: &List, lacks_copper: bool) -> Option<String> {
    let net = pad
        .value("net")
        .filter(|net| !["", "0"].contains(&&*net.text))?;
    if context.nets.of(pad).is_none() {
        return Some(format!("the board has no net {}", net.text));
    }
    let is_technical = |name: &str| name.contains('.') && !name.to_lowercase().ends_with(".cu");
    let mut layers = pad.section("layers").atoms.iter().filter(|_| lacks_copper);
    let unknown = layers.find(|layer| !is_technical(&layer.text))?;
    Some(format!("the board has no copper layer `{}`", unknown.text))
}

/// Adds the hole as an obstacle on the layers where the annular ring is narrower than the hole
/// clearance.
fn add_plated_hole(context: &mut Context, pad: &Pad, hole: Shape, net: Option<NetId>) {
    let (design, clearance) = (&mut context.design, context.rules.from_plated_hole);
    let ring = |shape: &Shape| {
        hole.edges()
            .flat_map(|line| [line.a, line.b])
            .map(|end| shape.depth(end) as Nm - hole.radius)
            .min()
    };
    let covering = pad
        .copper
        .iter()
        .filter(|(_, shape)| ring(shape) >= Some(clearance));
    let bare = covering.fold(design.all_layers(), |bare, (layers, _)| {
        bare.without(*layers)
    });
    if !bare.is_empty() {
        let obstacle = Obstacle::new(
            ObstacleKind::Hole,
            format!("the hole of {}", pad.name),
            hole,
            bare,
        );
        design.obstacles.push(Obstacle {
            open_to: Vec::from_iter(net),
            clearance,
            ..obstacle
        });
    }
}

/// Keeps only the top layer of a pad without a hole. Nothing connects its other layers, so they
/// become obstacles that its net may touch.
fn keep_top_side(
    context: &mut Context,
    copper: &mut Vec<(LayerSet, Shape)>,
    name: &str,
    net: Option<NetId>,
) {
    let top = LayerSet::from_iter(copper.iter().flat_map(|(layers, _)| layers.iter()).min());
    for (layers, shape) in copper.iter_mut().filter(|(layers, _)| *layers != top) {
        let rest = Obstacle::new(
            ObstacleKind::Copper,
            format!("pad {name}"),
            shape.clone(),
            layers.without(top),
        );
        context.design.obstacles.push(Obstacle {
            open_to: Vec::from_iter(net),
            ..rest
        });
        *layers = layers.and(top);
    }
    copper.retain(|(layers, _)| !layers.is_empty());
}

/// The pad's copper on each layer. From KiCad 9, inner and back layers may have their own shapes.
fn pad_copper(
    context: &Context,
    item: &List,
    form: &Atom,
    place: &Transform,
) -> Result<Vec<(LayerSet, Shape)>, ParseError> {
    let mut rest = copper_of(item, &context.design);
    let mut stack = Vec::new();
    for list in item.section("padstack").all("layer") {
        let layers = copper_named(list.name()?, &context.design).and(rest);
        rest = rest.without(layers);
        stack.push((
            layers,
            list,
            list.value("shape").unwrap_or(form),
            list.find("offset"),
        ));
    }
    stack.insert(0, (rest, item, form, item.section("drill").find("offset")));
    let mut copper = Vec::new();
    for (layers, list, form, offset) in stack.into_iter().filter(|(layers, ..)| !layers.is_empty())
    {
        let offset = place.apply(offset.map_or(Ok(Point::default()), point)?);
        let place = Transform { offset, ..*place };
        copper.extend(
            shapes(list, form)?
                .iter()
                .map(|shape| (layers, shape.moved(&place))),
        );
    }
    Ok(copper)
}

/// Adds the hole as an obstacle on every layer, and also any copper that reaches beyond it.
fn add_unplated_hole(
    context: &mut Context,
    reference: &str,
    copper: Vec<(LayerSet, Shape)>,
    hole: Option<Shape>,
    own_clearance: Option<Nm>,
) {
    let (design, Some(hole)) = (&mut context.design, hole) else {
        return;
    };
    let name = format!(
        "the hole of {reference} at {}",
        shown(hole.bounds().centre())
    );
    let (class, own) = (design.class_of(None), own_clearance.unwrap_or(0));
    let is_milled =
        context.metadata.version >= version::SEVEN && hole.edges().any(|line| line.a != line.b);
    let clearance = context.rules.from_unplated_hole.max(own).max(if is_milled {
        class.wire_edge_clearance()
    } else {
        0
    });
    for (layers, shape) in copper {
        if !shape.ring().is_empty() || !hole.bounds().grown(1).encloses(shape.bounds()) {
            design.obstacles.push(Obstacle {
                clearance: own.max(context.rules.from_unplated_pad),
                ..Obstacle::new(ObstacleKind::Copper, name.clone(), shape, layers)
            });
        }
    }
    design.obstacles.push(Obstacle {
        clearance,
        ..Obstacle::new(ObstacleKind::Hole, name, hole, design.all_layers())
    });
}

/// Reads `(drill [oval] WIDTH [HEIGHT])`.
fn read_hole(drill: &List) -> Result<Option<Shape>, ParseError> {
    let numbers = drill.atoms.iter().filter(|atom| !atom.is("oval"));
    let sides = numbers.map(coordinate).collect::<Result<Vec<_>, _>>()?;
    let sides = sides
        .first()
        .zip(sides.last())
        .filter(|(width, height)| **width > 0 && **height > 0);
    Ok(sides.map(|(&width, &height)| Shape::oval(Point::default(), width, height)))
}

fn read_relief(
    pad: &List,
    form: &Atom,
    footprint: &List,
    is_drilled: bool,
    degrees: f64,
) -> Result<PourOverrides, ParseError> {
    let inherited = |keyword| Ok(setting(pad, keyword)?.or(setting(footprint, keyword)?));
    // Mode 3 is "thermal reliefs for plated holes only".
    let connection = match pad
        .value("zone_connect")
        .or(footprint.value("zone_connect"))
        .map(|atom| atom.text.as_ref())
    {
        Some("0") => Some(PadConnection::Isolated),
        Some("1") => Some(PadConnection::Thermal),
        Some("3") if is_drilled => Some(PadConnection::Thermal),
        Some("2" | "3") => Some(PadConnection::Solid),
        _ => None,
    };
    let usual_angle = if form.is("circle") { 45.0 } else { 0.0 };
    Ok(PourOverrides {
        connection,
        thermal_gap: inherited("thermal_gap")?,
        spoke_width: setting(pad, "thermal_bridge_width")?.or(inherited("thermal_width")?),
        degrees: Some(degrees + number(pad, "thermal_bridge_angle")?.unwrap_or(usual_angle)),
        is_hull: pad.section("options").has("clearance", "convexhull"),
    })
}
