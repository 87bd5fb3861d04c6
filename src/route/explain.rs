//! Why a connection is open.

use std::collections::BTreeSet;

use super::engine::Engine;
use crate::check::Gap;
use crate::design::{Body, NetId, PadId};
use crate::geometry::{Direction, Segment};
use crate::search::Router;

/// The most blockers that are named for one connection.
const NAMED_BLOCKERS: usize = 6;

/// The reason why `gap` is open, and the names of what is in its way.
pub(super) fn explain(engine: &Engine, gap: &Gap) -> (String, Vec<String>) {
    let (layout, job) = (&engine.layout, engine.layout.job);
    let Some(net) = job.design.pads[gap.pads[0]].net else {
        return Default::default();
    };
    let plan = job.plan(net);
    let terminals = gap.pads.map(|pad| {
        plan.terminals
            .iter()
            .position(|pads| pads.contains(&pad))
            .unwrap_or(0)
    });
    for (pad, terminal) in gap.pads.into_iter().zip(terminals) {
        let name = &job.design.pads[pad].name;
        let mut sites = (0..plan.sites.len())
            .filter(|&site| plan.sites[site].terminal == terminal)
            .peekable();
        if sites.peek().is_none() {
            return (
                format!("{name} is on no layer that this net may use"),
                Vec::new(),
            );
        } else if engine.should_stop()
            || sites.any(|site| engine.finder.has_exit(layout, net, site))
        {
            continue;
        } else if !job.design.is_on_board(job.design.pads[pad].at) {
            return (
                format!("{name} lies outside the board, or on its edge"),
                Vec::new(),
            );
        }
        let why = match job.method.uses_graph() {
            true => "the connection graph has no way out of it; the grid may have",
            false => "no wire can leave it and keep its clearance",
        };
        return (
            format!("{name} has no exit: {why}"),
            neighbours(engine, net, pad),
        );
    }
    let regions = engine.regions()[net.index()].as_ref();
    if job.method.router == Router::UiRoute && !engine.should_stop() {
        return (
            "ui-route found no path that stays on one layer".to_owned(),
            Vec::new(),
        );
    }
    if regions.is_some_and(|regions| regions[terminals[0]] != regions[terminals[1]]) {
        return (
            "pads, keepouts or other fixed things wall it off".to_owned(),
            Vec::new(),
        );
    }
    if engine.should_stop() {
        return (
            "routing was stopped before it was made".to_owned(),
            Vec::new(),
        );
    }
    let [from, to] = gap.pads.map(|pad| job.design.pads[pad].at);
    let air_wires = plan
        .layers
        .iter()
        .map(|layer| Body::wire(Some(net), layer, Segment::new(from, to), plan.width));
    let rivals = air_wires.flat_map(|wire| layout.rivals(&wire).collect::<Vec<_>>());
    let rivals = first_few(rivals.map(|(rival, _)| format!("net {}", job.design.nets[rival].name)));
    (
        "no path was left between the other nets and the fixed things".to_owned(),
        rivals,
    )
}

/// What the narrowest wire runs into when it leaves `pad`.
fn neighbours(engine: &Engine, net: NetId, pad: PadId) -> Vec<String> {
    let (job, plan) = (engine.layout.job, engine.layout.job.plan(net));
    let mut names = Vec::new();
    for site in plan.sites.iter().filter(|site| site.pad == Some(pad)) {
        let length = site.shape.reach_from(site.at) as i64 + plan.pitch;
        for (layer, direction) in site
            .layers
            .iter()
            .flat_map(|layer| Direction::all().step_by(2).map(move |d| (layer, d)))
        {
            let stub = Segment::new(site.at, site.at + direction.step() * length);
            let stub = Body::wire(Some(net), layer, stub, plan.neck.unwrap_or(plan.width));
            let distance = |body: &&Body| -body.shape.depth(site.at) as i64;
            names.extend(
                engine
                    .layout
                    .fixed_blockers(&stub)
                    .min_by_key(distance)
                    .map(|body| job.design.describe(body)),
            );
        }
    }
    first_few(names.into_iter())
}

fn first_few(names: impl Iterator<Item = String>) -> Vec<String> {
    names
        .collect::<BTreeSet<_>>()
        .into_iter()
        .take(NAMED_BLOCKERS)
        .collect()
}
