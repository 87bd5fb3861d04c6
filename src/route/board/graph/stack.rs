//! The connection graphs of one net class, one for each layer, kept up to date by local changes.

use super::obstacles::edits;
use crate::design::{Body, NetId};
use crate::geometry::{Point, Rect};
use crate::route::layout::Obstacles;
use crate::route::layout::{Change, Layout};
use crate::space::ConnectionGraph;
use crate::space::graph::Edit;

/// The limit for all layers together. Pads that share no rows or columns give a node for each pair.
const MAX_NODES: usize = 3 << 20;

pub(super) struct Stack {
    pub layers: Vec<ConnectionGraph>,
    obstacles: Obstacles,
    /// The net that was searched last. Its own copper is no obstacle in the graphs.
    net: NetId,
    /// The seeds that were added for that net.
    seeds: Vec<Point>,
    /// For each layer, what has been added and removed since its graph was brought up to date.
    added: Vec<Edit>,
    removed: Vec<Edit>,
}

impl Stack {
    pub fn new(layout: &Layout, net: NetId, obstacles: Obstacles) -> Self {
        let (job, layers) = (layout.job, layout.job.design.layers.len());
        let mut stack = Self {
            layers: Vec::new(),
            obstacles,
            net,
            seeds: Vec::new(),
            added: vec![Edit::default(); layers],
            removed: vec![Edit::default(); layers],
        };
        for body in stack.bodies(layout, |other| other != Some(net)) {
            stack.add(layout, &body);
        }
        let Rect { min, max } = job.design.bounds();
        let bounds = Rect::new(min.snapped(job.snap()), max.snapped(job.snap()));
        let build = |all: Edit| {
            ConnectionGraph::at_most(bounds, &all.obstacles, &all.seeds, MAX_NODES / layers)
        };
        stack.layers = stack
            .added
            .iter_mut()
            .map(std::mem::take)
            .map(build)
            .collect();
        stack
    }

    /// Follows a change to the routed copper of `net`.
    pub fn update(&mut self, layout: &Layout, net: NetId, change: &Change) {
        if self.obstacles == Obstacles::FixedAndRouted && self.net != net {
            for piece in &change.removed {
                self.remove(layout, &layout.body(net, piece));
            }
            for piece in &change.added {
                self.add(layout, &layout.body(net, piece));
            }
        }
    }

    /// Brings the graphs up to date for a search of `net` that needs nodes at `seeds`.
    pub fn prepare(&mut self, layout: &Layout, net: NetId, mut seeds: Vec<Point>) {
        let last = std::mem::replace(&mut self.net, net);
        if last != net {
            for body in self.bodies(layout, |other| other == Some(last) || other == Some(net)) {
                match body.net == Some(last) {
                    true => self.add(layout, &body),
                    false => self.remove(layout, &body),
                }
            }
            let old_seeds = std::mem::take(&mut self.seeds);
            for edit in &mut self.removed {
                edit.seeds.extend(&old_seeds);
            }
        }
        seeds.sort_unstable();
        seeds.dedup();
        seeds.retain(|point| !self.seeds.contains(point));
        let edits = self.added.iter_mut().zip(&mut self.removed);
        for (graph, (added, removed)) in self.layers.iter_mut().zip(edits) {
            added.seeds.extend(&seeds);
            graph.apply(&std::mem::take(added), &std::mem::take(removed));
        }
        self.seeds.append(&mut seeds);
    }

    /// The bodies of the chosen nets that are of a kind that this stack goes round.
    fn bodies(&self, layout: &Layout, is_chosen: impl Fn(Option<NetId>) -> bool) -> Vec<Body> {
        let fixed = layout.job.fixed.iter().filter(|body| is_chosen(body.net));
        let has_routed = self.obstacles == Obstacles::FixedAndRouted;
        let routed = layout
            .pieces()
            .filter(|(net, _)| has_routed && is_chosen(Some(*net)));
        let routed = routed.map(|(net, piece)| layout.body(net, &piece));
        fixed.cloned().chain(routed).collect()
    }

    fn add(&mut self, layout: &Layout, body: &Body) {
        append(
            &mut self.added,
            edits(layout.job, self.net, body, self.obstacles),
        );
    }

    fn remove(&mut self, layout: &Layout, body: &Body) {
        append(
            &mut self.removed,
            edits(layout.job, self.net, body, self.obstacles),
        );
    }
}

fn append(pending: &mut [Edit], edits: Vec<Edit>) {
    for (pending, edit) in pending.iter_mut().zip(edits) {
        pending.extend(&edit);
    }
}
