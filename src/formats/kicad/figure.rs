//! Drawings, texts and other items on copper or on the edge, on the board and in footprints.

use super::board::Reader;
use super::drawing::{Drawing, named_points};
use super::footprint::{Part, property};
use super::layers::{copper_of, is_on};
use super::lettering::{Lettering, lettering, overflowed};
use super::outline::add_edge;
use super::syntax::{coordinate, has_word, kind_of, shown};
use crate::design::{Obstacle, ObstacleKind};
use crate::formats::Flaw;
use crate::formats::limits::{over, warn};
use crate::formats::sexpr::List;
use crate::geometry::{Point, Rect, Shape, Transform};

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

/// The length that is assumed for a variable such as the file's name.
const UNKNOWN_LETTERS: usize = 32;
/// Variables can multiply a text's length.
const MOST_TEXT_BYTES: usize = 100_000;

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
        let [of_text, of_drawing, _] = self.rules.artwork_clearances;
        let clearance = if obstacle_kind == ObstacleKind::Copper {
            of_drawing
        } else {
            of_text
        };
        let what = if obstacle_kind == ObstacleKind::Copper {
            "drawing"
        } else {
            &kind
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

    pub(super) fn text(&mut self, item: &List, part: &Part) -> Result<Lettering, Flaw> {
        // KiCad 7 writes `locked` before the text.
        let is_locked = item.atoms.len() > 1 && item.atoms[0].is("locked");
        let written = item
            .atoms
            .get(usize::from(is_locked) + usize::from(!item.is("gr_text")));
        let written = written
            .map_or("", |atom| &atom.text)
            .replace("%R", "${REFERENCE}")
            .replace("%V", "${VALUE}");
        let mut pieces = written.split("${");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (name, rest) = piece.split_once('}').unwrap_or((piece, ""));
            match self.variable(name, part) {
                Some(value) => text += value,
                None => {
                    text += &"n".repeat(UNKNOWN_LETTERS);
                    warn(&mut self.design, || {
                        format!(
                            "the value of ${{{name}}} in a text is not known; wires leave room for {UNKNOWN_LETTERS} letters"
                        )
                    });
                }
            }
            text += rest;
            if text.len() > MOST_TEXT_BYTES {
                return Err(item.flaw(over(MOST_TEXT_BYTES, "bytes in a text")));
            }
        }
        lettering(item, &text, &part.place)
    }

    fn variable<'a>(&'a self, name: &str, part: &Part<'a>) -> Option<&'a str> {
        let keyword = match name {
            "REVISION" => "rev",
            "ISSUE_DATE" => "date",
            _ => name,
        };
        let titled = || {
            let mut titles = self.root.section("title_block").lists.iter();
            let title = match name.strip_prefix("COMMENT") {
                Some(number) => titles.find(|list| list.is("comment") && has_word(list, number)),
                None => titles.find(|list| list.is(keyword)),
            };
            Some(title?.atoms.last()?.text.as_ref())
        };
        let of_project = || self.rules.variables.get(name).map(String::as_str);
        property(part.item, name)
            .or_else(titled)
            .or_else(of_project)
            .or_else(|| property(self.root, name))
    }

    /// A box round all places that `item` names, grown by its sizes.
    fn boxed(&mut self, item: &List, part: &Part, kind: &str) -> Result<Lettering, Flaw> {
        // A footprint's dimensions are in the board's coordinates.
        let place = if kind == "dimension" {
            Transform::shift(Point::default())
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
