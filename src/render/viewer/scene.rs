//! A design as the viewer's script reads it. `script/board.js` describes the same types.

use serde::Serialize;

use super::replay::{Replay, replay};
use super::scale::{Scale, net_number};
use crate::check::Verdict;
use crate::design::{Design, LayerSet, NetId};
use crate::fill::fill_of;
use crate::geometry::{MM, Nm, Point, Shape};
use crate::render::graph::graph_lines;

use crate::render::palette;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scene<'a> {
    /// All lengths are whole multiples of this.
    unit_mm: f64,
    /// Whether Y runs down in the verdict's positions.
    is_y_down: bool,
    bounds: Vec<Nm>,
    pitch: Nm,
    layers: Vec<Layer<'a>>,
    nets: Vec<&'a str>,
    outlines: Vec<Vec<Nm>>,
    /// Obstacles, pads, fill regions and a chip's rectangles of wiring.
    items: Vec<Item<'a>>,
    /// The x, y and diameter of each drilled hole.
    holes: Vec<[Nm; 3]>,
    parts: Vec<Part<'a>>,
    /// See [`Replay::strokes`].
    strokes: Vec<[Nm; 9]>,
    /// See [`Replay::steps`].
    steps: Vec<[usize; 2]>,
    /// The connection graph. Each entry is a set of layers, and the x, y, dx and dy of every line
    /// that is on exactly those layers.
    graph: Vec<(Vec<usize>, Vec<Nm>)>,
    shows_graph: bool,
    /// Whether wires and vias are square, and the layers come lowest first.
    is_chip: bool,
    verdict: &'a Verdict,
    /// The text of each failure, and then of each finding.
    problems: Vec<String>,
}

#[derive(Serialize)]
struct Layer<'a> {
    name: &'a str,
    colour: &'static str,
    shown: bool,
}

/// A shape's name, net, layers, kind and radius, and the corners of its core.
#[derive(Serialize)]
struct Item<'a>(&'a str, Nm, Vec<usize>, &'static str, Nm, Vec<Nm>);

/// A component's name, bounds and outline.
#[derive(Serialize)]
struct Part<'a>(&'a str, Vec<Nm>, Vec<Vec<Nm>>);

impl<'a> Item<'a> {
    fn new(
        scale: Scale,
        name: &'a str,
        net: Option<NetId>,
        layers: LayerSet,
        kind: &'static str,
        shape: &Shape,
    ) -> Self {
        let corners: Vec<Point> = match shape.ring() {
            [] => shape.edges().flat_map(|line| [line.a, line.b]).collect(),
            ring => ring.to_vec(),
        };
        Self(
            name,
            net_number(net),
            indices(layers),
            kind,
            scale.length(shape.radius),
            scale.points(&corners),
        )
    }
}

fn indices(layers: LayerSet) -> Vec<usize> {
    layers.iter().map(|layer| layer.index()).collect()
}

impl<'a> Scene<'a> {
    pub fn new(
        design: &'a Design,
        verdict: &'a Verdict,
        shown: LayerSet,
        shows_graph: bool,
    ) -> Self {
        let (scale, all, extent) = (
            Scale {
                unit: design.rules().tolerance(),
            },
            design.all_layers(),
            design.extent(),
        );
        let min_width = design.min_drawn_width();
        let is_shown = move |shape: &Shape| shape.bounds().short_side() >= min_width;
        let pads = design.pads.iter().flat_map(|pad| {
            let kind = if pad.is_surface { "surface" } else { "plated" };
            pad.copper
                .iter()
                .filter(move |(_, shape)| is_shown(shape))
                .map(move |(layers, shape)| {
                    Item::new(scale, &pad.name, pad.net, layers.and(all), kind, shape)
                })
        });
        let pours = fill_of(design).into_iter().map(|region| {
            let shape = Shape::polygon(region.core.ring(), 0);
            Item::new(
                scale,
                "pour",
                Some(region.net),
                LayerSet::only(region.layer),
                "pour",
                &shape,
            )
        });
        let obstacles = design
            .obstacles
            .iter()
            .filter(|obstacle| is_shown(&obstacle.shape))
            .map(|obstacle| {
                Item::new(
                    scale,
                    &obstacle.name,
                    None,
                    obstacle.layers.and(all),
                    "obstacle",
                    &obstacle.shape,
                )
            });
        let rect_wiring = design.wiring.rect_wiring.iter();
        let rect_wiring = rect_wiring
            .filter(|wiring| wiring.is_fixed || min_width == 0)
            .flat_map(|wiring| {
                let name = if wiring.is_fixed {
                    "special wiring"
                } else {
                    "patch"
                };
                let metal = wiring.rects.iter().filter(|(mask, _)| !mask.is_cut());
                metal.map(move |&(mask, rect)| {
                    Item::new(
                        scale,
                        name,
                        wiring.net,
                        LayerSet::only(mask.layer()),
                        "surface",
                        &Shape::rect(rect),
                    )
                })
            });
        let holes = design.pads.iter().filter_map(|pad| {
            Some([pad.at.x, pad.at.y, pad.drill?].map(|length| scale.length(length)))
        });
        let mut graph = std::collections::BTreeMap::<LayerSet, Vec<Nm>>::new();
        for (line, layers) in graph_lines(design, all) {
            graph.entry(layers).or_default().extend(scale.line(line));
        }
        let Replay { steps, strokes } = replay(design, scale);
        let failures = verdict.failures.iter().map(ToString::to_string);
        Self {
            unit_mm: scale.unit as f64 / MM as f64,
            is_y_down: design.is_y_down,
            bounds: scale.points(&[extent.min, extent.max]),
            pitch: scale.length(design.rules().pitch(None)),
            layers: all
                .iter()
                .map(|layer| Layer {
                    name: &design.layers[layer].name,
                    colour: palette::of_layer(layer, all.len()),
                    shown: shown.contains(layer),
                })
                .collect(),
            nets: design.nets.iter().map(|net| net.name.as_str()).collect(),
            outlines: design
                .outlines
                .iter()
                .map(|ring| scale.points(ring))
                .collect(),
            items: obstacles
                .chain(pads)
                .chain(pours)
                .chain(rect_wiring)
                .collect(),
            holes: holes.collect(),
            parts: design
                .components
                .iter()
                .map(|part| {
                    Part(
                        &part.name,
                        scale.points(&[part.bounds.min, part.bounds.max]),
                        part.outline.iter().map(|line| scale.points(line)).collect(),
                    )
                })
                .collect(),
            strokes,
            steps,
            graph: graph
                .into_iter()
                .map(|(layers, lines)| (indices(layers), lines))
                .collect(),
            shows_graph,
            is_chip: design.process.is_some(),
            verdict,
            problems: failures
                .chain(verdict.findings.iter().map(ToString::to_string))
                .collect(),
        }
    }
}
