//! Iterations over the nets on one grid, until no nets overlap or the iterations stop gaining.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::design::NetId;
use crate::geometry::Nm;
use crate::route::copper::RouteTree;
use crate::route::cost::budget::EXPANSIONS_PER_TASK;
use crate::route::cost::congestion::{
    decayed_via_cost, next_present_cost, via_weight, weighted_present_cost,
};
use crate::route::layout::Layout;
use crate::route::net::{NetParams, NetResult};
use crate::route::schedule::{self, QUEUE_WINDOW, TaskSource};
use crate::route::state::State;

/// An expensive via is worth a long detour, so the search window grows by up to this many pitches.
const PADDING_AT_FULL_VIA_WEIGHT: f64 = 50.0;
/// A net's search window grows by this many pitches each time that the net is rerouted.
const PADDING_PER_REROUTE: Nm = 2;

#[derive(Clone)]
pub(super) struct Negotiator {
    random: ChaCha8Rng,
    /// Whether vias start expensive. If not, only completion counts.
    minimises_vias: bool,
    present_cost: f64,
    /// The iterations that have ended, on all grids and in all starts.
    iterations: usize,
    /// The nets that this iteration has yet to route.
    queue: Vec<NetId>,
    /// For each net, how often it has been rerouted on this grid.
    reroutes: Vec<Nm>,
    last_gain: Gain,
    is_stalled: bool,
    /// The layout with the lowest [`unresolved`] count so far, on any grid and in any start.
    best_trees: Vec<Arc<RouteTree>>,
    fewest_unresolved: usize,
}

/// The lowest [`unresolved`] count on this grid, and when it was reached.
#[derive(Clone, Default)]
struct Gain {
    unresolved: usize,
    iterations: usize,
    expansions: u64,
}

pub(super) struct Task {
    net: NetId,
    params: NetParams,
}

/// About how many connections would be open if all conflicts were ripped up now.
fn unresolved(layout: &Layout) -> usize {
    let net_pairs = BTreeSet::from_iter(layout.conflicts().map(|[a, b]| (a.0, b.0)));
    layout.unrouted() + net_pairs.len()
}

fn needs_reroute(state: &State, net: NetId) -> bool {
    state.layout().has_conflicts(net) || state.can_connect_more(net)
}

impl Negotiator {
    pub fn new(seed: u64) -> Self {
        Self {
            random: ChaCha8Rng::seed_from_u64(seed),
            minimises_vias: true,
            present_cost: 0.0,
            iterations: 0,
            queue: Vec::new(),
            reroutes: Vec::new(),
            last_gain: Gain::default(),
            is_stalled: false,
            best_trees: Vec::new(),
            fewest_unresolved: usize::MAX,
        }
    }

    pub fn fewest_unresolved(&self) -> usize {
        self.fewest_unresolved
    }

    pub fn best_trees(&self) -> &[Arc<RouteTree>] {
        &self.best_trees
    }

    pub fn aim_at_completion_only(&mut self) {
        self.minimises_vias = false;
    }

    /// Negotiates on the state's present grid, starting at `present_cost`.
    pub fn run(&mut self, state: &mut State, present_cost: f64) {
        self.queue.clone_from(&state.job().order);
        if !self.minimises_vias {
            self.queue.shuffle(&mut self.random);
        }
        self.reroutes = vec![0; state.job().design.nets.len()];
        self.present_cost = present_cost;
        self.last_gain.unresolved = usize::MAX;
        self.is_stalled = false;
        schedule::run(state, self);
        state.end_iteration();
        self.note_gain(state);
    }

    fn note_gain(&mut self, state: &State) {
        let unresolved = unresolved(state.layout());
        if unresolved <= self.fewest_unresolved {
            self.fewest_unresolved = unresolved;
            self.best_trees = state.layout().trees().to_vec();
        }
        if unresolved < self.last_gain.unresolved {
            self.last_gain = Gain {
                unresolved,
                iterations: self.iterations,
                expansions: state.expansions(),
            };
        }
    }

