//! The picture of a board: one group for each layer and for each other kind of thing.

use svg::node::element::Group;
use svg::{Document, Node};

use super::canvas::{Canvas, printable, tooltip};
use super::palette;
use crate::check::Verdict;
use crate::design::{Design, LayerId, LayerSet, NetId, Pad};
use crate::geometry::{MM, Nm, Point, Rect};

/// The longer side of the picture, where nothing else sizes it.
const PIXELS: f64 = 1200.0;

struct Picture<'a> {
    design: &'a Design,
    layers: LayerSet,
    canvas: Canvas,
    /// A thousandth of the board's longer side: about a pixel.
    dot: Nm,
}

pub(super) fn draw(design: &Design, verdict: &Verdict, layers: LayerSet) -> Document {
    let parts = design.components.iter().map(|part| part.bounds);
    let content = parts
        .chain(design.pads.iter().map(|pad| Rect::at(pad.at)))
        .fold(design.bounds(), Rect::union);
    let dot = (content.width().max(content.height()) / 1000).max(1);
    let mut area = content.grown(25 * dot);
    area.min.y -= 30 * dot;
    area.max.x = area.max.x.max(area.min.x + 700 * dot);
    let picture = Picture {
        design,
        layers,
        canvas: Canvas::new(area),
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
        .set("font-family", "Helvetica, Arial, sans-serif")
        .add(tooltip(&design.name))
        .add(
            picture
                .canvas
                .area(&area.corners(), 0)
                .set("fill", palette::BACKGROUND),
        )
        .add(picture.outline())
        .add(picture.obstacles());
    for layer in Vec::from_iter(layers.iter()).into_iter().rev() {
        document.append(picture.layer(layer));
    }
    document
        .add(picture.through_pads())
        .add(picture.vias())
        .add(picture.parts())
        .add(picture.air_wires(verdict))
        .add(picture.violations(verdict))
        .add(picture.legend(verdict, Point::new(content.min.x, area.min.y + 26 * dot)))
}

fn group(id: &str, colour: &str) -> Group {
    Group::new()
        .set("id", id)
        .set("fill", colour)
        .set("stroke", colour)
}

fn filled<T: Into<Box<dyn Node>>>(group: Group, items: impl IntoIterator<Item = T>) -> Group {
    items.into_iter().fold(group, Group::add)
}

fn from_mm([x, y]: [f64; 2]) -> Point {
    Point::rounded(x * MM as f64, y * MM as f64)
}

impl Picture<'_> {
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
            group("outline", palette::OUTLINE).set("fill", palette::BOARD),
            rings,
        )
    }

    fn obstacles(&self) -> Group {
        let shown = self
            .design
            .obstacles
            .iter()
            .filter(|obstacle| obstacle.layers.meets(self.layers));
        let shapes = shown.map(|obstacle| self.canvas.shape(&obstacle.shape, &obstacle.name));
        filled(
            group("obstacles", palette::OBSTACLE).set("opacity", 0.35),
            shapes,
        )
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
        let pads = design.pads.iter().filter(|pad| pad.is_surface);
        let group = group(
            &format!("layer-{}", layer.index()),
            palette::of_layer(layer, design.layers.len()),
        )
        .set("data-layer", printable(&design.layers[layer].name))
        .set("opacity", 0.85);
        filled(
            filled(group, wires),
            pads.flat_map(|pad| self.pad_shapes(pad, LayerSet::only(layer))),
        )
    }

    fn through_pads(&self) -> Group {
        let pads = || self.design.pads.iter().filter(|pad| !pad.is_surface);
        let holes = pads().filter_map(|pad| Some(self.hole(pad.at, pad.drill?)));
        filled(
            group("pads", palette::PLATED),
            pads()
                .flat_map(|pad| self.pad_shapes(pad, self.layers))
                .chain(holes),
        )
    }

    fn vias(&self) -> Group {
        let mut group = group("vias", palette::VIA);
        for via in &self.design.wiring.vias {
            let body = self.design.via_body(via.net, via.kind, via.at);
            if body.layers.meets(self.layers) {
                group.append(self.canvas.shape(&body.shape, self.net_name(via.net)));
                group = filled(group, body.hole.map(|(at, drill)| self.hole(at, drill)));
            }
        }
        group
    }

    fn parts(&self) -> Group {
        let parts = &self.design.components;
        let lines = parts
            .iter()
            .flat_map(|part| &part.outline)
            .map(|line| self.canvas.line(line, self.dot));
        let names = parts.iter().map(|part| {
            let letters = part.name.chars().count().max(2) as Nm;
            let room = part.bounds.width().max(part.bounds.height()) / letters;
            let size = room.clamp(6 * self.dot, 20 * self.dot);
            self.canvas
                .text(&part.name, part.bounds.centre(), size)
                .set("stroke-width", self.canvas.length(size / 6))
        });
        let labels = group("names", palette::BACKGROUND)
            .set("fill", palette::TEXT)
            .set("paint-order", "stroke")
            .set("text-anchor", "middle");
        filled(group("parts", palette::PART), lines).add(filled(labels, names))
    }

    fn air_wires(&self, verdict: &Verdict) -> Group {
        let lines = verdict.failures.iter().map(|failure| {
            self.canvas
                .line(&failure.ends.map(from_mm), 2 * self.dot)
                .add(tooltip(&failure.to_string()))
        });
        let dashes = self.canvas.length(5 * self.dot);
        filled(
            group("air-wires", palette::AIR_WIRE).set("stroke-dasharray", dashes),
            lines,
        )
    }

    fn violations(&self, verdict: &Verdict) -> Group {
        let rings = verdict.findings.iter().map(|finding| {
            self.canvas
                .circle(from_mm(finding.at), 24 * self.dot)
                .add(tooltip(&finding.to_string()))
        });
        let group = group("violations", palette::VIOLATION).set("fill-opacity", 0.2);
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
            format!("{routed} of {connections} connections, {vias} vias"),
            palette::OUTLINE,
        )];
        if *violations > 0 {
            entries.push((format!("{violations} violations"), palette::VIOLATION));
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
        filled(Group::new().set("id", "legend"), texts)
    }
}
