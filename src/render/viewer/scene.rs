//! A design as the viewer's script reads it. `script/board.js` describes the same types.

use serde::Serialize;

use crate::check::Verdict;
use crate::design::{Design, History, LayerSet, NetId, Origin, Step, Stroke};
use crate::fill::fill_of;
use crate::geometry::{MM, Nm, Point, Segment, Shape};
use crate::render::graph::graph_lines;
use crate::render::masks::least_shown;
use crate::render::palette;

/// Each takes about 40 bytes, and the page should stay under 5 MB.
const MOST_RIPPED_STROKES: usize = 40_000;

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

/// Nanometres to the scene's unit.
#[derive(Clone, Copy)]
struct Scale(Nm);

impl Scale {
    fn length(self, length: Nm) -> Nm {
        (length + self.0 / 2).div_euclid(self.0)
    }

    fn points(self, points: &[Point]) -> Vec<Nm> {
        points
            .iter()
            .flat_map(|point| [point.x, point.y])
            .map(|length| self.length(length))
            .collect()
    }

    fn line(self, Segment { a, b }: Segment) -> [Nm; 4] {
        let [x, y, far_x, far_y] = [a.x, a.y, b.x, b.y].map(|length| self.length(length));
        [x, y, far_x - x, far_y - y]
    }

    fn item<'a>(
        self,
        name: &'a str,
        net: Option<NetId>,
        layers: LayerSet,
        kind: &'static str,
        shape: &Shape,
    ) -> Item<'a> {
        let corners: Vec<Point> = match shape.ring() {
            [] => shape.edges().flat_map(|line| [line.a, line.b]).collect(),
            ring => ring.to_vec(),
        };
        Item(
            name,
            number(net),
            indices(layers),
            kind,
            self.length(shape.radius),
            self.points(&corners),
        )
    }
}

fn number(net: Option<NetId>) -> Nm {
    net.map_or(-1, |net| net.index() as Nm)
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
            Scale(design.tolerance()),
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
                    scale.item(&pad.name, pad.net, layers.and(all), kind, shape)
                })
        });
        let pours = fill_of(design).into_iter().map(|patch| {
            let shape = Shape::polygon(patch.core.ring(), 0);
            scale.item(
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
                scale.item(
                    &obstacle.name,
                    None,
                    obstacle.layers.and(all),
                    "obstacle",
                    &obstacle.shape,
                )
            });
        let inlays = design.wiring.inlays.iter();
        let inlays = inlays
            .filter(|inlay| inlay.is_given || least == 0)
            .flat_map(|inlay| {
                let name = if inlay.is_given {
                    "special wiring"
                } else {
                    "patch"
                };
                let metal = inlay.tiles.iter().filter(|(level, _)| !level.is_cut());
                metal.map(move |&(level, rect)| {
                    scale.item(
                        name,
                        inlay.net,
                        LayerSet::only(level.layer()),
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
            unit_mm: scale.0 as f64 / MM as f64,
            is_y_down: design.is_y_down,
            bounds: scale.points(&[extent.min, extent.max]),
            pitch: scale.length(design.class_of(None).pitch()),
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
            items: obstacles.chain(pads).chain(pours).chain(inlays).collect(),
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

/// The steps and the strokes. Without a history, each net's wiring is one step.
fn replay(design: &Design, scale: Scale) -> (Vec<[usize; 2]>, Vec<[Nm; 9]>) {
    let wires = design.wiring.wires.iter().flat_map(|wire| {
        wire.segments()
            .map(|segment| (wire.net, wire.origin, Some(wire.layer), segment, wire.width))
    });
    let vias = design.wiring.vias.iter().map(|via| {
        (
            via.net,
            via.origin,
            None,
            Segment::at(via.at),
            2 * design.via_types[via.kind].radius(),
        )
    });
    let mut history = design
        .history
        .as_ref()
        .map_or_else(History::default, |history| {
            history.thinned(MOST_RIPPED_STROKES)
        });
    let (mut step_of, mut fixed) = (vec![None; design.nets.len()], Vec::new());
    for (net, origin, layer, segment, width) in wires.chain(vias) {
        let stroke = Stroke {
            layer,
            segment,
            width,
            laid: 0,
            ripped: None,
        };
        match (net, &design.history) {
            (_, Some(_)) if origin == Origin::New => {}
            (Some(net), None) => {
                let laid = *step_of[net.index()].get_or_insert_with(|| {
                    history.steps.push(Step { net, pass: None });
                    history.steps.len() - 1
                });
                history.strokes.push(Stroke { laid, ..stroke });
            }
            _ => fixed.push((net, 0, stroke)),
        }
    }
    let laid = history.strokes.iter().map(|&stroke| {
        (
            Some(history.steps[stroke.laid].net),
            stroke.laid + 1,
            stroke,
        )
    });
    let row = |(net, laid, stroke): (Option<NetId>, usize, Stroke)| {
        let ([x, y, dx, dy], layer) = (
            scale.line(stroke.segment),
            stroke.layer.map_or(-1, |layer| layer.index() as Nm),
        );
        [
            number(net),
            layer,
            scale.length(stroke.width),
            x,
            y,
            dx,
            dy,
            laid as Nm,
            stroke.ripped.map_or(-1, |step| step as Nm + 1),
        ]
    };
    let steps = history
        .steps
        .iter()
        .map(|step| [step.net.index(), step.pass.unwrap_or(0)]);
    (
        steps.collect(),
        fixed.into_iter().chain(laid).map(row).collect(),
    )
}
