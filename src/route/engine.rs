//! The state of a run, which each way of ripping up drives.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::chip::mend;
use super::finder::{Finder, GraphFinder, GridFinder, Rivals, Scratch, TrackFinder};
use super::layout::Layout;
use super::net::{Grown, NetRouter, Terms, region_count};
use super::recorder::Recorder;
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
    /// The measure of effort, which is the same on any machine.
    pub expansions: u64,
    pub recorder: Option<Recorder>,
    /// Whether it began with finished wires, which are not to be improved again.
    pub is_mending: bool,
    /// A copy for another thread reports nothing.
    is_copy: bool,
}

/// A net, with its tree before and after a change.
pub(super) type Exchange = (NetId, Arc<Tree>, Arc<Tree>);

fn first_finder(layout: &Layout, observer: &dyn Observer) -> Box<dyn Finder> {
    let job = layout.job;
    if let Some(chip) = &job.chip {
        return Box::new(TrackFinder::new(job, chip));
    }
    match (!job.method.uses_graph())
        .then(|| GridFinder::pitch(job, 0))
        .flatten()
    {
        Some(pitch) => Box::new(GridFinder::new(layout, 0, pitch, observer)),
        None => Box::new(GraphFinder::new(job)),
    }
}

impl<'a> Engine<'a> {
    pub fn new(layout: Layout<'a>, observer: &'a dyn Observer) -> Self {
        Self {
            finder: first_finder(&layout, observer),
            regions: vec![None; layout.job.design.nets.len()],
            layout,
            observer,
            level: 0,
            scratch: Scratch::default(),
            pass: 0,
            expansions: 0,
            recorder: None,
            is_mending: false,
            is_copy: false,
        }
    }

    /// An engine in the same state, for another thread.
    pub fn copy(&self) -> Option<Self> {
        Some(Self {
            finder: self.finder.copy()?,
            layout: self.layout.clone(),
            scratch: Scratch::default(),
            regions: self.regions.clone(),
            recorder: None,
            is_copy: true,
            ..*self
        })
    }

    pub fn level(&self) -> u32 {
        self.level
    }

    /// Takes all copper away, and goes back to the first grid.
    pub fn start_afresh(&mut self) {
        self.layout = Layout::new(self.layout.job);
        self.finder = first_finder(&self.layout, self.observer);
        self.regions.fill(None);
        (self.level, self.is_mending) = (0, false);
    }

    /// Moves to a finer grid, which sees narrower channels. False if there is none.
    pub fn refine_grid(&mut self) -> bool {
        let job = self.layout.job;
        if job.method.uses_graph()
            || job.chip.is_some()
            || self.level == GridFinder::FINEST_LEVEL
            || self.should_stop()
        {
            return false;
        }
        let Some(pitch) = GridFinder::pitch(self.layout.job, self.level + 1) else {
            return false;
        };
        self.regions.fill(None);
        self.use_grid(self.level + 1, pitch);
        true
    }

    /// Goes back to the finest grid so far that has at most `nodes`, or else to the first.
    pub fn coarsen_grid(&mut self, nodes: usize) {
        let job = self.layout.job;
        if self.level == 0 {
            return;
        }
        let grids = (0..=self.level)
            .rev()
            .filter_map(|level| Some((level, GridFinder::pitch(job, level)?)));
        let mut small = grids.filter(|&(level, pitch)| {
            level == 0 || GridFinder::lattice(job, pitch).node_count() <= nodes
        });
        if let Some((level, pitch)) = small
            .next()
            .filter(|grid| grid.0 != self.level && !self.should_stop())
        {
            self.use_grid(level, pitch);
        }
    }

