//! The layout, the connection router and the effort of one run, behind one interface.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::recorder::Recorder;
use super::reporter::Reporter;
use crate::design::{Design, History, NetId};
use crate::route::connect::{ConnectionRouter, OtherNets, PairRequest, Scratch};
use crate::route::copper::{Piece, RouteTree};
use crate::route::job::{Job, PairSpec, Section, SizeStep};
use crate::route::layout::Layout;
use crate::route::net::{Concessions, NetParams, NetResult, NetRouter, Reachability};
use crate::route::observer::Observer;
use crate::route::pair::{PairContext, Route};
use crate::route::technology::Technology;

pub(crate) struct State<'a> {
    technology: &'a dyn Technology,
    observer: &'a dyn Observer,
    layout: Layout<'a>,
    router: Box<dyn ConnectionRouter>,
    /// Whether the router follows the layout. See [`stop_updating_router`](Self::stop_updating_router).
    is_router_current: bool,
    /// The memory for searches, which each thread takes from here and brings back.
    scratch: Mutex<Vec<Scratch>>,
    concessions: Concessions,
    /// The smallest sizes to which fixed obstacles have forced any path.
    forced_sizes: SizeStep,
    /// For each net, what searches have shown to be walled off on the present grid.
    reachability: Vec<Reachability>,
    expansions: u64,
    /// The positive nets of the pairs that have a section for which fixed obstacles leave no way.
    unfit_pairs: Vec<NetId>,
    /// The trees that the run took over from an earlier round, or has [settled](Self::settle).
    inherited: Arc<[Arc<RouteTree>]>,
    /// Whether the run has gone on from those trees, and not restarted.
    is_incremental: bool,
    /// `None` in a copy for another thread.
    reporter: Option<Reporter<'a>>,
}

/// What a run takes over from the round before. Only a board with pours has several rounds.
#[derive(Clone, Default)]
pub(crate) struct Carryover {
    /// One for each net, or none in the first round.
    trees: Vec<Arc<RouteTree>>,
    recorder: Option<Recorder>,
    unfit_pairs: Vec<NetId>,
    expansions: u64,
    concessions: Concessions,
}

impl Carryover {
    pub fn first_round(records_history: bool) -> Self {
        Self {
            recorder: records_history.then(Recorder::default),
            ..Self::default()
        }
    }

    /// What a chip's detailed router hands over. `trees` has one for each net.
    pub fn of_trees(
        trees: Vec<Arc<RouteTree>>,
        recorder: Option<Recorder>,
        expansions: u64,
    ) -> Self {
        Self {
            trees,
            recorder,
            expansions,
            ..Self::default()
        }
    }

    /// Rips up the branches that collide with the fixed bodies of `technology`.
    pub fn rip_up_what_collides(&mut self, technology: &dyn Technology) {
        let (job, layout) = (technology.job(), Layout::new(technology.job(), technology));
        for (net, tree) in job.design.net_ids().zip(&mut self.trees) {
            let collides = |piece: &Piece| !layout.clears_fixed(&layout.body(net, piece));
            if tree.pieces.iter().any(collides) {
                let mut rest = RouteTree::clone(tree);
                rest.rip_up(collides);
                *tree = rest.finalized(job.spec(net).terminals.len());
            }
        }
    }

    /// Replaces the tree of `net` by what `change` makes of it.
    pub fn change_tree(&mut self, net: NetId, change: impl FnOnce(&RouteTree) -> Arc<RouteTree>) {
        self.trees[net.index()] = change(&self.trees[net.index()]);
    }
}

/// The start and the end of a run.
impl<'a> State<'a> {
    pub fn new(
        technology: &'a dyn Technology,
        carryover: Carryover,
        observer: &'a dyn Observer,
    ) -> Self {
        let job = technology.job();
        let mut layout = Layout::new(job, technology);
        for (net, tree) in job.design.net_ids().zip(&carryover.trees) {
            layout.replace(net, Arc::clone(tree));
        }
        Self {
            technology,
            observer,
            router: technology.connection_router(&layout, observer),
            layout,
            is_router_current: true,
            scratch: Mutex::default(),
            concessions: carryover.concessions,
            forced_sizes: SizeStep::Class,
            reachability: vec![Reachability::default(); job.design.nets.len()],
            expansions: carryover.expansions,
            unfit_pairs: carryover.unfit_pairs,
            is_incremental: !carryover.trees.is_empty(),
            inherited: carryover.trees.into(),
            reporter: Some(Reporter::new(observer, carryover.recorder)),
        }
    }

