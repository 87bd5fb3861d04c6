//! The state of a run, which each way of ripping up drives.

use std::collections::BTreeSet;

use super::finder::{Finder, GraphFinder, GridFinder, Rivals, Scratch};
use super::layout::Layout;
use super::net::NetRouter;
use super::tree::Tree;
use super::{Observer, Progress};
use crate::design::NetId;
use crate::geometry::Nm;

pub(super) struct Engine<'a> {
    pub layout: Layout<'a>,
    pub finder: Box<dyn Finder>,
    observer: &'a dyn Observer,
    /// How often the grid has been refined.
    level: u32,
    scratch: Scratch,
    /// For each net that fixed things cut in parts on this space, the part of each terminal.
    regions: Vec<Option<Vec<usize>>>,
    pass: usize,
}

/// The grid is halved at most this often.
const FINEST_LEVEL: u32 = 2;

/// How a net is to be routed.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub rivals: Rivals,
    /// How far a search may stray at first, in pitches of the net's wires.
    pub leeway: Nm,
    /// No connection may cost more than a wire of this length.
    pub limit: Option<Nm>,
}

impl Terms {
    pub const LEGAL: Self = Self {
        rivals: Rivals::Barred,
        leeway: 16,
        limit: None,
    };

    pub fn priced(factor: f64) -> Self {
        Self {
            rivals: Rivals::Priced(factor),
            ..Self::LEGAL
        }
    }
}

impl<'a> Engine<'a> {
    pub fn new(layout: Layout<'a>, observer: &'a dyn Observer) -> Self {
        let job = layout.job;
        let pitch = (!job.method.uses_graph)
            .then(|| GridFinder::pitch(job, 0))
            .flatten();
        Self {
            finder: match pitch {
                Some(pitch) => Box::new(GridFinder::new(&layout, 0, pitch)),
                None => Box::new(GraphFinder::new(job)),
            },
            regions: vec![None; job.design.nets.len()],
            layout,
            observer,
            level: 0,
            scratch: Scratch::default(),
            pass: 0,
        }
    }

    /// Moves to a finer grid, which sees narrower channels. False if there is none.
    pub fn refine_grid(&mut self) -> bool {
        if self.layout.job.method.uses_graph || self.level == FINEST_LEVEL || self.should_stop() {
            return false;
        }
        let Some(pitch) = GridFinder::pitch(self.layout.job, self.level + 1) else {
            return false;
        };
        self.level += 1;
        self.regions.fill(None);
        // Frees the old grid before the new one is made.
        self.finder = Box::new(GraphFinder::new(self.layout.job));
        self.finder = Box::new(GridFinder::new(&self.layout, self.level, pitch));
        true
    }

    /// Tries the nets that the grid finds walled in on G_C, which sees channels that fit exactly.
    pub fn rescue_on_graph(&mut self) {
        let job = self.layout.job;
        let is_walled = |net: &&NetId| {
            let (plan, regions) = (job.plan(**net), self.regions[net.index()].as_ref());
            let sites = (0..plan.sites.len())
                .filter(|&site| self.finder.has_exit(&self.layout, **net, site));
            let parts = regions.map(|regions| sites.map(|site| regions[plan.sites[site].terminal]));
            parts.is_some_and(|parts| parts.collect::<BTreeSet<_>>().len() > 1)
        };
        let walled: Vec<NetId> = job.order.iter().filter(is_walled).copied().collect();
        if walled.is_empty() {
            return;
        }
        let grid = std::mem::replace(&mut self.finder, Box::new(GraphFinder::new(job)));
        for net in walled {
            let regions = self.regions[net.index()].take();
            self.complete(net, Terms::LEGAL);
            self.regions[net.index()] = regions;
        }
        // The grid no longer knows all wires, but it still explains which pads have no exit.
        self.finder = grid;
    }

    pub fn should_stop(&self) -> bool {
        self.observer.should_stop()
    }

    pub fn expansions(&self) -> u64 {
        self.scratch.expansions
    }

    /// Whether `net` has open connections that a search could make.
    pub fn is_worth_routing(&self, net: NetId) -> bool {
        let regions = self.regions[net.index()]
            .as_ref()
            .map_or(1, |regions| regions.iter().collect::<BTreeSet<_>>().len());
        self.layout.open_in(net) >= regions
    }

    /// For each net that fixed things cut in parts, the part of each terminal.
    pub fn regions(&self) -> &[Option<Vec<usize>>] {
        &self.regions
    }

    /// `tree` with its parts joined. The layout stays as it is.
    pub fn connect(&mut self, net: NetId, tree: Tree, terms: Terms) -> Tree {
        let regions = &mut self.regions[net.index()];
        let router = NetRouter {
            layout: &self.layout,
            finder: self.finder.as_ref(),
            net,
            rivals: terms.rivals,
            leeway: terms.leeway,
            regions: regions.as_deref(),
            limit: terms.limit,
            should_stop: &|| self.observer.should_stop(),
        };
        let tree = router.connect(tree, &mut self.scratch);
        if terms.rivals != Rivals::Barred && terms.limit.is_none() && !self.observer.should_stop() {
            let parts = tree.parts(self.layout.job.plan(net).terminals.len());
            *regions = (parts.count > 1).then_some(parts.of_terminal);
        }
        tree
    }

    pub fn commit(&mut self, net: NetId, tree: Tree) {
        let change = self.layout.replace(net, tree);
        self.finder.update(&self.layout, net, &change);
        self.report();
    }

    /// Joins what is open in `net`.
    pub fn complete(&mut self, net: NetId, terms: Terms) {
        if self.is_worth_routing(net) && !self.should_stop() {
            let tree = self.connect(net, self.layout.tree(net).clone(), terms);
            self.commit(net, tree);
        }
    }

    /// Goes back to an earlier state.
    pub fn restore(&mut self, trees: &[Tree]) {
        for &net in &self.layout.job.order {
            self.commit(net, trees[net.index()].clone());
        }
    }

    /// Makes the places of the present conflicts dearer.
    pub fn remember_conflicts(&mut self) {
        self.finder.remember(&self.layout, self.layout.conflicts());
    }

    pub fn end_pass(&mut self) {
        self.pass += 1;
        let (open, conflicts) = (self.layout.open(), self.layout.conflicts().len());
        log::debug!(
            "pass {}: {open} open, {conflicts} conflicts, {} expansions",
            self.pass,
            self.expansions()
        );
    }

    fn report(&self) {
        self.observer.progress(&Progress {
            pass: self.pass + 1,
            connections: self.layout.job.connections,
            unrouted: self.layout.open(),
            conflicts: self.layout.conflicts().len(),
        });
    }
}
