//! Why a connection is open, where, and what would help.

mod advice;
mod fence;
mod probe;

use std::collections::BTreeSet;

pub(super) use advice::advise;
pub(super) use probe::Probes;

use super::engine::Engine;
use super::job::Job;
use crate::check::{Cause, Explanation, Gap, Passage};
use crate::design::{Body, LayerSet, NetId, PadId};
use crate::geometry::{Direction, Point, Segment, to_mm};
use crate::search::Router;
use fence::{Fence, fence};
use probe::Finding;

/// The most blockers that are named for one connection.
const NAMED_BLOCKERS: usize = 6;

/// An open connection and the run that left it so.
struct Case<'a> {
    engine: &'a Engine<'a>,
    job: &'a Job,
    net: NetId,
    pads: [PadId; 2],
}

pub(super) fn explain(engine: &Engine, probes: &Probes, gap: &Gap) -> Explanation {
    let case = Case {
        engine,
        job: engine.layout.job,
        net: gap.net,
        pads: gap.pads,
    };
    case.at_a_pad().unwrap_or_else(|| case.on_the_way(probes))
}

impl Case<'_> {
    fn terminal(&self, pad: PadId) -> usize {
        let terminals = &self.job.plan(self.net).terminals;
        terminals
            .iter()
            .position(|pads| pads.contains(&pad))
            .unwrap_or(0)
    }

    fn ends(&self) -> [Point; 2] {
        self.pads.map(|pad| self.job.design.pads[pad].at)
    }

    /// What keeps a wire from even leaving one of the pads.
    fn at_a_pad(&self) -> Option<Explanation> {
        let (design, plan) = (&self.job.design, self.job.plan(self.net));
        let mut trapped = Vec::new();
        for id in self.pads {
            let (pad, terminal) = (&design.pads[id], self.terminal(id));
            let mut sites = (0..plan.sites.len())
                .filter(|&site| plan.sites[site].terminal == terminal)
                .peekable();
            if sites.peek().is_none() {
                return Some(Explanation::new(
                    Cause::Layer,
                    format!("{} is on no layer that this net may use", pad.name),
                    pad.at,
                ));
            } else if self.engine.should_stop()
                || sites.any(|site| {
                    self.engine
                        .finder
                        .has_exit(&self.engine.layout, self.net, site)
                })
            {
                continue;
            } else if !design.is_on_board(pad.at) {
                return Some(Explanation::new(
                    Cause::OffBoard,
                    format!("{} lies outside the board, or on its edge", pad.name),
                    pad.at,
                ));
            }
            trapped.push(id);
        }
        (!trapped.is_empty()).then(|| self.without_exit(&trapped))
    }

    fn without_exit(&self, trapped: &[PadId]) -> Explanation {
        let pads = &self.job.design.pads;
        let reasons = Vec::from_iter(
            trapped
                .iter()
                .map(|&pad| format!("{} has no exit", pads[pad].name)),
        )
        .join(", and ");
        let why = match self.job.method.uses_graph() {
            true => "the connection graph has no way out of it; the grid may have",
            false => "no wire can leave it and keep its clearance",
        };
        let mut explanation = Explanation::new(
            Cause::NoExit,
            format!("{reasons}: {why}"),
            pads[trapped[0]].at,
        );
        explanation.blockers = first_few(self.neighbours(trapped[0]));
        if let Some(distances) = self.smothering(trapped[0]) {
            explanation.reason = format!("{reasons}: {distances}");
        } else if let Some(fence) = self.fence(&trapped[..1], false) {
            self.measure(&mut explanation, &fence, &reasons, &pads[trapped[0]].name);
        }
        explanation
    }

    /// The distances, if not even the end of a wire fits on `pad`, for a neighbour's clearance.
    fn smothering(&self, pad: PadId) -> Option<String> {
        let (design, plan) = (&self.job.design, self.job.plan(self.net));
        let site = plan.pads().find(|site| site.pad == Some(pad))?;
        let width = plan.neck.unwrap_or(plan.width);
        let end = Body::wire(
            Some(self.net),
            site.layers.iter().next()?,
            Segment::at(site.at),
            width,
        );
        let gap = |body: &Body| site.shape.gap(&body.shape) as i64;
        let nearest = self
            .engine
            .layout
            .fixed_blockers(&end)
            .min_by_key(|body| gap(body))?;
        let (actual, needed) = (gap(nearest), design.rules().clearance(&end, nearest)?);
        (0 < actual && actual + width < needed).then(|| {
            format!(
                "{} lies {:.2} mm from {}, and its net must keep {:.2} mm",
                design.pads[pad].name,
                to_mm(actual as f64),
                design.describe(nearest),
                to_mm(needed as f64)
            )
        })
    }

    fn on_the_way(&self, probes: &Probes) -> Explanation {
        let [from, to] = self.ends();
        let midway =
            |cause, reason: &str| Explanation::new(cause, reason.to_owned(), from.towards(to, 0.5));
        let is_held_to_one_layer =
            self.job.method.router == Router::UiRoute && self.job.plan(self.net).layers.len() > 1;
        match probes.finding(
            self.engine,
            self.net,
            self.pads.map(|pad| self.terminal(pad)),
        ) {
            _ if is_held_to_one_layer && !self.engine.should_stop() => midway(
                Cause::NoPath,
                "ui-route found no path that stays on one layer",
            ),
            Finding::Walled => self.walled_off(midway(
                Cause::WalledOff,
                "pads, keepouts or other fixed things wall it off",
            )),
            _ if self.engine.should_stop() => {
                midway(Cause::Stopped, "routing was stopped before it was made")
            }
            Finding::Crowded(rivals, at) => {
                let mut explanation =
                    Explanation::new(Cause::Crowded, "other nets took the room".to_owned(), at);
                explanation.blockers = self.net_names(rivals);
                explanation.gap = self
                    .fence(&self.pads, true)
                    .and_then(|fence| self.passage(&fence));
                explanation
            }
            Finding::Unknown => Explanation {
                blockers: self.net_names(self.crossed_nets()),
                ..midway(
                    Cause::NoPath,
                    "no path was left between the other nets and the fixed things",
                )
            },
        }
    }

    fn walled_off(&self, mut explanation: Explanation) -> Explanation {
        let plan = self.job.plan(self.net);
        let Some(mut fence) = self.fence(&self.pads, false) else {
            let [from, to] = self.pads.map(|pad| self.layers_of(&[pad]));
            if !from.meets(to) {
                explanation.reason = "the pads are on different layers, and no wire reaches a place where a via fits".to_owned();
                explanation.at = self.ends()[0];
                explanation.blockers =
                    first_few(self.pads.into_iter().flat_map(|pad| self.neighbours(pad)));
            }
            return explanation;
        };
        if fence.gate.actual <= 0 && plan.via.is_some() {
            fence = self
                .fence_on(plan.layers, false)
                .filter(|other| other.gate.actual > 0)
                .unwrap_or(fence);
        }
        // A pad whose wire can go nowhere is as trapped as one that no wire can leave.
        let design = &self.job.design;
        let (mut reason, mut subject) = (explanation.reason.clone(), "it");
        if let Some(pad) = self
            .pads
            .into_iter()
            .map(|pad| &design.pads[pad])
            .find(|pad| fence.hugs(pad, plan.pitch))
        {
            (reason, subject) = (format!("{} has no exit", pad.name), &pad.name);
            explanation =
                Explanation::new(Cause::NoExit, format!("{reason}: it is fenced in"), pad.at);
        } else {
            explanation.at = fence.weakest_point(self.ends());
        }
        self.measure(&mut explanation, &fence, &reason, subject);
        explanation
    }

    fn layers_of(&self, pads: &[PadId]) -> LayerSet {
        let sites = self.job.plan(self.net).pads();
        let sites = sites.filter(|site| site.pad.is_some_and(|pad| pads.contains(&pad)));
        sites.flat_map(|site| site.layers.iter()).collect()
    }

    fn fence(&self, pads: &[PadId], with_wires: bool) -> Option<Fence> {
        self.fence_on(self.layers_of(pads), with_wires)
    }

    /// Of the fences between the two pads on `layers`, the one that is easiest to pass.
    fn fence_on(&self, layers: LayerSet, with_wires: bool) -> Option<Fence> {
        // A fence is measured by a board's rules.
        let layers = layers.iter().filter(|_| self.job.chip.is_none());
        let fences = layers.filter_map(|layer| {
            fence(
                &self.engine.layout,
                self.net,
                layer,
                self.ends(),
                with_wires,
            )
        });
        fences.min_by_key(|fence| fence.gate.shortfall())
    }

    fn passage(&self, fence: &Fence) -> Option<Passage> {
        let (design, gate) = (&self.job.design, &fence.gate);
        (gate.actual > 0).then(|| Passage {
            between: [fence.posts.first(), fence.posts.last()]
                .map(|post| post.map_or_else(String::new, |post| design.describe(post))),
            layer: design.layers[fence.layer].name.clone(),
            ends: [gate.span.a, gate.span.b].map(|end| design.reported_position(end)),
            actual_mm: to_mm(gate.actual as f64),
            needed_mm: to_mm(gate.needed as f64),
            wire: gate.wire,
        })
    }

    /// Names the fence's posts, and says how far its widest gap is from wide enough.
    fn measure(&self, explanation: &mut Explanation, fence: &Fence, reason: &str, subject: &str) {
        let posts = fence.posts.last().into_iter().chain(&fence.posts);
        explanation.blockers = first_few(posts.map(|post| self.job.design.describe(post)));
        explanation.gap = self.passage(fence);
        if let Some(gap) = &explanation.gap {
            explanation.reason = format!("{reason}: {subject} {gap}");
        }
    }

    fn net_names(&self, nets: Vec<NetId>) -> Vec<String> {
        first_few(
            nets.into_iter()
                .map(|net| format!("net {}", self.job.design.nets[net].name)),
        )
    }

    /// The nets that lie on the straight line between the pads.
    fn crossed_nets(&self) -> Vec<NetId> {
        let (plan, [from, to]) = (self.job.plan(self.net), self.ends());
        let air_wires = plan
            .layers
            .iter()
            .filter(|_| self.job.chip.is_none())
            .map(|layer| Body::wire(Some(self.net), layer, Segment::new(from, to), plan.width));
        air_wires
            .flat_map(|wire| Vec::from_iter(self.engine.layout.rivals(&wire).map(|rival| rival.0)))
            .collect()
    }

    /// What the narrowest wire runs into when it leaves `pad`.
    fn neighbours(&self, pad: PadId) -> Vec<String> {
        let (plan, mut names) = (self.job.plan(self.net), Vec::new());
        if let Some(chip) = &self.job.chip {
            return chip.neighbours(&self.job.design, pad);
        }
        for site in plan.sites.iter().filter(|site| site.pad == Some(pad)) {
            let length = site.shape.reach_from(site.at) as i64 + plan.pitch;
            for (layer, direction) in site
                .layers
                .iter()
                .flat_map(|layer| Direction::all().step_by(2).map(move |d| (layer, d)))
            {
                let stub = Segment::new(site.at, site.at + direction.step() * length);
                let stub = Body::wire(Some(self.net), layer, stub, plan.neck.unwrap_or(plan.width));
                let distance = |body: &&Body| -body.shape.depth(site.at) as i64;
                names.extend(
                    self.engine
                        .layout
                        .fixed_blockers(&stub)
                        .min_by_key(distance)
                        .map(|body| self.job.design.describe(body)),
                );
            }
        }
        names
    }
}

fn first_few(names: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let distinct = names.into_iter().filter(|name| seen.insert(name.clone()));
    let mut few: Vec<String> = distinct.take(NAMED_BLOCKERS).collect();
    few.sort();
    few
}