    /// The same state for another thread, if the router can be copied. The copy reports nothing.
    pub fn copy(&self) -> Option<Self> {
        Some(Self {
            router: self.router.copy()?,
            layout: self.layout.clone(),
            scratch: Mutex::default(),
            reachability: self.reachability.clone(),
            unfit_pairs: self.unfit_pairs.clone(),
            inherited: Arc::clone(&self.inherited),
            reporter: None,
            ..*self
        })
    }

    /// Removes all routed copper, and goes back to the first grid.
    pub fn restart(&mut self) {
        self.layout = Layout::new(self.job(), self.technology);
        self.router = self
            .technology
            .connection_router(&self.layout, self.observer);
        self.reachability.fill(Reachability::default());
        self.is_incremental = false;
    }

    /// From now on, the present copper counts as [inherited](Self::is_inherited).
    pub fn settle(&mut self) {
        self.inherited = self.layout.trees().into();
    }

    /// The steps that led to `routed`, if they were recorded.
    pub fn replay(&mut self, routed: &Design) -> Option<History> {
        let recorder = self.reporter.as_mut()?.recorder.as_mut()?;
        Some(recorder.history(&self.layout, routed))
    }

    pub fn into_carryover(self) -> Carryover {
        Carryover {
            trees: self.layout.trees().to_vec(),
            recorder: self.reporter.and_then(|reporter| reporter.recorder),
            unfit_pairs: self.unfit_pairs,
            expansions: self.expansions,
            concessions: self.concessions,
        }
    }
}

/// Questions.
impl<'a> State<'a> {
    pub fn job(&self) -> &'a Job {
        self.layout.job
    }

    pub fn layout(&self) -> &Layout<'a> {
        &self.layout
    }

    pub fn technology(&self) -> &'a dyn Technology {
        self.technology
    }

    pub fn observer(&self) -> &'a dyn Observer {
        self.observer
    }

    pub fn should_stop(&self) -> bool {
        self.observer.should_stop()
    }

    /// The effort so far.
    pub fn expansions(&self) -> u64 {
        self.expansions
    }

    pub fn is_incremental(&self) -> bool {
        self.is_incremental
    }

    /// Whether the copper of `net` is just as an earlier round left it.
    pub fn is_inherited(&self, net: NetId) -> bool {
        let inherited = self.inherited.get(net.index());
        inherited.is_some_and(|tree| tree.pieces == self.layout.tree(net).pieces)
    }

    /// Whether a section of `pair` has no way, wherever other nets go.
    pub fn is_unfit(&self, pair: &PairSpec) -> bool {
        self.unfit_pairs.contains(&pair.nets[0])
    }

    pub fn concessions(&self) -> Concessions {
        self.concessions
    }

    pub fn forced_sizes(&self) -> SizeStep {
        self.forced_sizes
    }

    /// Whether several searches may run at once.
    pub fn is_shareable(&self) -> bool {
        self.router.is_shareable()
    }

    /// How many nets may be routed at once.
    pub fn batch_size(&self) -> usize {
        match self.is_shareable() {
            true => self.job().budget.batch_size(),
            false => 1,
        }
    }

    /// Whether a repair that began at so many expansions must end.
    pub fn is_repair_over(&self, begun: u64) -> bool {
        self.should_stop() || self.expansions - begun > self.job().budget.repairs()
    }

    pub fn reachability(&self, net: NetId) -> &Reachability {
        &self.reachability[net.index()]
    }

    /// Whether `net` has an open connection that is not known to be walled off.
    pub fn can_connect_more(&self, net: NetId) -> bool {
        self.layout.unrouted_in(net) >= self.reachability(net).group_count()
    }

    pub fn has_access(&self, net: NetId, port: usize) -> bool {
        self.router.has_access(&self.layout, net, port)
    }

    /// About how much memory a [copy](Self::copy) takes, if there can be one.
    pub fn bytes_per_copy(&self) -> Option<usize> {
        self.router.bytes_per_copy()
    }
}

