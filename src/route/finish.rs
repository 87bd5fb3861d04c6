//! From the router's books to a checked design.

use std::collections::{BTreeMap, BTreeSet};

use super::Routed;
use super::chain::{Chain, chains};
use super::engine::Engine;
use super::explain::{Probes, explain};
use super::layout::Layout;
use super::piece::Piece;
use super::planes::prune;
use crate::check::{Finding, check_nets, chip, faults};
use crate::design::{
    BodyIndex, Design, Mask, NetId, ObstacleKind, Origin, Owner, RectIndex, RectWiring, Via, Wire,
};
use crate::fill::FillRegion;
use crate::geometry::to_mm;

/// The result, and the fill round it.
pub(super) fn finish(engine: &mut Engine, probes: &Probes) -> (Routed, Vec<FillRegion>) {
    let (mut routed, mut fill) = checked(with_copper(&engine.layout), engine, probes);
    if routed.verdict.violations > 0 {
        (routed, fill) = checked(legal_design(&mut engine.layout), engine, probes);
    }
    if let Some(recorder) = &mut engine.recorder {
        recorder.look(&engine.layout, None);
        recorder.note_pruning(&routed.design);
        routed.design.history = Some(recorder.history.clone().into());
    }
    (routed, fill)
}

fn checked(mut design: Design, engine: &Engine, probes: &Probes) -> (Routed, Vec<FillRegion>) {
    let is_chosen = |net| engine.layout.job.plan(net).is_chosen;
    prune(&mut design, is_chosen);
    design.warnings.extend(margin_warnings(&engine.layout));
    let (verdict, fill) = check_nets(&design, is_chosen, |gap| explain(engine, probes, gap));
    (
        Routed {
            design,
            verdict,
            expansions: engine.expansions,
        },
        fill,
    )
}

/// Runs the check, and removes any net's new copper that fails it: a short costs more than a gap.
pub(super) fn legal_design(layout: &mut Layout) -> Design {
    let mut warnings = Vec::new();
    loop {
        let mut design = with_copper(layout);
        let offenders = offenders(&design, layout);
        if offenders.is_empty() {
            design.warnings.append(&mut warnings);
            return design;
        }
        for (net, finding) in offenders {
            let name = &design.nets[net].name;
            warnings.push(format!(
                "the new wires of {name} failed the final check and were removed: {finding}"
            ));
            layout.replace(net, Default::default());
        }
    }
}

pub(super) fn with_copper(layout: &Layout) -> Design {
    let mut design = layout.job.design.clone();
    for net in design.net_ids() {
        let (tree, origin) = (layout.tree(net), Origin::New);
        let wire = |Chain {
                        layer,
                        width,
                        points,
                    }| Wire {
            net: Some(net),
            layer,
            width,
            points,
            origin,
        };
        design
            .wiring
            .wires
            .extend(chains(tree).into_iter().map(wire));
        design
            .wiring
            .vias
            .extend(tree.pieces.iter().filter_map(|piece| match *piece {
                Piece::Via { at, kind, .. } => Some(Via {
                    net: Some(net),
                    kind,
                    at,
                    origin,
                }),
                _ => None,
            }));
        let patches = tree.pieces.iter().filter_map(|piece| match *piece {
            Piece::Patch(patch) => Some(RectWiring {
                net: Some(net),
                rects: vec![(Mask::metal(patch.layer), patch.rect())],
                origin,
                is_fixed: false,
            }),
            _ => None,
        });
        design.wiring.rect_wiring.extend(patches);
    }
    design
}

/// Nets whose copper from this run breaks a rule: one on a board, and all on a chip, where a check
/// takes long.
fn offenders(design: &Design, layout: &Layout) -> BTreeMap<NetId, Finding> {
    let Some(process) = &design.process else {
        return offender(design, layout).into_iter().collect();
    };
    let faults = chip::faults(design, process, &RectIndex::new(design.metal(process)));
    let blamed = faults.iter().filter_map(|fault| {
        let mut nets = fault.culprits(design);
        let net = nets.find(|&net| !layout.tree(net).pieces.is_empty())?;
        Some((net, fault.finding(design, process)))
    });
    blamed.collect()
}

fn offender(design: &Design, layout: &Layout) -> Option<(NetId, Finding)> {
    let (index, before) = (BodyIndex::new(design), &layout.job.design.wiring);
    let net_if_new = |place: usize| match index.bodies[place].owner {
        Owner::Wire(wire) if wire >= before.wires.len() => index.bodies[place].net,
        Owner::Via(via) if via >= before.vias.len() => index.bodies[place].net,
        _ => None,
    };
    faults(design, &index)
        .into_iter()
        .filter(|fault| fault.is_judged)
        .find_map(|fault| {
            let net = net_if_new(fault.body).or_else(|| net_if_new(fault.other?))?;
            Some((net, fault.finding(design, &index)))
        })
}

fn margin_warnings(layout: &Layout) -> impl Iterator<Item = String> {
    let job = layout.job;
    let mut nets: [BTreeSet<&str>; 2] = Default::default();
    for (net, piece) in layout.copper() {
        for other in layout.margins_entered(&job.body(net, &piece)) {
            let is_keepout = job
                .design
                .obstacle_of(other)
                .is_some_and(|obstacle| obstacle.kind == ObstacleKind::Keepout);
            nets[usize::from(is_keepout)].insert(&job.design.nets[net].name);
        }
    }
    let margin = to_mm(job.design.edge_margin as f64);
    let places = [
        format!("within {margin} mm of the board's edge"),
        "close to a keepout that may be a hole or cut-out".to_owned(),
    ];
    let warnings = nets
        .into_iter()
        .zip(places)
        .filter(|(nets, _)| !nets.is_empty());
    warnings.map(|(nets, place)| {
        format!(
            "these nets had to come {place}: {}",
            Vec::from_iter(nets).join(", ")
        )
    })
}
