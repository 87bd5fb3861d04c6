//! Draws a Steiner instance and its tree.

use svg::Document;
use svg::node::element::{Circle, Group, Path, Rectangle};

use super::canvas::tooltip;
use super::lines::{polylines, stroked};
use super::palette;
use crate::geometry::Point;
use crate::steiner::{SteinerInstance, SteinerTree};

/// The longer side of the instance, and the margin round it, in pixels.
const SIZE: f64 = 960.0;
const MARGIN: f64 = 12.0;
/// In pixels.
const WIRE_WIDTH: f64 = 2.0;
const JUNCTION_RADIUS: f64 = 2.5;
const PIN_RADIUS: f64 = 4.0;
/// With more pins than this, the three sizes above shrink so that neighbours stay apart.
const MANY_PINS: usize = 200;
const CROWDED_SCALE: f64 = 0.6;

/// Draws the pins and obstacles of `instance` as SVG, with `tree` and its junctions. Y runs up.
pub fn render_tree_svg(instance: &SteinerInstance, tree: &SteinerTree) -> String {
    let bounds = instance.bounds();
    let pixel = bounds.long_side().max(1) as f64 / SIZE;
    let [width, height] =
        [bounds.width(), bounds.height()].map(|side| (side as f64 / pixel + 2.0 * MARGIN).ceil());
    let position = |point: Point| Point::new(point.x - bounds.min.x, bounds.max.y - point.y);
    let rings: Vec<_> = instance
        .obstacles
        .iter()
        .map(|rect| rect.corners().map(position))
        .collect();
    let wires: Vec<_> = tree
        .segments
        .iter()
        .map(|segment| segment.map(position))
        .collect();
    let scale = if instance.pins.len() > MANY_PINS {
        CROWDED_SCALE
    } else {
        1.0
    } * pixel;
    let dots = |points: &[Point], radius: f64, class: &str, colour: &str| {
        let dot = |&point: &Point| {
            let dot = Circle::new()
                .set("cx", position(point).x)
                .set("cy", position(point).y)
                .set("r", radius * scale);
            dot.add(tooltip(&format!("{},{}", point.x, point.y)))
        };
        points.iter().map(dot).fold(
            Group::new().set("class", class).set("fill", colour),
            Group::add,
        )
    };
    let content = Group::new()
        .set(
            "transform",
            format!("translate({MARGIN} {MARGIN}) scale({})", 1.0 / pixel),
        )
        .add(
            Path::new()
                .set("class", "obstacles")
                .set("d", polylines(rings.iter().map(|ring| &ring[..])))
                .set("fill", palette::PART)
                .set("fill-opacity", 0.5),
        )
        .add(
            stroked(
                polylines(wires.iter().map(|wire| &wire[..])),
                palette::PATH,
                WIRE_WIDTH * scale,
            )
            .set("class", "tree"),
        )
        .add(dots(
            &tree.junctions,
            JUNCTION_RADIUS,
            "junctions",
            palette::WAVE,
        ))
        .add(dots(&instance.pins, PIN_RADIUS, "pins", palette::TEXT));
    let picture = Document::new()
        .set("viewBox", (0, 0, width, height))
        .set("width", width)
        .set("height", height)
        .add(tooltip(&format!(
            "{} pins, length {}",
            instance.pins.len(),
            tree.length
        )))
        .add(
            Rectangle::new()
                .set("width", width)
                .set("height", height)
                .set("fill", palette::BOARD),
        )
        .add(content);
    picture.to_string() + "\n"
}
