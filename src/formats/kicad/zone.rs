//! Zones: rule areas and copper pours.

use super::context::Context;
use super::drawing::corners;
use super::layers::copper_of;
use super::syntax::{has_word, length, number, shown};
use crate::design::{Obstacle, ObstacleKind, PadConnection, Pour};
use crate::formats::error::ParseError;
use crate::formats::sexpr::List;
use crate::geometry::{Nm, Point, Shape, cut_window, ring_area, ring_has_area};

/// Reads a zone. It is stored in board coordinates, even inside a footprint.
pub(super) fn read_zone(context: &mut Context, item: &List) -> Result<(), ParseError> {
    let (layers, fill) = (copper_of(item, &context.design), item.section("fill"));
    let mut rings = item.all("polygon").map(corners);
    let Some(mut outline) = rings
        .next()
        .transpose()?
        .filter(|ring| !layers.is_empty() && ring_has_area(ring))
    else {
        return Ok(());
    };
    if let Some(style) = fill
        .value("smoothing")
        .filter(|style| !style.is("none") && item.find("keepout").is_none())
    {
        outline = cut_corners(
            outline,
            length(fill, "radius")?.unwrap_or(0),
            style.is("fillet"),
        );
    }
    context.check_limits(item)?;
    for window in rings {
        cut_window(&mut outline, &window?);
    }
    if let Some(bans) = item.find("keepout") {
        let (shape, bars) = (Shape::polygon(outline, 0), |what| {
            bans.has(what, "not_allowed")
        });
        let name = format!("the rule area at {}", shown(shape.bounds().centre()));
        let area = Obstacle::new(
            ObstacleKind::RuleArea {
                bars_pours: bars("copperpour"),
            },
            name,
            shape,
            layers,
        );
        if bars("tracks") || bars("vias") || bars("copperpour") {
            context.design.obstacles.push(Obstacle {
                bars_wires: bars("tracks"),
                bars_vias: bars("vias"),
                ..area
            });
        }
        return Ok(());
    }
    let stored = item.all("filled_polygon").chain(item.all("fill_segments"));
    context
        .metadata
        .fills
        .extend(stored.map(|list| list.span.clone()));

    let pads = item.section("connect_pads");
    let [surface_connection, through_connection] = match () {
        _ if has_word(pads, "yes") => [PadConnection::Solid; 2],
        _ if has_word(pads, "no") => [PadConnection::Isolated; 2],
        _ if has_word(pads, "thru_hole_only") => [PadConnection::Solid, PadConnection::Thermal],
        _ => [PadConnection::Thermal; 2],
    };
    let net = context.nets.of(item);
    let of_rules = net.map_or(0, |net| {
        context.rules.pour_clearances[context.design.nets[net].class.index()]
    });
    let is_relied_on = !fill.has("mode", "hatch") && !item.section("attr").mentions("teardrop");
    for layer in layers.iter() {
        let usual = Pour::with_defaults(net, layer, outline.clone());
        context.design.pours.push(Pour {
            priority: number(item, "priority")?.unwrap_or(0.0) as i64,
            clearance: length(pads, "clearance")?
                .unwrap_or(usual.clearance)
                .max(of_rules),
            is_relied_on,
            min_thickness: length(item, "min_thickness")?.unwrap_or(usual.min_thickness),
            surface_connection,
            through_connection,
            thermal_gap: length(fill, "thermal_gap")?.unwrap_or(usual.thermal_gap),
            spoke_width: length(fill, "thermal_bridge_width")?.unwrap_or(usual.spoke_width),
            min_spokes: context.rules.min_spokes,
            ..usual
        });
    }
    Ok(())
}

/// Chamfers the convex corners of `ring` by `size`. A fillet is approximated by the chamfer between
/// its ends, which covers less copper.
fn cut_corners(mut ring: Vec<Point>, size: Nm, is_fillet: bool) -> Vec<Point> {
    ring.dedup();
    let (count, sense) = (ring.len(), ring_area(&ring));
    let cut = |index: usize| {
        let corner = ring[index];
        let neighbours = [count - 1, 1].map(|step| ring[(index + step) % count]);
        let [back, ahead] = neighbours.map(|neighbour| neighbour - corner);
        let angle = ahead.cross(back).abs().atan2(ahead.dot(back));
        let wanted = match (ahead.cross(back) * sense > 0.0, is_fillet) {
            (false, _) => 0.0,
            (true, false) => size as f64,
            (true, true) => size as f64 / (angle / 2.0).tan(),
        };
        let reach = wanted.min(back.length().min(ahead.length()) / 2.0);
        neighbours
            .map(|neighbour| corner.towards(neighbour, reach / corner.distance(neighbour).max(1.0)))
    };
    let mut corners: Vec<Point> = (0..count).flat_map(cut).collect();
    corners.dedup();
    corners
}
