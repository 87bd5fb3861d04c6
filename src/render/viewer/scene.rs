//! A design as the page's script reads it. `script/scene.js` describes the same types.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use super::extras::Extras;
use super::items::{Item, filled, indices, placed};
use super::replay::Replay;
use super::scale::Scale;
use super::strokes::{Row, Rows};
use crate::check::{Failure, Finding, Verdict};
use crate::design::{Design, LayerSet, NetId};
use crate::geometry::{MM, Nm};
use crate::render::graph::graph_lines;
use crate::render::palette;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scene<'a> {
    version: &'static str,
    /// All lengths are whole multiples of this.
    unit_mm: f64,
    /// Whether Y runs down in the verdict's positions.
    is_y_down: bool,
    /// Whether wires and vias are square, and the layers come lowest first.
    is_chip: bool,
    bounds: Vec<Nm>,
    pitch: Nm,
    layers: Vec<Layer<'a>>,
    nets: Vec<&'a str>,
    /// How many nets have two pads or more. The verdict of a run on some nets lists fewer.
    net_count: usize,
    supplies: Vec<usize>,
    outlines: Vec<Vec<Nm>>,
    /// Obstacles and pads.
    placed: Vec<Item<'a>>,
    /// The x, y and diameter of each drilled hole.
    holes: Vec<[Nm; 3]>,
    parts: Vec<Part<'a>>,
    /// The layers of each kind of via.
    spans: Vec<Vec<usize>>,
    /// See [`Replay::steps`].
    steps: Vec<[usize; 2]>,
    /// The connection graph. Each entry is a set of layers, and the x, y, dx and dy of every line
    /// that is on exactly those layers.
    graph: Vec<(Vec<usize>, Vec<Nm>)>,
    shows_graph: bool,
    after: Routing<'a>,
    before: Option<Routing<'a>>,
    /// The copper that only `before` has, and that which only `after` has.
    removed: Vec<Row>,
    added: Vec<Row>,
    options: Option<&'a Value>,
    defaults: Option<&'a Value>,
}

#[derive(Serialize)]
struct Layer<'a> {
    name: &'a str,
    colour: &'static str,
    shown: bool,
}

/// A component's name, bounds and outline.
#[derive(Serialize)]
struct Part<'a>(&'a str, Vec<Nm>, Vec<Vec<Nm>>);

/// The copper that a run can change, and how it is judged.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Routing<'a> {
    strokes: Vec<Row>,
    filled: Vec<Item<'static>>,
    verdict: &'a Verdict,
    /// The words for each entry of the verdict's lists. Advice is left out, as the page sets it apart.
    failure_texts: Vec<String>,
    finding_texts: Vec<String>,
    old_violation_texts: Vec<String>,
    antenna_texts: Vec<String>,
}

impl<'a> Routing<'a> {
    fn new(design: &Design, verdict: &'a Verdict, strokes: Vec<Row>, scale: Scale) -> Self {
        let texts = |findings: &[Finding]| findings.iter().map(ToString::to_string).collect();
        let without_advice = |failure: &Failure| {
            let mut failure = failure.clone();
            failure.advice = None;
            failure.to_string()
        };
        Self {
            strokes,
            filled: filled(design, scale),
            verdict,
            failure_texts: verdict.failures.iter().map(without_advice).collect(),
            finding_texts: texts(&verdict.findings),
            old_violation_texts: texts(&verdict.old_violations),
            antenna_texts: verdict.antenna.iter().map(ToString::to_string).collect(),
        }
    }
}

impl<'a> Scene<'a> {
    pub fn new(design: &'a Design, verdict: &'a Verdict, extras: &Extras<'a>) -> Self {
        let scale = Scale {
            unit: design.rules().tolerance(),
        };
        let (all, extent, run) = (design.all_layers(), design.extent(), extras.run);
        let (mut rows, replay) = (Rows::new(scale), Replay::new(design));
        let strokes = Vec::from_iter(replay.copper.into_iter().map(|piece| rows.row(piece)));
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        let before = run.and_then(|run| run.before.as_ref()).map(|before| {
            removed = rows.of_wiring(before.design, &before.removed);
            added = rows.of_wiring(design, &before.added);
            let strokes = rows.of_wiring(before.design, &before.design.wiring);
            Routing::new(before.design, &before.verdict, strokes, scale)
        });
        let wired = || (design.net_ids()).filter(|&net| design.nets[net].pads.len() > 1);
        let is_supply = |&net: &NetId| {
            design.is_supply(net) || run.is_some_and(|run| run.supplies.contains(&net))
        };
        let holes = design.pads.iter().filter_map(|pad| {
            Some([pad.at.x, pad.at.y, pad.drill?].map(|length| scale.length(length)))
        });
        let layers = all.iter().map(|layer| Layer {
            name: &design.layers[layer].name,
            colour: palette::of_layer(layer, all.len()),
            shown: extras.layers.contains(layer),
        });
        let parts = design.components.iter().map(|part| {
            let outline = part.outline.iter().map(|line| scale.points(line));
            let bounds = scale.points(&[part.bounds.min, part.bounds.max]);
            Part(&part.name, bounds, outline.collect())
        });
        Self {
            version: env!("CARGO_PKG_VERSION"),
            unit_mm: scale.unit as f64 / MM as f64,
            is_y_down: design.is_y_down,
            is_chip: design.process.is_some(),
            bounds: scale.points(&[extent.min, extent.max]),
            pitch: scale.length(design.rules().pitch(None)),
            layers: layers.collect(),
            nets: design.nets.iter().map(|net| net.name.as_str()).collect(),
            net_count: wired().count(),
            supplies: wired().filter(is_supply).map(|net| net.index()).collect(),
            outlines: Vec::from_iter(design.outlines.iter().map(|ring| scale.points(ring))),
            placed: placed(design, scale),
            holes: holes.collect(),
            parts: parts.collect(),
            spans: rows.spans.into_iter().map(indices).collect(),
            steps: replay.steps,
            graph: graph(design, scale),
            shows_graph: extras.shows_graph,
            after: Routing::new(design, verdict, strokes, scale),
            before,
            removed,
            added,
            options: run.map(|run| &run.options),
            defaults: run.map(|run| &run.defaults),
        }
    }
}

fn graph(design: &Design, scale: Scale) -> Vec<(Vec<usize>, Vec<Nm>)> {
    let mut graph = BTreeMap::<LayerSet, Vec<Nm>>::new();
    for (line, layers) in graph_lines(design, design.all_layers()) {
        graph.entry(layers).or_default().extend(scale.line(line));
    }
    Vec::from_iter((graph.into_iter()).map(|(layers, lines)| (indices(layers), lines)))
}
