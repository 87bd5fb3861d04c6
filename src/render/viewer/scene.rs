//! A design as the viewer's script reads it. `script/board.js` describes the same types.

use serde::Serialize;

use super::replay::replay;
use super::scale::{Scale, number};
use crate::check::Verdict;
use crate::design::{Design, LayerSet, NetId};
use crate::fill::fill_of;
use crate::geometry::{MM, Nm, Point, Shape};
use crate::render::graph::graph_lines;
use crate::render::masks::least_shown;
use crate::render::palette;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scene<'a> {
    /// All lengths are whole multiples of this.
    unit_mm: f64,
    /// Whether Y runs down in the places of the verdict.
    is_y_down: bool,
    bounds: Vec<Nm>,
    pitch: Nm,
    layers: Vec<Layer<'a>>,
    nets: Vec<&'a str>,
    outlines: Vec<Vec<Nm>>,
    /// Obstacles, pads and the patches of pours.
    items: Vec<Item<'a>>,
    /// x, y and diameter.
    holes: Vec<[Nm; 3]>,
    parts: Vec<Part<'a>>,
    /// Net, layer, width, x, y, dx, dy, and the steps after which it is there and gone.
    /// −1 is no net, a via's layer, and never.
    strokes: Vec<[Nm; 9]>,
    /// Net and pass; 0 is after the passes.
    steps: Vec<[usize; 2]>,
    /// The layers that have them, and x, y, dx, dy of each line.
    graph: Vec<(Vec<usize>, Vec<Nm>)>,
    shows_graph: bool,
    /// Whether wires and vias are square, and the layers come lowest first.
    is_chip: bool,
    verdict: &'a Verdict,
    /// The text of each failure, and then of each finding.
    troubles: Vec<String>,
}

#[derive(Serialize)]
struct Layer<'a> {
    name: &'a str,
    colour: &'static str,
    shown: bool,
}

/// Name, net, layers, kind, radius, and the corners of its core.
#[derive(Serialize)]
struct Item<'a>(&'a str, Nm, Vec<usize>, &'static str, Nm, Vec<Nm>);

/// Name, bounds and outline.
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
            number(net),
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
        let least = least_shown(design);
        let is_shown = move |shape: &Shape| shape.bounds().short_side() >= least;
        let pads = design.pads.iter().flat_map(|pad| {
            let kind = if pad.is_surface { "surface" } else { "plated" };
            pad.copper
                .iter()
                .filter(move |(_, shape)| is_shown(shape))
                .map(move |(layers, shape)| {
                    Item::new(scale, &pad.name, pad.net, layers.and(all), kind, shape)
                })
        });
        let pours = fill_of(design).into_iter().map(|patch| {
            let shape = Shape::polygon(patch.core.ring(), 0);
            Item::new(
                scale,
                "pour",
                Some(patch.net),
                LayerSet::only(patch.layer),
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
            .filter(|inlay| inlay.is_fixed || least == 0)
            .flat_map(|inlay| {
                let name = if inlay.is_fixed {
                    "special wiring"
                } else {
                    "patch"
                };
                let metal = inlay.rects.iter().filter(|(mask, _)| !mask.is_cut());
                metal.map(move |&(mask, rect)| {
                    Item::new(
                        scale,
                        name,
                        inlay.net,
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
        let (steps, strokes) = replay(design, scale);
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
            troubles: failures
                .chain(verdict.findings.iter().map(ToString::to_string))
                .collect(),
        }
    }
}
