//! The SVG picture of a design: one group for each layer, and one for each other kind of item.

use svg::node::element::Group;
use svg::{Document, Node};

use super::canvas::{Canvas, printable, tooltip, with_children};
use super::graph::graph_lines;
use super::highlights::highlights;
use super::masks::MaskPaths;
use super::names::{Name, set_apart};
use super::notes::notes;
use super::{legend, marks, palette};
use crate::check::Verdict;
use crate::design::{Design, LayerId, LayerSet, Mask, Pad};
use crate::fill::{FillRegion, fill_of};
use crate::geometry::{Nm, Point};

/// The default size of the picture's longer side, in pixels.
const PIXELS: f64 = 1200.0;
/// The length of the board's longer side in dots. This makes a dot about one pixel.
const DOTS: Nm = 1000;
/// The margin around the board, in dots.
const MARGIN: Nm = 25;
/// The range of font sizes for a part's name, in dots: legible, but not hiding the wiring.
const MIN_NAME_SIZE: Nm = 6;
const MAX_NAME_SIZE: Nm = 20;
const MAX_CELL_NAME_SIZE: Nm = 10;
/// Faint enough for the wires of lower layers to show through.
const POUR_OPACITY: f64 = 0.2;
const OBSTACLE_OPACITY: f64 = 0.35;
const GRAPH_OPACITY: f64 = 0.5;
/// Layers are slightly transparent, so that a crossing shows both wires.
const LAYER_OPACITY: f64 = 0.85;
/// Widths in dots: the graph's many lines are finer than a pixel, and the outline is bolder.
const GRAPH_WIDTH: f64 = 2.0 / 3.0;
const OUTLINE_WIDTH: f64 = 1.5;
/// A name has a dark halo, to be legible on copper. The halo's width is the font size divided by
/// this.
const HALO_DIVISOR: Nm = 6;

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub layers: LayerSet,
    pub shows_graph: bool,
    /// The attribute that names a group.
    pub group_key: &'static str,
}

struct Picture<'a> {
    design: &'a Design,
    layers: LayerSet,
    canvas: &'a Canvas,
    fill: Vec<FillRegion>,
    /// A chip's metal, which is drawn in place of pads, obstacles and wiring.
    masks: Option<MaskPaths<'a>>,
}

pub(super) fn draw(design: &Design, verdict: &Verdict, style: Style) -> Document {
    let Style {
        layers, group_key, ..
    } = style;
    let content = design.extent();
    let dot = (content.long_side() / DOTS).max(1);
    let (board, notes) = (content.grown(MARGIN * dot), notes(verdict));
    let below = Point::new(content.min.x, board.min.y);
    let area = legend::with_room_below(board, notes.len(), dot);
    let canvas = &Canvas::new(area, dot, group_key);
    let picture = Picture {
        design,
        layers,
        canvas,
        fill: fill_of(design),
        masks: design
            .process
            .as_ref()
            .map(|process| MaskPaths::new(design, process)),
    };
    let (width, height) = (canvas.length(area.width()), canvas.length(area.height()));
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
            canvas
                .area(&area.corners(), 0)
                .set("fill", palette::BACKGROUND),
        )
        .add(picture.outline())
        .add(picture.obstacles());
    for group in highlights(canvas, design, verdict, layers) {
        document.append(group);
    }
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
        .add(marks::air_wires(canvas, design, verdict))
        .add(marks::failures(canvas, design, verdict))
        .add(marks::violations(canvas, design, verdict))
        .add(legend::legend(
            canvas,
            verdict,
            picture.layer_entries(),
            below,
        ))
        .add(legend::notes(canvas, &notes, below))
}

/// Styles `group` for rectangles that have no border and may overlap within one path.
fn solid(group: Group) -> Group {
    group.set("stroke", "none").set("fill-rule", "nonzero")
}

