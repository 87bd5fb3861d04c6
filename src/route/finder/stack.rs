//! The connection graphs of one class, kept up to date by local changes.

use super::obstacles::edits;
use crate::design::{Body, NetId};
use crate::geometry::{Point, Rect};
use crate::route::job::Job;
use crate::route::layout::{Change, Layout};
use crate::space::ConnectionGraph;
use crate::space::graph::Edit;

/// Over all layers. Pads that share no rows or columns give a node for each two of them.
const MAX_NODES: usize = 3 << 20;

/// One graph a layer, with the obstacles of one net lifted out.
pub(super) struct Stack {
    pub layers: Vec<ConnectionGraph>,
    has_wires: bool,
    lifted: NetId,
    /// The lifted net's own seeds.
    terminals: Vec<Point>,
    /// What has been added and removed since the graphs were last brought up to date.
    pending: [Vec<Edit>; 2],
}

impl Stack {
    pub fn new(layout: &Layout, net: NetId, has_wires: bool) -> Self {
        let job = layout.job;
        let blank = vec![Edit::default(); job.design.layers.len()];
        let mut stack = Self {
            layers: Vec::new(),
            has_wires,
            lifted: net,
            terminals: Vec::new(),
            pending: [blank.clone(), blank],
        };
        for body in stack.bodies(layout, |other| other != Some(net)) {
            stack.note(job, &body, true);
        }
        let snap = job.snap();
        let Rect { min, max } = job.design.bounds();
        let bounds = Rect::new(min.snapped(snap), max.snapped(snap));
        let sweep = |edit: Edit| {
            ConnectionGraph::at_most(
                bounds,
                &edit.obstacles,
                &edit.seeds,
                MAX_NODES / job.design.layers.len(),
            )
        };
        stack.layers = stack.pending[0]
            .iter_mut()
            .map(std::mem::take)
            .map(sweep)
            .collect();
        stack
    }

    /// The bodies of the chosen nets that belong in this stack.
    fn bodies(&self, layout: &Layout, chosen: impl Fn(Option<NetId>) -> bool) -> Vec<Body> {
        let fixed = layout
            .job
            .fixed
            .iter()
            .filter(|body| chosen(body.net))
            .cloned();
        let routed = layout
            .copper()
            .filter(|(net, _)| self.has_wires && chosen(Some(*net)));
        fixed
            .chain(routed.map(|(net, piece)| layout.job.body(net, &piece)))
            .collect()
    }

    fn note(&mut self, job: &Job, body: &Body, is_added: bool) {
        let pending = &mut self.pending[usize::from(!is_added)];
        for (pending, edit) in pending
            .iter_mut()
            .zip(edits(job, self.lifted, body, self.has_wires))
        {
            pending.extend(&edit);
        }
    }

    /// Follows a change to the routed copper of `net`.
    pub fn update(&mut self, job: &Job, net: NetId, change: &Change) {
        if self.has_wires && self.lifted != net {
            for (pieces, is_added) in [(&change.removed, false), (&change.added, true)] {
                for piece in pieces {
                    self.note(job, &job.body(net, piece), is_added);
                }
            }
        }
    }

    /// Brings the graphs up to date for a search of `net` that needs nodes at `terminals`.
    pub fn focus(&mut self, layout: &Layout, net: NetId, mut terminals: Vec<Point>) {
        let last = std::mem::replace(&mut self.lifted, net);
        if last != net {
            for body in self.bodies(layout, |other| other == Some(last) || other == Some(net)) {
                self.note(layout.job, &body, body.net == Some(last));
            }
            let old = std::mem::take(&mut self.terminals);
            self.pending[1]
                .iter_mut()
                .for_each(|edit| edit.seeds.extend(&old));
        }
        terminals.sort_unstable();
        terminals.dedup();
        terminals.retain(|point| !self.terminals.contains(point));
        self.pending[0]
            .iter_mut()
            .for_each(|edit| edit.seeds.extend(&terminals));
        self.terminals.append(&mut terminals);
        let [added, removed] = &mut self.pending;
        for ((graph, added), removed) in self.layers.iter_mut().zip(added).zip(removed) {
            graph.apply(&std::mem::take(added), &std::mem::take(removed));
        }
    }
}
