//! Reads drawings, texts and other items that are on copper or on the board edge.

use super::boxed::bounding_box;
use super::context::{Context, Parent};
use super::drawing::Drawing;
use super::layers::{copper_of, copper_under, is_on, sides_of};
use super::lettering::Lettering;
use super::mask::{item_margins, read_drawn_opening};
use super::outline::add_edge;
use super::syntax::{kind_of, shown};
use super::text::read_text;
use super::zone::read_zone;
use crate::design::{
    LayerSet, NetId, Obstacle, ObstacleKind, Pad, PadConnection, PadId, PourOverrides,
};
use crate::formats::error::ParseError;
use crate::formats::sexpr::List;
use crate::geometry::{MM, Nm};

/// Items that name a copper layer and put nothing on it.
const WITHOUT_COPPER: [&str; 6] = [
    "generated",
    "group",
    "image",
    "point",
    "setup",
    "private_layers",
];
/// On `Edge.Cuts` or `Margin`, these items do not block wires, but pours keep away from them.
const NO_EDGES: [&str; 5] = ["dimension", "target", "text", "text_box", "property"];

/// The layers of each side that a via's hole passes, as far as KiCad's physical clearances go.
pub(super) const ARTWORK: [&str; 6] = ["SilkS", "Mask", "Paste", "Adhes", "CrtYd", "Fab"];
/// KiCad keeps everything this far from a barcode, so that it can be scanned.
const BARCODE_CLEARANCE: Nm = MM;

pub(super) fn read_graphic(
    context: &mut Context,
    item: &List,
    parent: &Parent,
) -> Result<(), ParseError> {
    let (copper, kind) = (copper_of(item, &context.design), kind_of(item));
    if WITHOUT_COPPER.contains(&kind.as_str()) {
        return Ok(());
    }
    let is_cut = is_on(item, "Edge.Cuts");
    let is_on_edge = is_cut || is_on(item, "Margin");
    if let Some(net) = context.nets.of(item).filter(|_| !copper.is_empty())
        && let Some(drawing) = Drawing::read(item, &parent.place)?
    {
        return add_as_pad(context, item, parent, &drawing, net);
    }
    read_drawn_opening(context, item, parent)?;
    let layers = if is_on_edge {
        context.design.all_layers()
    } else {
        copper
    };
    if layers.is_empty() {
        return read_artwork(context, item, parent);
    } else if kind == "zone" {
        return read_zone(context, item, parent);
    } else if is_cut && let Some(drawing) = Drawing::read(item, &parent.place)? {
        context.edges.push(drawing);
        return Ok(());
    }
    let (Lettering { lines, block }, is_box) = read_shapes(context, item, parent)?;
    if is_on_edge && !NO_EDGES.contains(&kind.as_str()) {
        add_edge(&mut context.design, lines);
        return Ok(());
    }
    let (what, obstacle_kind) = match is_box {
        true => (kind.as_str(), ObstacleKind::Text),
        false => ("drawing", ObstacleKind::Copper),
    };
    let lines = lines.into_iter().map(|line| (line, !is_on_edge));
    for (shape, bars) in lines.chain(block.map(|block| (block, false))) {
        let name = format!("the copper {what} at {}", shown(shape.bounds().centre()));
        context.design.obstacles.push(Obstacle {
            bars_wires: bars,
            bars_vias: bars,
            clearance: own_clearance(&kind),
            ..Obstacle::new(obstacle_kind, name, shape, layers)
        });
    }
    Ok(())
}

/// The shapes of `item`, and whether they are only boxes round it.
fn read_shapes(
    context: &mut Context,
    item: &List,
    parent: &Parent,
) -> Result<(Lettering, bool), ParseError> {
    Ok(
        match (Drawing::read(item, &parent.place)?, kind_of(item).as_str()) {
            (Some(drawing), _) => (
                Lettering {
                    lines: drawing.shapes(),
                    block: None,
                },
                false,
            ),
            (None, "text" | "property") => (read_text(context, item, parent)?, true),
            (None, kind) => (bounding_box(context, item, parent, kind)?, true),
        },
    )
}

fn own_clearance(kind: &str) -> Nm {
    if kind == "barcode" {
        BARCODE_CLEARANCE
    } else {
        0
    }
}

/// Adds an item that is not copper, if a rule may keep vias away from it.
pub(super) fn read_artwork(
    context: &mut Context,
    item: &List,
    parent: &Parent,
) -> Result<(), ParseError> {
    let kind = kind_of(item);
    let clearance = own_clearance(&kind);
    if clearance == 0 && !context.rules.has_physical_rules || kind == "zone" {
        return Ok(());
    }
    let under = ARTWORK.map(|name| copper_under(sides_of(item, name), &context.design));
    let layers = under.into_iter().fold(LayerSet::default(), LayerSet::or);
    if layers.is_empty() {
        return Ok(());
    }
    let (shapes, is_box) = read_shapes(context, item, parent)?;
    for shape in shapes.lines {
        let name = format!("the printed {kind} at {}", shown(shape.bounds().centre()));
        context.design.obstacles.push(Obstacle {
            bars_wires: false,
            clearance,
            ..Obstacle::new(ObstacleKind::Artwork { is_box }, name, shape, layers)
        });
    }
    Ok(())
}

/// Adds a copper drawing that has a net. Like a pad, it must be connected.
fn add_as_pad(
    context: &mut Context,
    item: &List,
    parent: &Parent,
    drawing: &Drawing,
    net: NetId,
) -> Result<(), ParseError> {
    let (layers, shapes) = (copper_of(item, &context.design), drawing.shapes());
    let Some(at) = shapes.first().map(|shape| shape.inner_point()) else {
        return Ok(());
    };
    let pad = Pad {
        name: format!("drawing@{}", shown(at)),
        at,
        copper: shapes.into_iter().map(|shape| (layers, shape)).collect(),
        is_drawing: true,
        is_surface: true,
        takes_vias: true,
        mask_margins: item_margins(context, item, parent, true)?,
        pour_overrides: PourOverrides {
            connection: Some(PadConnection::Solid),
            ..PourOverrides::default()
        },
        ..Pad::default()
    };
    let design = &mut context.design;
    design.pads.push(pad);
    design.join_pad_to_net(PadId::new(design.pads.len() - 1), net);
    Ok(())
}