impl Picture<'_> {
    /// The legend's entry for each layer that is shown.
    fn layer_entries(&self) -> impl Iterator<Item = legend::Entry> {
        self.layers.iter().map(|layer| legend::Entry {
            text: self.design.layers[layer].name.clone(),
            colour: palette::of_layer(layer, self.design.layers.len()),
        })
    }

    fn graph(&self) -> Group {
        let lines = graph_lines(self.design, self.layers).into_keys();
        let group = self
            .canvas
            .group("graph", palette::GRAPH)
            .set("opacity", GRAPH_OPACITY);
        with_children(
            group,
            lines.map(|line| {
                self.canvas.line(
                    &[line.a, line.b],
                    ((self.canvas.dot as f64 * GRAPH_WIDTH) as Nm).max(1),
                )
            }),
        )
    }

    fn pad_shapes(&self, pad: &Pad, layers: LayerSet) -> Vec<Box<dyn Node>> {
        let title = format!("{} ({})", pad.name, self.design.net_name(pad.net));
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
        let rings = self.design.outlines.iter().map(|ring| {
            self.canvas
                .area(ring, (self.canvas.dot as f64 * OUTLINE_WIDTH) as Nm)
        });
        with_children(
            self.canvas
                .group("outline", palette::OUTLINE)
                .set("fill", palette::BOARD),
            rings,
        )
    }

    fn obstacles(&self) -> Group {
        let group = self
            .canvas
            .group("obstacles", palette::OBSTACLE)
            .set("opacity", OBSTACLE_OPACITY);
        if let Some(masks) = &self.masks {
            return with_children(solid(group), masks.obstacles(self.canvas, self.layers));
        }
        let shown = self
            .design
            .obstacles
            .iter()
            .filter(|obstacle| obstacle.layers.meets(self.layers));
        let shapes = shown.map(|obstacle| self.canvas.shape(&obstacle.shape, &obstacle.name));
        with_children(group, shapes)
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
                .add(tooltip(self.design.net_name(wire.net)))
        });
        let pours = self
            .fill
            .iter()
            .filter(|region| region.layer == layer)
            .map(|region| {
                let title = tooltip(&format!("pour of {}", design.nets[region.net].name));
                self.canvas
                    .area(&region.core.ring(), 0)
                    .set("opacity", POUR_OPACITY)
                    .add(title)
            });
        let pads = design.pads.iter().filter(|pad| pad.is_surface);
        let group = self
            .canvas
            .group(
                &format!("layer-{}", layer.index()),
                palette::of_layer(layer, design.layers.len()),
            )
            .set("data-layer", printable(&design.layers[layer].name))
            .set("opacity", LAYER_OPACITY);
        if let Some(masks) = &self.masks {
            return with_children(solid(group), masks.on(self.canvas, Mask::metal(layer)));
        }
        with_children(
            with_children(with_children(group, pours), wires),
            pads.flat_map(|pad| self.pad_shapes(pad, LayerSet::only(layer))),
        )
    }

    fn through_pads(&self) -> Group {
        let pads = || self.design.pads.iter().filter(|pad| !pad.is_surface);
        let holes = pads().filter_map(|pad| Some(self.hole(pad.at, pad.drill?)));
        with_children(
            self.canvas.group("pads", palette::PLATED),
            pads()
                .flat_map(|pad| self.pad_shapes(pad, self.layers))
                .chain(holes),
        )
    }

    fn vias(&self) -> Group {
        let mut group = self.canvas.group("vias", palette::VIA);
        if let Some(masks) = &self.masks {
            // A cut is shown if the layer below it or above it is shown.
            let is_seen = |low: &LayerId| {
                self.layers
                    .iter()
                    .any(|shown| matches!(shown.index().checked_sub(low.index()), Some(0 | 1)))
            };
            let cuts = self
                .design
                .all_layers()
                .iter()
                .filter(is_seen)
                .map(Mask::cut_above);
            return with_children(
                solid(group),
                cuts.flat_map(|mask| masks.on(self.canvas, mask)),
            );
        }
        for via in &self.design.wiring.vias {
            let body = self.design.via_body(via.net, via.kind, via.at);
            if body.layers.meets(self.layers) {
                group.append(
                    self.canvas
                        .shape(&body.shape, self.design.net_name(via.net)),
                );
                group = with_children(group, body.hole.map(|(_, drill)| self.hole(via.at, drill)));
            }
        }
        group
    }

    fn parts(&self) -> Group {
        let parts = &self.design.components;
        // A chip's cells are too many for bold outlines, and most are too small for a name.
        let is_chip = self.masks.is_some();
        let border = if is_chip {
            self.canvas
                .dot
                .min(self.design.rules().widths(None, LayerId::new(0)).preferred / 2)
        } else {
            self.canvas.dot
        };
        let lines = parts
            .iter()
            .flat_map(|part| &part.outline)
            .map(|line| self.canvas.line(line, border));
        let max_size = if is_chip {
            MAX_CELL_NAME_SIZE
        } else {
            MAX_NAME_SIZE
        };
        let names = parts.iter().filter_map(|part| {
            let letters = part.name.chars().count().max(2) as Nm;
            let room = part.bounds.long_side() / letters;
            let size = room.clamp(MIN_NAME_SIZE * self.canvas.dot, max_size * self.canvas.dot);
            (!is_chip || room >= size).then(|| Name {
                text: &part.name,
                at: part.bounds.centre(),
                size,
            })
        });
        let names = set_apart(names.collect()).into_iter().map(|name| {
            let halo = self.canvas.length(name.size / HALO_DIVISOR);
            (self.canvas.text(name.text, name.at, name.size)).set("stroke-width", halo)
        });
        let labels = self
            .canvas
            .group("names", palette::BACKGROUND)
            .set("fill", palette::TEXT)
            .set("paint-order", "stroke")
            .set("text-anchor", "middle");
        with_children(self.canvas.group("parts", palette::PART), lines)
            .add(with_children(labels, names))
    }
}