/// Searches. None of these changes any copper.
impl State<'_> {
    /// Adds paths to `tree` until it joins as many terminals of `net` as it can.
    pub fn route_net(&mut self, net: NetId, tree: RouteTree, params: NetParams) -> NetResult {
        let (result, expansions) = self.search(net, tree, params);
        self.expansions += expansions;
        result
    }

    /// Routes the net, from the tree and with the parameters that `prepare` gives for each task. The
    /// threads share this one state, and no task sees the result of another, so the results are the same
    /// on any number of threads.
    pub fn route_nets<T: Sync>(
        &mut self,
        tasks: &[T],
        prepare: impl Fn(&Self, &T) -> (NetId, RouteTree, NetParams) + Sync,
    ) -> Vec<NetResult> {
        debug_assert!(tasks.len() <= 1 || self.is_shareable());
        let run = |task| {
            let (net, tree, params) = prepare(self, task);
            self.search(net, tree, params)
        };
        let (results, expansions): (_, Vec<u64>) =
            tasks.par_iter().with_max_len(1).map(run).unzip();
        self.expansions += expansions.iter().sum::<u64>();
        results
    }

    /// The result, and its expansions.
    fn search(&self, net: NetId, tree: RouteTree, params: NetParams) -> (NetResult, u64) {
        debug_assert!(
            self.is_router_current,
            "the router no longer knows all copper"
        );
        let net_router = NetRouter {
            layout: &self.layout,
            router: self.router.as_ref(),
            repair: self.technology,
            net,
            params,
            concessions: self.concessions,
            reachability: &self.reachability[net.index()],
            should_stop: &|| self.observer.should_stop(),
        };
        self.with_scratch(|scratch| net_router.route(tree, scratch))
    }

    /// Coupled wires for one section of the pair in `context`, which must be on this state's layout.
    pub fn route_section(
        &self,
        context: PairContext,
        section: &Section,
        refinement: usize,
    ) -> (Option<Route>, u64) {
        let layers = context
            .pair
            .nets
            .map(|net| self.concessions.layers(self.job(), net));
        let request = PairRequest {
            context,
            section,
            layers: layers[0].and(layers[1]),
            via_sizes: self.concessions.sizes,
            refinement,
            should_stop: &|| self.observer.should_stop(),
        };
        self.with_scratch(|scratch| self.router.find_pair(&request, scratch))
    }

    /// The result of `search`, and its expansions.
    fn with_scratch<T>(&self, search: impl FnOnce(&mut Scratch) -> T) -> (T, u64) {
        let spare = || {
            self.scratch
                .lock()
                .expect("no thread panics while it holds the lock")
        };
        let mut scratch = spare().pop().unwrap_or_default();
        let outcome = (
            search(&mut scratch),
            std::mem::take(&mut scratch.expansions),
        );
        spare().push(scratch);
        outcome
    }

    /// `tree` with the repairs that its technology needs, ready for the layout.
    pub fn repaired(&self, net: NetId, mut tree: RouteTree, others: OtherNets) -> Arc<RouteTree> {
        self.technology.repair(&self.layout, net, &mut tree, others);
        tree.finalized(self.job().spec(net).terminals.len())
    }

    /// Runs `work`, and returns its expansions in place of adding them to the run's.
    pub fn uncounted<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, u64) {
        let before = self.expansions;
        let result = work(self);
        (
            result,
            std::mem::replace(&mut self.expansions, before) - before,
        )
    }

    pub fn note_unfit(&mut self, pair: &PairSpec) {
        self.unfit_pairs.push(pair.nets[0]);
    }

    pub fn count_expansions(&mut self, expansions: u64) {
        self.expansions += expansions;
    }

    /// Makes the places at which `net` is in conflict more expensive from now on.
    pub fn add_history(&mut self, net: NetId) {
        let conflicts = Vec::from_iter(self.layout.conflicts_of(net));
        self.router.add_history(&self.layout, &conflicts);
    }

    pub fn clear_history(&mut self) {
        self.router.clear_history();
    }

    /// Moves to a finer grid, which sees narrower channels. False if there is none.
    pub fn refine_grid(&mut self) -> bool {
        let is_refined = !self.should_stop() && self.router.refine(&self.layout);
        if is_refined {
            self.reachability.fill(Reachability::default());
        }
        is_refined
    }

    /// Undoes refinements until the grid has at most `max_nodes`, or is the first grid again.
    pub fn coarsen_grid(&mut self, max_nodes: usize) {
        self.router.coarsen(max_nodes, &self.layout);
    }

    /// Gives up the next thing, and goes back to the first grid. False if nothing is left to give up.
    pub fn concede_more(&mut self) -> bool {
        let next = self.concessions.next(self.job());
        next.inspect(|&next| {
            self.coarsen_grid(0);
            self.clear_history();
            self.concede(next);
        })
        .is_some()
    }

    /// Changes the sizes and layers that searches may use.
    pub fn concede(&mut self, concessions: Concessions) {
        if std::mem::replace(&mut self.concessions, concessions) != concessions {
            log::debug!("now with {concessions:?}");
            self.reachability.fill(Reachability::default());
        }
    }

    /// Stops updating the connection router, which is most of the cost of changing copper. From here
    /// on, a pass that searches must [bring its own router](Self::with_router).
    pub fn stop_updating_router(&mut self) {
        self.is_router_current = false;
    }

    /// Runs `work` with `router` in place of the run's own, which is then out of date. What is
    /// walled off for one router may be open for the other, so `work` starts without that knowledge.
    pub fn with_router(&mut self, router: Box<dyn ConnectionRouter>, work: impl FnOnce(&mut Self)) {
        let unknown = vec![Reachability::default(); self.reachability.len()];
        let own_router = std::mem::replace(&mut self.router, router);
        let own_reachability = std::mem::replace(&mut self.reachability, unknown);
        self.is_router_current = true;
        work(self);
        self.stop_updating_router();
        (self.router, self.reachability) = (own_router, own_reachability);
    }
}

