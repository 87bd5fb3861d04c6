//! The options of a run, as its report lists them.

use serde::Serialize;

use crate::design::{Design, Length, ViaKind, Width};
use crate::geometry::to_mm;
use crate::route::{Angles, Effort, Options, Order, Ripup, ripup_and_angles};
use crate::search::{Router, Space};
use crate::steiner::Steiner;

/// The options that shape the result. A length is `None` if the design gives it.
#[derive(Serialize)]
pub(super) struct OptionsInForce<'a> {
    router: Router,
    space: Space,
    overpull: Option<f64>,
    steiner: Steiner,
    order: Order,
    first: &'a [String],
    ripup: Option<Ripup>,
    angles: Option<Angles>,
    nets: &'a [String],
    skip: &'a [String],
    layers: &'a [String],
    redo: bool,
    repair: bool,
    no_neck: &'a [String],
    min_width_mm: Option<f64>,
    width_mm: Option<f64>,
    clearance_mm: Option<f64>,
    edge_clearance_mm: Option<f64>,
    via_cost_mm: Option<f64>,
    /// The layers that count as planes.
    planes: Vec<&'a str>,
    /// The globs of the pairs to couple, or `None` for those of the design.
    pairs: Option<&'a [String]>,
    max_skew_mm: Option<f64>,
    /// The globs of the nets to widen, or `None` for the supplies of the design.
    supplies: Option<&'a [String]>,
    stitch: String,
    vias: Vec<String>,
    via_kinds: &'a [ViaKind],
    via_in_pad: &'a [String],
    keep_sizes: bool,
    /// The name of the guide file.
    guides: Option<&'a str>,
    effort: Effort,
    seed: u64,
    /// The name of the settings file. Its tables follow.
    settings: Option<&'a str>,
    net: Vec<NetRules<'a>>,
    pair: Vec<PairRules<'a>>,
    length: Vec<LengthRules<'a>>,
}

#[derive(Serialize)]
struct NetRules<'a> {
    r#match: &'a [String],
    width_mm: Option<f64>,
    current_a: Option<f64>,
    layers: Option<&'a [String]>,
    max_vias: Option<u32>,
}

#[derive(Serialize)]
struct PairRules<'a> {
    nets: &'a [String],
    width_mm: Option<f64>,
    gap_mm: Option<f64>,
}

#[derive(Serialize)]
struct LengthRules<'a> {
    r#match: &'a [String],
    target_mm: Option<f64>,
    tolerance_mm: Option<f64>,
}

impl<'a> OptionsInForce<'a> {
    pub fn new(options: &'a Options, design: &'a Design) -> Self {
        let mm = |length: Option<Length>| length.map(|length| to_mm(length.0 as f64));
        let (ripup, angles) = ripup_and_angles(design, options).ok().unzip();
        let tables = &options.tables;
        let net = tables.nets.iter().map(|table| {
            let (width, current_a) = match table.width {
                Some(Width::Exactly(width)) => (Some(width), None),
                Some(Width::ForCurrent(amperes)) => (None, Some(amperes)),
                None => (None, None),
            };
            NetRules {
                r#match: &table.patterns,
                width_mm: mm(width),
                current_a,
                layers: table.layers.as_deref(),
                max_vias: table.max_vias,
            }
        });
        let pair = tables.pairs.iter().map(|table| PairRules {
            nets: &table.nets,
            width_mm: mm(table.width),
            gap_mm: mm(table.gap),
        });
        let length = tables.lengths.iter().map(|table| LengthRules {
            r#match: &table.patterns,
            target_mm: mm(table.target),
            tolerance_mm: mm(table.tolerance),
        });
        Self {
            router: options.router,
            space: options.space,
            overpull: options.overpull,
            steiner: options.steiner,
            order: options.order,
            first: &options.first,
            ripup,
            angles,
            nets: &options.nets,
            skip: &options.skip,
            layers: &options.layers,
            redo: options.redo,
            repair: options.repair,
            no_neck: &options.no_neck,
            min_width_mm: mm(options.min_width),
            width_mm: mm(options.width),
            clearance_mm: mm(options.clearance),
            edge_clearance_mm: mm(options.edge_clearance),
            via_cost_mm: mm(options.via_cost),
            planes: design
                .planes()
                .iter()
                .map(|layer| design.layers[layer].name.as_str())
                .collect(),
            pairs: options.pairs.as_deref(),
            max_skew_mm: mm(options.max_skew),
            supplies: options.supplies.as_deref(),
            stitch: options.stitch.to_string(),
            vias: options.vias.iter().map(ToString::to_string).collect(),
            via_kinds: &options.via_kinds,
            via_in_pad: &options.via_in_pad,
            keep_sizes: options.keep_sizes,
            guides: options.guides.as_ref().map(|guides| guides.file.as_str()),
            effort: options.effort,
            seed: options.seed,
            settings: options.settings_file.as_deref(),
            net: net.collect(),
            pair: pair.collect(),
            length: length.collect(),
        }
    }
}
