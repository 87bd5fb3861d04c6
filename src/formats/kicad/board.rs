//! A board's items to a design.

use super::drawing::{Drawing, named_points};
use super::footprint::{Part, property};
use super::layers::{copper_of, is_on, read_layers};
use super::lettering::text_box;
use super::nets::{Nets, differential_pairs, skip_advice};
use super::outline::{add_edge, add_outline};
use super::rules::{RuleFiles, Rules};
use super::syntax::{coordinate, field, kind_of, length, placement, shown};
use super::{Notes, version};
use crate::design::{Design, Obstacle, ObstacleKind};
use crate::formats::sexpr::{List, parse_kicad};
use crate::formats::{Flaw, ReadError};
use crate::geometry::{Nm, Point, Rect, Shape, Transform};

/// New copper lies on multiples of this. KiCad could take finer, but its numbers stay short so.
const RESOLUTION: Nm = 100;
/// Items that name a copper layer and put nothing on it.
const WITHOUT_COPPER: [&str; 6] = [
    "generated",
    "group",
    "image",
    "point",
    "setup",
    "private_layers",
];
/// Items of which only a box is known.
const BOXED: [&str; 5] = ["dimension", "table", "text_box", "barcode", "target"];

pub(super) struct Reader<'a> {
    root: &'a List<'a>,
    pub design: Design,
    pub notes: Notes,
    pub nets: Nets,
    pub rules: Rules,
    edges: Vec<Drawing>,
}

pub(crate) fn read(
    file_name: &str,
    content: &str,
    files: &RuleFiles,
) -> Result<(Design, Notes), ReadError> {
    let in_board = |flaw: Flaw| flaw.in_file(file_name, content);
    let root = parse_kicad(content).map_err(in_board)?;
    let mut design = Design {
        resolution: RESOLUTION,
        ..Design::default()
    };
    let mut notes = read_head(&root, content, &mut design).map_err(in_board)?;
    let nets = Nets::read(&root, content, &mut design, &mut notes);
    let rules = Rules::read(&root, notes.version, files, &mut design, in_board)?;
    let mut reader = Reader {
        root: &root,
        design,
        notes,
        nets,
        rules,
        edges: Vec::new(),
    };
    reader.items().map_err(in_board)?;

    let Reader {
        mut design,
        notes,
        rules,
        edges,
        ..
    } = reader;
    add_outline(edges, &mut design);
    let pairs = differential_pairs(&design);
    let advice = [
        (
            pairs.as_flattened(),
            "some nets look like differential pairs, and are routed as single wires",
        ),
        (
            &rules.length_bound,
            "rules tie some nets to a length, which is not kept",
        ),
    ];
    let advice = advice.map(|(nets, why)| skip_advice(&design, nets, why));
    design.warnings.extend(advice.into_iter().flatten());
    Ok((design, notes))
}

/// The version and the layers.
fn read_head(root: &List, content: &str, design: &mut Design) -> Result<Notes, Flaw> {
    let version = field(root, "version")?.atom(0, "a number")?.number()? as u32;
    if version > version::NEWEST_KNOWN {
        design.warnings.push(format!(
            "format {version} is newer than KiCad 10.0's ({}), the newest that netloom knows; check the result in KiCad",
            version::NEWEST_KNOWN
        ));
    }
    let mut notes = Notes {
        version,
        end: root.span.end - 1,
        ..Notes::default()
    };
    read_layers(root, content, design, &mut notes)?;
    Ok(notes)
}