/// Changes of copper that are always kept. For those that may be dropped, see [`Txn`](super::Txn).
impl State<'_> {
    /// Makes the tree of `result` the copper of `net`, and notes what its search found walled off.
    pub fn accept(&mut self, net: NetId, result: &NetResult) {
        self.set_tree(net, Arc::clone(&result.tree));
        self.forced_sizes = self.forced_sizes.max(result.forced_sizes);
        if let Some(reachability) = &result.reachability {
            self.reachability[net.index()] = match self.layout.unrouted_in(net) {
                0 => Reachability::default(),
                _ => reachability.clone(),
            };
        }
        self.report_change();
    }

    /// Routes what is open in `net`, and keeps the result.
    pub fn complete_net(&mut self, net: NetId, params: NetParams) {
        if self.can_connect_more(net) && !self.should_stop() {
            let result = self.route_net(net, self.layout.tree(net).clone(), params);
            self.accept(net, &result);
        }
    }

    /// Routes what is open in each net, with all other nets as obstacles. This is one iteration.
    pub fn complete_all(&mut self) {
        for &net in &self.job().order {
            self.complete_net(net, NetParams::LEGAL);
        }
        self.end_iteration();
    }

    /// Removes the branches of `net` that are in a conflict.
    pub fn rip_up_conflicts(&mut self, net: NetId) {
        self.set_ripped_tree(net, self.layout.without_conflicts(net));
    }

    /// Removes the branch of `net` that has `piece`.
    pub fn rip_up_branch(&mut self, net: NetId, piece: Piece) {
        let mut tree = self.layout.tree(net).clone();
        tree.rip_up(|other| *other == piece);
        self.set_ripped_tree(net, tree);
    }

    /// Removes the copper that leads nowhere, such as the fan-out of a net that was never routed.
    pub fn prune_open_nets(&mut self) {
        for &net in &self.job().order {
            if self.layout.unrouted_in(net) > 0 && !self.layout.tree(net).pieces.is_empty() {
                let mut tree = self.layout.tree(net).clone();
                tree.prune();
                self.set_ripped_tree(net, tree);
            }
        }
    }

    /// Goes back to `trees`, which the layout had earlier.
    pub fn restore(&mut self, trees: &[Arc<RouteTree>]) {
        for &net in &self.job().order {
            self.set_tree(net, Arc::clone(&trees[net.index()]));
        }
        self.report_change();
    }

    /// Ends one iteration over the nets. The progress and the log show it to users as a "pass".
    pub fn end_iteration(&mut self) {
        if let Some(reporter) = &mut self.reporter {
            reporter.end_iteration(&self.layout, self.expansions);
        }
    }

    fn set_ripped_tree(&mut self, net: NetId, tree: RouteTree) {
        // Ripping up has removed the tree's patches.
        self.set_tree(net, self.repaired(net, tree, OtherNets::Blocked));
        self.report_change();
    }

    /// Every change of copper goes through here.
    pub(super) fn set_tree(&mut self, net: NetId, tree: Arc<RouteTree>) {
        let change = self.layout.replace(net, tree);
        // After a stop nothing is searched, and the caller is waiting for the result.
        if self.is_router_current && !self.should_stop() {
            self.router.update(&self.layout, net, &change);
        }
    }

    pub(super) fn report_change(&mut self) {
        if let Some(reporter) = &mut self.reporter {
            reporter.report_change(&self.layout, self.expansions);
        }
    }
}