    fn start_next_iteration(&mut self, state: &mut State) {
        state.end_iteration();
        self.iterations += 1;
        self.note_gain(state);
        self.is_stalled = state.job().budget.is_stalled(
            self.iterations - self.last_gain.iterations,
            state.expansions() - self.last_gain.expansions,
        );
        self.present_cost = next_present_cost(self.present_cost);
        let nets = state.job().order.iter().copied();
        self.queue = nets.filter(|&net| needs_reroute(state, net)).collect();
        self.queue.shuffle(&mut self.random);
    }

    /// Drops the nets at the front of the queue that others have already made room for.
    fn skip_legal_nets(&mut self, state: &State, is_in_flight: impl Fn(NetId) -> bool) {
        let mut index = 0;
        while let Some(&net) = self.queue.get(index).filter(|_| index < QUEUE_WINDOW) {
            if is_in_flight(net) || needs_reroute(state, net) {
                index += 1;
            } else {
                self.queue.remove(index);
            }
        }
    }

    fn params(&self, state: &State, net: NetId) -> NetParams {
        let spec = state.job().spec(net);
        let via_cost = match self.minimises_vias {
            true => decayed_via_cost(spec.costs.via, state.expansions()),
            false => spec.costs.via.base,
        };
        let via_weight = via_weight(via_cost, spec.pitch);
        NetParams {
            window_padding: NetParams::LEGAL.window_padding
                + (PADDING_AT_FULL_VIA_WEIGHT * via_weight) as Nm
                + PADDING_PER_REROUTE * self.reroutes[net.index()],
            max_expansions: EXPANSIONS_PER_TASK,
            via_cost: Some(via_cost),
            ..NetParams::overlapping(weighted_present_cost(self.present_cost, via_weight))
        }
    }
}

impl TaskSource for Negotiator {
    type Task = Task;
    type Result = NetResult;

    fn issue(&mut self, state: &mut State, in_flight: &[Task]) -> Option<Task> {
        let is_in_flight = |net: NetId| in_flight.iter().any(|task| task.net == net);
        self.skip_legal_nets(state, is_in_flight);
        // Wait for the first iteration to end. Only then is it known where the nets want to go.
        let may_start_iteration = !self.is_stalled && (self.iterations > 0 || in_flight.is_empty());
        let has_work = |&net: &NetId| !is_in_flight(net) && needs_reroute(state, net);
        if self.queue.is_empty() && may_start_iteration && state.job().order.iter().any(has_work) {
            self.start_next_iteration(state);
        }
        if self.is_stalled {
            return None;
        }
        // Only one net of a conflict has to move, so both try at once only if a thread would idle.
        let is_independent = |net| {
            let mut conflicts = state.layout().conflicts_of(net);
            !is_in_flight(net) && !conflicts.any(|[_, (other, _)]| is_in_flight(other))
        };
        let front = || self.queue.iter().copied().take(QUEUE_WINDOW);
        let fallback = || front().position(|net| !is_in_flight(net) && in_flight.len() < 2);
        let index = front().position(is_independent).or_else(fallback)?;
        let net = self.queue.remove(index);
        if !state.can_connect_more(net) {
            self.reroutes[net.index()] += 1;
        }
        let params = self.params(state, net);
        Some(Task { net, params })
    }

    /// An open net is completed first. Only a complete net gives up its branches in conflict.
    fn execute(state: &mut State, &Task { net, params }: &Task) -> NetResult {
        let tree = match state.can_connect_more(net) {
            true => state.layout().tree(net).clone(),
            false => state.layout().without_conflicts(net),
        };
        state.route_net(net, tree, params)
    }

    fn apply(&mut self, state: &mut State, Task { net, .. }: Task, result: &NetResult) {
        // The other net may have given way while this task was in flight.
        if !needs_reroute(state, net) {
            return;
        }
        state.accept(net, result);
        if !result.is_final {
            self.queue.retain(|&other| other != net);
            self.queue.insert(0, net);
        } else if self.iterations > 0 {
            state.add_history(net);
        }
    }
}