impl Reader<'_> {
    fn items(&mut self) -> Result<(), Flaw> {
        let root = self.root;
        let board = Part {
            item: root,
            reference: String::new(),
            place: Transform::shift(Point::default()),
        };
        for item in &root.lists {
            match item.head.text.to_ascii_lowercase().as_str() {
                "footprint" | "module" => self.footprint(item)?,
                "segment" | "arc" => self.track(item)?,
                "via" => self.via(item)?,
                _ => self.figure(item, &board)?,
            }
        }
        Ok(())
    }

    /// Any item that can stand both on the board and in a footprint.
    pub(super) fn figure(&mut self, item: &List, part: &Part) -> Result<(), Flaw> {
        let layers = copper_of(item, &self.design);
        let (is_cut, is_margin) = (is_on(item, "Edge.Cuts"), is_on(item, "Margin"));
        let kind = kind_of(item);
        if layers.is_empty() && !is_cut && !is_margin || WITHOUT_COPPER.contains(&kind.as_str()) {
            return Ok(());
        }
        let (obstacle_kind, shapes) = match Drawing::read(item, &part.place)? {
            Some(drawing) if is_cut => {
                self.edges.push(drawing);
                return Ok(());
            }
            Some(drawing) => (ObstacleKind::Copper, drawing.shapes()),
            None if kind == "zone" => return self.zone(item),
            None if kind == "text" || kind == "property" => {
                (ObstacleKind::Text, Vec::from_iter(self.text(item, part)?))
            }
            None => (ObstacleKind::Text, self.boxed(item, part, &kind)?),
        };
        if is_cut || is_margin {
            add_edge(&mut self.design, shapes);
            return Ok(());
        }
        for shape in shapes {
            let what = if obstacle_kind == ObstacleKind::Copper {
                "drawing"
            } else {
                &kind
            };
            let name = format!("the copper {what} at {}", shown(shape.bounds().centre()));
            let open_to = Vec::from_iter(self.nets.of(item));
            self.design.obstacles.push(Obstacle {
                open_to,
                ..Obstacle::new(obstacle_kind, name, shape, layers)
            });
        }
        Ok(())
    }

    fn text(&self, item: &List, part: &Part) -> Result<Option<Shape>, Flaw> {
        let written = &item.atoms.get(usize::from(!item.is("gr_text")));
        // KiCad 7 writes `locked` before the text.
        let written = match written {
            Some(word) if word.is("locked") && item.is("gr_text") => &item.atoms.last(),
            _ => written,
        };
        let written = written.map_or("", |atom| &atom.text);
        let written = written
            .replace("%R", "${REFERENCE}")
            .replace("%V", "${VALUE}");
        let mut pieces = written.split("${");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (name, rest) = piece.split_once('}').unwrap_or((piece, ""));
            let keyword = if name == "REVISION" { "rev" } else { name };
            let mut titles = self.root.section("title_block").lists.iter();
            let titled = || titles.find(|list| list.is(keyword))?.name().ok();
            match property(part.item, name)
                .or_else(|| property(self.root, name))
                .or_else(titled)
            {
                Some(value) => text += value,
                None => text += &format!("${{{name}}}"),
            }
            text += rest;
        }
        text_box(item, &text, &part.place)
    }

    /// Boxes round an item whose exact shape is not worked out.
    fn boxed(&mut self, item: &List, part: &Part, kind: &str) -> Result<Vec<Shape>, Flaw> {
        let mut points = Vec::new();
        named_points(item, &mut points);
        let place = if kind == "dimension" {
            placement(self.root)?
        } else {
            part.place
        };
        let points: Vec<Point> = points.into_iter().map(|point| place.apply(point)).collect();
        if !BOXED.contains(&kind) {
            let at = points
                .first()
                .map_or_else(String::new, |&at| format!(" at {}", shown(at)));
            self.design.warnings.push(format!(
                "the unknown item `{}`{at} lies on copper or on the edge; it is kept, but new wires may come too close to it",
                item.head.text
            ));
        }
        let sizes = item
            .section("size")
            .atoms
            .iter()
            .filter_map(|atom| coordinate(atom).ok());
        let offset = item.value("height").and_then(|atom| coordinate(atom).ok());
        let stroke = [item, item.section("stroke"), item.section("style")]
            .into_iter()
            .flat_map(|list| {
                ["width", "thickness"].map(|keyword| length(list, keyword).ok().flatten())
            })
            .flatten()
            .max();
        let reach = sizes
            .map(|side| side.abs() / 2)
            .chain(offset.map(Nm::abs))
            .max()
            .unwrap_or(0)
            + stroke.unwrap_or(0);
        let mut shapes = Vec::from_iter(
            (!points.is_empty()).then(|| Shape::rect(Rect::around(points).grown(reach))),
        );
        for label in item.all("gr_text") {
            shapes.extend(self.text(
                label,
                &Part {
                    place,
                    reference: String::new(),
                    ..*part
                },
            )?);
        }
        Ok(shapes)
    }
}
