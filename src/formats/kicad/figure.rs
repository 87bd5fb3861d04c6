//! Drawings, texts and other items on copper or on the edge, on the board and in footprints.

use super::board::Reader;
use super::drawing::{Drawing, named_points};
use super::footprint::Part;
use super::layers::{copper_of, is_on};
use super::lettering::{Lettering, overflowed};
use super::outline::add_edge;
use super::syntax::{coordinate, kind_of, shown};
use crate::design::{Obstacle, ObstacleKind};
use crate::formats::Flaw;
use crate::formats::limits::warn;
use crate::formats::sexpr::List;
use crate::geometry::{Rect, Shape, Transform};

/// Items that name a copper layer and put nothing on it.
const WITHOUT_COPPER: [&str; 6] = [
    "generated",
    "group",
    "image",
    "point",
    "setup",
    "private_layers",
];
/// On the edge's layer these are no edge for wires, but pours keep away from them.
const NO_EDGES: [&str; 5] = ["dimension", "target", "text", "text_box", "property"];
/// Items of which a box is all that is worked out.
const BOXED: [&str; 5] = ["dimension", "table", "text_box", "barcode", "target"];

impl Reader<'_> {
    pub(super) fn figure(&mut self, item: &List, part: &Part) -> Result<(), Flaw> {
        let (layers, kind) = (copper_of(item, &self.design), kind_of(item));
        self.drawn_opening(item, part)?;
        let is_cut = is_on(item, "Edge.Cuts");
        let is_on_edge = is_cut || is_on(item, "Margin");
        let layers = if is_on_edge {
            self.design.all_layers()
        } else {
            layers
        };
        if layers.is_empty() || WITHOUT_COPPER.contains(&kind.as_str()) {
            return Ok(());
        }
        let (obstacle_kind, Lettering { lines, block }) = match Drawing::read(item, &part.place)? {
            Some(drawing) if is_cut => {
                self.edges.push(drawing);
                return Ok(());
            }
            Some(drawing) => (
                ObstacleKind::Copper,
                Lettering {
                    lines: drawing.shapes(),
                    block: None,
                },
            ),
            None if kind == "zone" => return self.zone(item),
            None if kind == "text" || kind == "property" => {
                (ObstacleKind::Text, self.text(item, part)?)
            }
            None => (ObstacleKind::Text, self.boxed(item, part, &kind)?),
        };
        if is_on_edge && !NO_EDGES.contains(&kind.as_str()) {
            add_edge(&mut self.design, lines);
            return Ok(());
        }
        let (what, clearance) = match obstacle_kind {
            ObstacleKind::Copper => ("drawing", self.rules.from_drawing),
            _ => (kind.as_str(), self.rules.from_text),
        };
        for (shape, bars) in lines
            .into_iter()
            .map(|line| (line, !is_on_edge))
            .chain(block.map(|block| (block, false)))
        {
            let name = format!("the copper {what} at {}", shown(shape.bounds().centre()));
            self.design.obstacles.push(Obstacle {
                open_to: Vec::from_iter(self.nets.of(item)),
                bars_wires: bars,
                bars_vias: bars,
                clearance,
                ..Obstacle::new(obstacle_kind, name, shape, layers)
            });
        }
        Ok(())
    }

    /// A box round all places that `item` names, grown by its sizes.
    fn boxed(&mut self, item: &List, part: &Part, kind: &str) -> Result<Lettering, Flaw> {
        // A footprint's dimensions are in the board's coordinates.
        let place = if kind == "dimension" {
            Transform::IDENTITY
        } else {
            part.place
        };
        let mut points = Vec::new();
        named_points(item, &mut points);
        points
            .iter_mut()
            .for_each(|point| *point = place.apply(*point));
        if !BOXED.contains(&kind) {
            let at = points
                .first()
                .map_or_else(String::new, |&at| format!(" at {}", shown(at)));
            warn(&mut self.design, || {
                format!(
                    "the unknown item `{}`{at} lies on copper or on the edge; it is kept, but new wires may come too close to it",
                    item.head.text
                )
            });
        }
        let largest = |list: &List, keyword| {
            let numbers = list
                .section(keyword)
                .atoms
                .iter()
                .filter_map(|atom| coordinate(atom).ok());
            numbers.map(i64::abs).max().unwrap_or(0)
        };
        let stroke = largest(item, "width")
            + largest(item.section("stroke"), "width")
            + largest(item.section("style"), "thickness");
        let reach = largest(item, "size") / 2 + largest(item, "height") + stroke;
        let frame = Rect::around(points.iter().copied());
        let frame = if kind == "text_box" {
            overflowed(item, frame)?
        } else {
            frame
        };
        let mut room = match item.find("gr_text") {
            Some(label) => self.text(
                label,
                &Part {
                    place,
                    reference: String::new(),
                    ..*part
                },
            )?,
            None => Lettering::default(),
        };
        room.lines
            .extend((!points.is_empty()).then(|| Shape::rect(frame.grown(reach))));
        Ok(room)
    }
}