    fn use_grid(&mut self, level: u32, pitch: Nm) {
        // Frees the old grid before the new one is made.
        self.finder = Box::new(GraphFinder::new(self.layout.job));
        self.scratch = Scratch::default();
        self.finder = Box::new(GridFinder::new(&self.layout, level, pitch, self.observer));
        self.level = level;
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
        if walled.is_empty() || self.should_stop() {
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

    /// Whether `net` has open connections that a search could make.
    pub fn is_worth_routing(&self, net: NetId) -> bool {
        self.layout.open_in(net) >= region_count(self.regions[net.index()].as_deref())
    }

    /// For each net that fixed things cut in parts, the part of each terminal.
    pub fn regions(&self) -> &[Option<Vec<usize>>] {
        &self.regions
    }

    /// `tree` with its parts joined. The layout stays as it is.
    pub fn connect(&mut self, net: NetId, tree: Tree, terms: Terms) -> Grown {
        let router = NetRouter {
            layout: &self.layout,
            finder: self.finder.as_ref(),
            net,
            terms,
            regions: self.regions[net.index()].as_deref(),
            should_stop: &|| self.observer.should_stop(),
        };
        let grown = router.connect(tree, &mut self.scratch);
        self.expansions += std::mem::take(&mut self.scratch.expansions);
        grown
    }

    /// Gives `net` another tree, unseen by the observer.
    pub fn swap(&mut self, net: NetId, tree: Arc<Tree>) {
        let change = self.layout.replace(net, tree);
        // Nothing is searched after a stop, and the result is waited for.
        if !self.should_stop() {
            self.finder.update(&self.layout, net, &change);
        }
    }

    /// On a chip, `tree` also loses what of it is in a conflict.
    pub fn commit(&mut self, net: NetId, mut tree: Tree) {
        mend(&self.layout, net, &mut tree, Rivals::Barred);
        self.swap(net, tree.sealed(self.layout.job.plan(net).terminals.len()));
        self.report();
    }

    /// Takes the tree, and what was learnt in growing it.
    pub fn adopt(&mut self, net: NetId, grown: &Grown) {
        self.swap(net, Arc::clone(&grown.tree));
        if let Some(regions) = &grown.regions {
            self.regions[net.index()] = (self.layout.open_in(net) > 0).then(|| regions.clone());
        }
        self.report();
    }

    /// Makes all of these changes to a legal layout, or none if it has moved on and they do not fit.
    pub fn exchange(&mut self, exchanges: &[Exchange]) -> bool {
        if exchanges
            .iter()
            .any(|(net, old, _)| self.layout.tree(*net).pieces != old.pieces)
        {
            return false;
        }
        exchanges
            .iter()
            .for_each(|(net, _, new)| self.swap(*net, Arc::clone(new)));
        let is_legal = self.layout.conflict_count() == 0;
        match is_legal {
            true => self.report(),
            false => exchanges
                .iter()
                .for_each(|(net, old, _)| self.swap(*net, Arc::clone(old))),
        }
        is_legal
    }

    /// Joins what is open in `net`.
    pub fn complete(&mut self, net: NetId, terms: Terms) {
        if self.is_worth_routing(net) && !self.should_stop() {
            let grown = self.connect(net, self.layout.tree(net).clone(), terms);
            self.adopt(net, &grown);
        }
    }

    /// Goes back to an earlier state.
    pub fn restore(&mut self, trees: &[Arc<Tree>]) {
        for &net in &self.layout.job.order {
            self.swap(net, Arc::clone(&trees[net.index()]));
        }
        self.report();
    }

    /// Makes the places of the present conflicts of `net` dearer.
    pub fn remember_conflicts(&mut self, net: NetId) {
        let pairs = self
            .layout
            .conflicts_of(net)
            .iter()
            .map(|&(own, rival)| [(net, own), rival]);
        self.finder
            .remember(&self.layout, &pairs.collect::<Vec<_>>());
    }

    pub fn end_pass(&mut self) {
        self.pass += 1;
        if !self.is_copy {
            log::debug!(
                "pass {}: {} open, {} conflicts, {} vias, {} expansions",
                self.pass,
                self.layout.open(),
                self.layout.conflict_count(),
                self.layout.via_count(),
                self.expansions
            );
        }
    }

    fn report(&mut self) {
        if let Some(recorder) = &mut self.recorder {
            recorder.look(&self.layout, Some(self.pass + 1));
        }
        if !self.is_copy {
            self.observer.progress(&Progress {
                pass: self.pass + 1,
                connections: self.layout.job.connections,
                unrouted: self.layout.open(),
                conflicts: self.layout.conflict_count(),
            });
        }
    }
}
