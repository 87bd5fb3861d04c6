//! The picture of a board: one group for each layer and for each other kind of thing.

use svg::node::element::Group;
use svg::{Document, Node};

use super::canvas::{Canvas, printable, tooltip};
use super::graph::graph_lines;
use super::masks::MaskPaths;
use super::notes::{NOTED_FAILURES, explained, notes};
use super::palette;
use crate::check::Verdict;
use crate::design::{Design, LayerId, LayerSet, Level, NetId, Pad};
use crate::fill::{Patch, fill_of};
use crate::geometry::{MM, Nm, Point};

/// The longer side of the picture, where nothing else sizes it.
const PIXELS: f64 = 1200.0;
/// Faint enough for the wires of lower layers to show through.
const POUR_OPACITY: f64 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub layers: LayerSet,
    pub shows_graph: bool,
    /// The attribute that names a group.
    pub group_key: &'static str,
}

struct Picture<'a> {
    group_key: &'static str,
    design: &'a Design,
    layers: LayerSet,
    canvas: Canvas,
    fill: Vec<Patch>,
    /// For a chip, in place of its pads, obstacles and wiring.
    masks: Option<MaskPaths<'a>>,
    /// A thousandth of the board's longer side: about a pixel.
    dot: Nm,
}

pub(super) fn draw(design: &Design, verdict: &Verdict, style: Style) -> Document {
    let Style {
        layers, group_key, ..
    } = style;
    let content = design.extent();
    let dot = (content.width().max(content.height()) / 1000).max(1);
    let mut area = content.grown(25 * dot);
    let notes = notes(verdict);
    let legend = Point::new(content.min.x, area.min.y - 4 * dot);
    area.min.y -= (30 + NOTE_PITCH * notes.len() as Nm) * dot;
    area.max.x = area
        .max
        .x
        .max(area.min.x + if notes.is_empty() { 700 } else { 1050 } * dot);
    let picture = Picture {
        group_key,
        design,
        layers,
        canvas: Canvas::new(area),
        fill: fill_of(design),
        masks: design
            .process
            .as_ref()
            .map(|process| MaskPaths::new(design, process)),
        dot,
    };
    let (width, height) = (
        picture.canvas.length(area.width()),
        picture.canvas.length(area.height()),
    );
    let pixels = |side: f64| (side / width.max(height) * PIXELS).round();
    let mut document = Document::new()
        .set("viewBox", format!("0 0 {width} {height}"))
        .set("width", pixels(width))
        .set("height", pixels(height))
        .set("stroke-linecap", "round")
        .set("stroke-linejoin", "round")
        .set("fill-rule", "evenodd")
        .set("font-family", palette::FONT)
        .add(tooltip(&design.name))
        .add(
            picture
                .canvas
                .area(&area.corners(), 0)
                .set("fill", palette::BACKGROUND),
        )
        .add(picture.outline())
        .add(picture.obstacles());
    let mut lowest_first = Vec::from_iter(layers.iter());
    if design.process.is_none() {
        lowest_first.reverse();
    }
    for layer in lowest_first {
        document.append(picture.layer(layer));
    }
    if style.shows_graph {
        document.append(picture.graph());
    }
    document
        .add(picture.through_pads())
        .add(picture.vias())
        .add(picture.parts())
        .add(picture.air_wires(verdict))
        .add(picture.failures(verdict))
        .add(picture.violations(verdict))
        .add(picture.legend(verdict, legend))
        .add(picture.notes(&notes, legend))
}

/// In dots.
const NOTE_SIZE: Nm = 12;
const NOTE_PITCH: Nm = 16;

fn filled<T: Into<Box<dyn Node>>>(group: Group, items: impl IntoIterator<Item = T>) -> Group {
    items.into_iter().fold(group, Group::add)
}

/// For rectangles that have no border, and may overlap within one path.
fn solid(group: Group) -> Group {
    group.set("stroke", "none").set("fill-rule", "nonzero")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Picture<'_> {
    /// The point that a verdict means.
    fn place(&self, [x, y]: [f64; 2]) -> Point {
        self.design
            .as_in_file(Point::rounded(x * MM as f64, y * MM as f64))
    }

    fn group(&self, name: &str, colour: &str) -> Group {
        Group::new()
            .set(self.group_key, name)
            .set("fill", colour)
            .set("stroke", colour)
    }

    fn graph(&self) -> Group {
        let lines = graph_lines(self.design, self.layers).into_keys();
        let group = self.group("graph", palette::GRAPH).set("opacity", 0.5);
        filled(
            group,
            lines.map(|line| {
                self.canvas
                    .line(&[line.a, line.b], (2 * self.dot / 3).max(1))
            }),
        )
    }

    /// A numbered ring where each failure's trouble is, and a bar across its gap.
    fn failures(&self, verdict: &Verdict) -> Group {
        let mut group = self.group("failures", palette::AIR_WIRE);
        for (number, failure) in (1..).zip(explained(verdict)) {
            let (at, dot) = (self.place(failure.at), self.dot);
            let ring = self
                .canvas
                .circle(at, 22 * dot)
                .set("fill-opacity", 0.1)
                .set("stroke-width", self.canvas.length(2 * dot));
            group.append(ring.add(tooltip(&failure.to_string())));
            if let Some(gap) = &failure.gap {
                group.append(
                    self.canvas
                        .line(&gap.ends.map(|end| self.place(end)), 2 * dot)
                        .set("stroke", palette::VIOLATION),
                );
            }
            if number <= NOTED_FAILURES {
                group.append(
                    self.canvas
                        .text(&number.to_string(), at + Point::new(11, 13) * dot, 14 * dot)
                        .set("stroke", "none"),
                );
            }
        }
        group
    }

    fn notes(&self, lines: &[String], legend: Point) -> Group {
        let text = |(row, line): (Nm, &String)| {
            self.canvas.text(
                line,
                legend - Point::new(0, (8 + row * NOTE_PITCH) * self.dot),
                NOTE_SIZE * self.dot,
            )
        };
        filled(
            self.group("notes", palette::OUTLINE).set("stroke", "none"),
            (1..).zip(lines).map(text),
        )
    }

    fn net_name(&self, net: Option<NetId>) -> &str {
        net.map_or("no net", |net| &self.design.nets[net].name)
    }

    fn pad_shapes(&self, pad: &Pad, layers: LayerSet) -> Vec<Box<dyn Node>> {
        let title = format!("{} ({})", pad.name, self.net_name(pad.net));
        let shown = pad.copper.iter().filter(|(on, _)| on.meets(layers));
        shown
            .map(|(_, shape)| self.canvas.shape(shape, &title))
            .collect()
    }

    fn hole(&self, at: Point, drill: Nm) -> Box<dyn Node> {
        self.canvas
            .circle(at, drill)
            .set("fill", palette::BACKGROUND)
            .set("stroke", "none")
            .into()
    }

    fn outline(&self) -> Group {
        let rings = self
            .design
            .outlines
            .iter()
            .map(|ring| self.canvas.area(ring, 3 * self.dot / 2));
        filled(
            self.group("outline", palette::OUTLINE)
                .set("fill", palette::BOARD),
            rings,
        )
    }

    fn obstacles(&self) -> Group {
        let group = self
            .group("obstacles", palette::OBSTACLE)
            .set("opacity", 0.35);
        if let Some(masks) = &self.masks {
            return filled(solid(group), masks.obstacles(&self.canvas, self.layers));
        }
        let shown = self
            .design
            .obstacles
            .iter()
            .filter(|obstacle| obstacle.layers.meets(self.layers));
        let shapes = shown.map(|obstacle| self.canvas.shape(&obstacle.shape, &obstacle.name));
        filled(group, shapes)
    }

    fn layer(&self, layer: LayerId) -> Group {
        let design = self.design;
        let wires = design
            .wiring
            .wires
            .iter()
            .filter(|wire| wire.layer == layer);
        let wires = wires.map(|wire| {
            self.canvas
                .line(&wire.points, wire.width)
                .add(tooltip(self.net_name(wire.net)))
        });
        let pours = self
            .fill
            .iter()
            .filter(|patch| patch.layer == layer)
            .map(|patch| {
                let title = tooltip(&format!("pour of {}", design.nets[patch.net].name));
                self.canvas
                    .area(&patch.core.ring(), 0)
                    .set("opacity", POUR_OPACITY)
                    .add(title)
            });
        let pads = design.pads.iter().filter(|pad| pad.is_surface);
        let group = self
            .group(
                &format!("layer-{}", layer.index()),
                palette::of_layer(layer, design.layers.len()),
            )
            .set("data-layer", printable(&design.layers[layer].name))
            .set("opacity", 0.85);
        if let Some(masks) = &self.masks {
            return filled(solid(group), masks.on(&self.canvas, Level::metal(layer)));
        }
        filled(
            filled(filled(group, pours), wires),
            pads.flat_map(|pad| self.pad_shapes(pad, LayerSet::only(layer))),
        )
    }

    fn through_pads(&self) -> Group {
        let pads = || self.design.pads.iter().filter(|pad| !pad.is_surface);
        let holes = pads().filter_map(|pad| Some(self.hole(pad.at, pad.drill?)));
        filled(
            self.group("pads", palette::PLATED),
            pads()
                .flat_map(|pad| self.pad_shapes(pad, self.layers))
                .chain(holes),
        )
    }

    fn vias(&self) -> Group {
        let mut group = self.group("vias", palette::VIA);
        if let Some(masks) = &self.masks {
            let is_seen = |low: &LayerId| {
                self.layers
                    .iter()
                    .any(|shown| matches!(shown.index().checked_sub(low.index()), Some(0 | 1)))
            };
            let levels = self
                .design
                .all_layers()
                .iter()
                .filter(is_seen)
                .map(Level::cut_above);
            return filled(
                solid(group),
                levels.flat_map(|level| masks.on(&self.canvas, level)),
            );
        }
        for via in &self.design.wiring.vias {
            let body = self.design.via_body(via.net, via.kind, via.at);
            if body.layers.meets(self.layers) {
                group.append(self.canvas.shape(&body.shape, self.net_name(via.net)));
                group = filled(group, body.hole.map(|(_, drill)| self.hole(via.at, drill)));
            }
        }
        group
    }

    fn parts(&self) -> Group {
        let parts = &self.design.components;
        // A chip's cells are too many for bold outlines, and most are too small for a name.
        let is_chip = self.masks.is_some();
        let border = if is_chip {
            self.dot.min(self.design.class_of(None).width / 2)
        } else {
            self.dot
        };
        let lines = parts
            .iter()
            .flat_map(|part| &part.outline)
            .map(|line| self.canvas.line(line, border));
        let names = parts.iter().filter_map(|part| {
            let letters = part.name.chars().count().max(2) as Nm;
            let room = part.bounds.width().max(part.bounds.height()) / letters;
            let size = room.clamp(6 * self.dot, if is_chip { 10 } else { 20 } * self.dot);
            (!is_chip || room >= size).then(|| {
                self.canvas
                    .text(&part.name, part.bounds.centre(), size)
                    .set("stroke-width", self.canvas.length(size / 6))
            })
        });
        let labels = self
            .group("names", palette::BACKGROUND)
            .set("fill", palette::TEXT)
            .set("paint-order", "stroke")
            .set("text-anchor", "middle");
        filled(self.group("parts", palette::PART), lines).add(filled(labels, names))
    }

    fn air_wires(&self, verdict: &Verdict) -> Group {
        let lines = verdict.failures.iter().map(|failure| {
            self.canvas
                .line(&failure.ends.map(|end| self.place(end)), 2 * self.dot)
                .add(tooltip(&failure.to_string()))
        });
        let dashes = self.canvas.length(5 * self.dot);
        filled(
            self.group("air-wires", palette::AIR_WIRE)
                .set("stroke-dasharray", dashes),
            lines,
        )
    }

    fn violations(&self, verdict: &Verdict) -> Group {
        let rings = verdict.findings.iter().map(|finding| {
            self.canvas
                .circle(self.place(finding.at), 24 * self.dot)
                .add(tooltip(&finding.to_string()))
        });
        let group = self
            .group("violations", palette::VIOLATION)
            .set("fill-opacity", 0.2);
        filled(
            group.set("stroke-width", self.canvas.length(3 * self.dot)),
            rings,
        )
    }

    /// The totals and the layers' colours, in one line from `at`.
    fn legend(&self, verdict: &Verdict, mut at: Point) -> Group {
        let Verdict {
            connections,
            unrouted,
            violations,
            vias,
            ..
        } = verdict;
        let routed = connections.saturating_sub(*unrouted);
        let mut entries = vec![(
            format!(
                "{routed} of {connections} connections, {}",
                counted(*vias, "via")
            ),
            palette::OUTLINE,
        )];
        if *violations > 0 {
            entries.push((counted(*violations, "violation"), palette::VIOLATION));
        }
        let count = self.design.layers.len();
        entries.extend(self.layers.iter().map(|layer| {
            (
                self.design.layers[layer].name.clone(),
                palette::of_layer(layer, count),
            )
        }));
        let size = 16 * self.dot;
        let texts = entries.into_iter().map(|(entry, colour)| {
            let text = self.canvas.text(&entry, at, size).set("fill", colour);
            at.x += size * (entry.chars().count() as Nm + 2) * 6 / 10;
            text
        });
        filled(Group::new().set(self.group_key, "legend"), texts)
    }
}
