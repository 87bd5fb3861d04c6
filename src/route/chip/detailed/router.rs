//! The rounds of the detailed router.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::field::{Change, Conflict, Field, Shape};
use super::net::NetState;
use super::route::{Builder, Route};
use super::task::{Scratch, Task};
use crate::check::Finding;
use crate::design::{Design, Guides, History, NETS_PER_TASK, Net, NetId, Step};
use crate::geometry::{Nm, Rect};
use crate::route::chip::die::Die;
use crate::route::chip::global;
use crate::route::chip::patterns::Patterns;
use crate::route::chip::technology::Chip;
use crate::route::copper::{NetPiece, Piece, RouteTree};
use crate::route::cost::congestion::detailed::{
    FIRST_PRESENT_COST, HISTORY_COST, MAX_PRESENT_COST, next_present_cost,
};
use crate::route::cost::moves::tracks::{
    IMPROVING_WEIGHT, LOOKAHEAD_WEIGHT, MAX_VIA, WRONG_WAY_FACTOR,
};
use crate::route::job::Job;
use crate::route::layout::{wiring_of, with_wiring};
use crate::route::observer::{Observer, Progress};
use crate::route::options::Effort;
use crate::route::state::{Carryover, Recorder};
use crate::search::Cost;
use crate::space::tracks::TrackPrices;

/// How far down its queue a batch looks for nets that are not in conflict with each other.
const QUEUE_WINDOW: usize = 64;
/// How many batches the first round has, and each later one. The nets of a batch do not see each other, so
/// fewer batches keep the threads busier and make more conflicts.
const FIRST_BATCHES: usize = 32;
const LATER_BATCHES: usize = 10;
const MIN_BATCH: usize = 4;
const MAX_BATCH: usize = 2048;
/// For so many rounds, the room that is kept for the nets of a later run counts as their metal.
const RESERVING_ROUNDS: usize = 16;

pub(crate) struct DetailedRouter<'a> {
    job: &'a Job,
    die: &'a Die,
    observer: &'a dyn Observer,
    effort: Effort,
    field: Field<'a>,
    /// One for each net of the design.
    nets: Vec<NetState>,
    /// One for each thread.
    scratches: Vec<Scratch>,
    random: ChaCha8Rng,
    progress: Progress,
    recorder: Option<Recorder>,
}

impl<'a> DetailedRouter<'a> {
    pub fn new(chip: &'a Chip, observer: &'a dyn Observer, recorder: Option<Recorder>) -> Self {
        let (job, die) = (&chip.job, &*chip.die);
        log::debug!("tracks with {} crossings", die.tracks.node_count());
        let given = |guides: &Guides| {
            let areas = |net: &Net| {
                guides
                    .of_net
                    .get(&net.name)
                    .into_iter()
                    .flatten()
                    .map(|&(layer, area)| (Some(layer), area))
                    .collect()
            };
            job.design.nets.iter().map(areas).collect()
        };
        let (field, guides): (_, Vec<_>) = rayon::join(
            || Field::new(job, die),
            || {
                chip.guides
                    .as_ref()
                    .map_or_else(|| global::guides(job, die, observer), given)
            },
        );
        let state = |(net, guide): (NetId, _)| {
            let mut state = NetState {
                guide,
                ..NetState::default()
            };
            state.route.open = if job.spec(net).is_chosen {
                job.spec(net).terminals.len().saturating_sub(1)
            } else {
                0
            };
            state
        };
        Self {
            job,
            die,
            observer,
            effort: chip.effort,
            field,
            nets: job.design.net_ids().zip(guides).map(state).collect(),
            scratches: (0..rayon::current_num_threads())
                .map(|_| Scratch::default())
                .collect(),
            random: ChaCha8Rng::seed_from_u64(job.seed),
            progress: Progress {
                pass: 1,
                connections: job.connections,
                unrouted: job.connections,
                conflicts: 0,
                expansions: 0,
            },
            recorder,
        }
    }

    pub fn route(&mut self) {
        let nets = Vec::from_iter(
            self.job
                .design
                .net_ids()
                .filter(|&net| self.job.spec(net).terminals.len() > 1),
        );
        let (observer, patterns) = (self.observer, Patterns::new(self.die));
        for nets in nets
            .chunks(MAX_BATCH)
            .take_while(|_| !observer.should_stop())
        {
            let changes = self.run(nets, self.prices(None), |task, state, _| {
                Some(task.prepare(state, &patterns))
            });
            self.field.apply(&changes, false);
        }
        self.round(self.job.order.iter().copied().collect(), FIRST_PRESENT_COST);
        self.negotiate(next_present_cost(FIRST_PRESENT_COST));
        // The fewest turns of a net that is tried, and the least gain in pitches. Most detours are in the nets
        // that had to give way.
        let improvements: &[(usize, Nm)] = match self.effort {
            _ if !self.troubled().is_empty() => &[],
            Effort::Quick => &[],
            Effort::Normal => &[(2, 8)],
            Effort::High => &[(1, 2), (1, 2)],
        };
        for &(turns, pitches) in improvements {
            self.improve(turns, pitches * self.die.tracks.pitch);
        }
    }

    /// Reroutes the metal at `findings`, which break rules that the router does not see by itself.
    pub fn mend(&mut self, findings: &[Finding]) {
        self.restore_field();
        for finding in findings {
            log::debug!("the check has found: {finding}");
            let at = self.job.design.point_of_reported(finding.at);
            for net in &finding.nets {
                let route = &mut self.nets[net.index()].route;
                let on_mask = route
                    .shapes
                    .iter()
                    .filter(|(shape, _)| self.die.process.rules(shape.mask).name == finding.layer);
                if let Some(&(shape, link)) = on_mask
                    .min_by_key(|(shape, _)| shape.rect.unpacked().distance(Rect::at(at)) as Nm)
                {
                    let place = shape.rect.unpacked().nearest_to(at);
                    route
                        .faults
                        .push((link as usize, shape.mask.layer(), place));
                    self.field.add_fault(shape.mask.layer(), place);
                }
            }
        }
        self.negotiate(MAX_PRESENT_COST);
    }

    /// The design with the new wiring, if that is complete and has no conflict. Its check needs as much
    /// memory as the field, so that goes until it is needed again, which is seldom.
    pub fn complete_design(&mut self) -> Option<Design> {
        if self.progress.unrouted > 0 || !self.troubled().is_empty() {
            return None;
        }
        let rest_of_field = self.field.release();
        let (design, nets) = (
            &self.job.design,
            (0..self.nets.len()).into_par_iter().map(NetId::new),
        );
        let (copy, parts) = rayon::join(
            || {
                drop(rest_of_field);
                design.clone()
            },
            || {
                nets.with_max_len(NETS_PER_TASK)
                    .map(|net| wiring_of(design, net, &self.tree(net)))
                    .collect()
            },
        );
        Some(with_wiring(copy, parts))
    }

    fn restore_field(&mut self) {
        if self.field.is_released() {
            self.field = Field::new(self.job, self.die);
            let changes = self
                .job
                .design
                .net_ids()
                .zip(&self.nets)
                .map(|(net, state)| Change {
                    reserved: [Vec::new(), state.reserved.clone()],
                    ..Route::default().change_to(&state.route, net, &[])
                });
            self.field.apply(&Vec::from_iter(changes), false);
        }
    }

    pub fn history(&self) -> Option<History> {
        Some(self.recorder.as_ref()?.so_far().clone())
    }

    pub fn expansions(&self) -> u64 {
        self.progress.expansions
    }

    /// The legal part of the wiring, for the core to go on from, and the conflicts that did not end.
    pub fn hand_over(mut self) -> (Carryover, Vec<[NetPiece; 2]>) {
        let lost = self
            .conflicts()
            .into_iter()
            .map(|pair| pair.map(|(net, shape)| (net, centre_line(shape))))
            .collect();
        while let nets @ [_, ..] = &self.troubled()[..] {
            for &net in nets.iter().rev() {
                let changes = self.run(&[net], self.prices(None), |task, state, _| {
                    task.rip_up(state)
                });
                self.commit(&changes, false);
            }
        }
        let trees = (0..self.nets.len())
            .into_par_iter()
            .map(|net| self.finalized_tree(NetId::new(net)))
            .collect();
        (
            Carryover::of_trees(trees, self.recorder, self.progress.expansions),
            lost,
        )
    }

    fn tree(&self, net: NetId) -> RouteTree {
        let state = &self.nets[net.index()];
        Builder {
            die: self.die,
            net,
            access: &state.access,
        }
        .tree(&state.route)
    }

    fn finalized_tree(&self, net: NetId) -> Arc<RouteTree> {
        self.tree(net).finalized(self.job.spec(net).terminals.len())
    }

    fn troubled(&self) -> Vec<NetId> {
        self.job
            .order
            .iter()
            .copied()
            .filter(|net| self.nets[net.index()].is_in_trouble())
            .collect()
    }

    /// Each conflict that there is now, once.
    fn conflicts(&self) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for net in self.troubled() {
            for &(shape, _) in &self.nets[net.index()].suspects {
                self.field.collisions(&shape.metal(net), |other, near| {
                    conflicts.extend((net < other).then_some([(net, shape), (other, near)]))
                });
            }
        }
        conflicts.sort_unstable();
        conflicts.dedup();
        conflicts
    }

    /// Without a `present_cost`, other nets are obstacles and history does not count.
    fn prices(&self, present_cost: Option<Cost>) -> TrackPrices {
        let via = self
            .job
            .order
            .first()
            .map_or(0, |&net| self.job.spec(net).costs.via.base);
        TrackPrices {
            via: self.die.tracks.cost_of(via).min(MAX_VIA),
            wrong_way_factor: WRONG_WAY_FACTOR,
            present_cost,
            history_cost: present_cost.map_or(0, |_| HISTORY_COST),
            weight: present_cost.map_or(IMPROVING_WEIGHT, |_| LOOKAHEAD_WEIGHT),
            has_few_jogs: true,
        }
    }

    /// Reroutes the nets in trouble, round after round, until none is or the rounds stop gaining.
    fn negotiate(&mut self, mut present_cost: Cost) {
        // The fewest nets in trouble so far, and the round and the effort at that time.
        let mut best = (usize::MAX, self.progress.pass, self.progress.expansions);
        loop {
            if self.progress.pass > RESERVING_ROUNDS {
                let later = self.job.design.net_ids().filter(|&net| {
                    !self.job.spec(net).is_chosen && self.nets[net.index()].is_in_trouble()
                });
                let changes = self.run(
                    &Vec::from_iter(later),
                    self.prices(None),
                    |task, state, _| Some(task.give_way(state)),
                );
                self.field.apply(&changes, false);
            }
            let mut nets = self.troubled();
            if nets.len() + nets.len() / 16 < best.0 {
                best = (nets.len(), self.progress.pass, self.progress.expansions);
            }
            let is_stalled = self.job.budget.is_chip_stalled(
                self.progress.pass - best.1,
                self.progress.expansions - best.2,
            );
            if nets.is_empty() || is_stalled || self.observer.should_stop() {
                return;
            }
            nets.shuffle(&mut self.random);
            self.round(nets.into(), present_cost);
            present_cost = next_present_cost(present_cost);
        }
    }

    fn round(&mut self, mut queue: VecDeque<NetId>, present_cost: Cost) {
        let is_first = self.progress.pass == 1;
        let size = (queue.len()
            / if is_first {
                FIRST_BATCHES
            } else {
                LATER_BATCHES
            })
        .clamp(MIN_BATCH, MAX_BATCH);
        let mut is_in_batch = vec![false; self.nets.len()];
        self.progress.conflicts = 0;
        while !queue.is_empty() && !self.observer.should_stop() {
            let (mut batch, mut later) = (Vec::new(), Vec::new());
            while batch.len() < size
                && later.len() < QUEUE_WINDOW.max(size)
                && let Some(net) = queue.pop_front()
            {
                // Only one net of a conflict has to move.
                let waits = self.nets[net.index()]
                    .suspects
                    .iter()
                    .any(|(_, rival)| is_in_batch[rival.index()]);
                if waits { &mut later } else { &mut batch }.push(net);
                is_in_batch[net.index()] = !waits;
            }
            later
                .into_iter()
                .rev()
                .for_each(|net| queue.push_front(net));
            batch
                .iter()
                .for_each(|net| is_in_batch[net.index()] = false);
            let changes = self.run(
                &batch,
                self.prices(Some(present_cost)),
                |task, state, scratch| task.reroute(state, scratch),
            );
            self.commit(&changes, !is_first);
        }
        self.end_round();
    }

    /// Reroutes, once, each branch that could be cheaper by `min_excess`, of the nets that have had so many
    /// `turns`. No other net moves.
    fn improve(&mut self, turns: usize, min_excess: Nm) {
        let nets = Vec::from_iter(
            self.job
                .order
                .iter()
                .copied()
                .filter(|net| self.nets[net.index()].turns >= turns),
        );
        let size = (nets.len() / LATER_BATCHES).clamp(MIN_BATCH, MAX_BATCH);
        for batch in nets
            .chunks(size)
            .take_while(|_| !self.observer.should_stop())
        {
            let (changes, old): (Vec<_>, Vec<_>) = self
                .run(batch, self.prices(None), |task, state, scratch| {
                    task.improve(state, scratch, min_excess)
                })
                .into_iter()
                .unzip();
            self.commit(&changes, false);
            // Two nets of one batch may have taken the same room.
            let mut undone = Vec::new();
            for (net, old) in changes.iter().map(|change| change.net).zip(old) {
                let state = &mut self.nets[net.index()];
                if !std::mem::take(&mut state.suspects).is_empty() {
                    undone.push(state.route.change_to(&old, net, &[]));
                    state.route = old;
                }
            }
            self.commit(&undone, false);
        }
        self.progress.conflicts = 0;
        self.end_round();
    }

    /// Does `work` on each of `nets`, on all threads.
    fn run<T: Send>(
        &mut self,
        nets: &[NetId],
        prices: TrackPrices,
        work: impl Fn(Task, &mut NetState, &mut Scratch) -> Option<T> + Sync,
    ) -> Vec<T> {
        let mut jobs = Vec::from_iter(
            nets.iter()
                .map(|&net| (net, std::mem::take(&mut self.nets[net.index()]), None)),
        );
        let open = |jobs: &[(NetId, NetState, _)]| {
            jobs.iter()
                .map(|(_, state, _)| state.route.open)
                .sum::<usize>()
        };
        let (
            before,
            Self {
                job,
                die,
                field,
                observer,
                scratches,
                ..
            },
        ) = (open(&jobs), &mut *self);
        // The largest nets go first, so that no thread waits long for the last.
        let mut queue = Vec::from_iter(&mut jobs);
        queue.sort_by_key(|(net, ..)| job.spec(*net).ports.len());
        let queue = Mutex::new(queue);
        let next = || {
            queue
                .lock()
                .expect("no thread panics while it holds the lock")
                .pop()
        };
        scratches
            .par_iter_mut()
            .take(nets.len())
            .with_max_len(1)
            .for_each(|scratch| {
                while let Some((net, state, result)) = next() {
                    *result = work(
                        Task {
                            job,
                            die,
                            field,
                            observer: *observer,
                            prices,
                            net: *net,
                        },
                        state,
                        scratch,
                    );
                }
            });
        drop(queue);
        self.progress.expansions += scratches
            .iter_mut()
            .map(|scratch| std::mem::take(&mut scratch.searcher.expansions))
            .sum::<u64>();
        self.progress.unrouted = self.progress.unrouted + open(&jobs) - before;
        let results = jobs.into_iter().filter_map(|(net, state, result)| {
            self.nets[net.index()] = state;
            result
        });
        results.collect()
    }

    /// Brings the field up to date, and tells both nets of each new conflict. If those `count`, their
    /// places get more expensive.
    fn commit(&mut self, changes: &[Change], count: bool) {
        let conflicts = self.field.apply(changes, count);
        self.progress.conflicts += conflicts.len();
        for ((net, shape), (rival, _)) in conflicts.into_iter().flat_map(|[a, b]| [(a, b), (b, a)])
        {
            self.nets[net.index()].suspects.push((shape, rival));
        }
        for net in changes.iter().map(|change| change.net) {
            for &(_, layer, at) in &self.nets[net.index()].route.faults {
                self.field.add_fault(layer, at);
            }
            let tree = self.recorder.is_some().then(|| self.finalized_tree(net));
            if let Some((recorder, tree)) = self.recorder.as_mut().zip(tree) {
                recorder.record_net(
                    &self.job.design,
                    Step {
                        net,
                        pass: Some(self.progress.pass),
                    },
                    &tree,
                );
            }
        }
        self.observer.progress(&self.progress);
    }

    fn end_round(&mut self) {
        let Progress {
            pass,
            unrouted,
            conflicts,
            expansions,
            ..
        } = self.progress;
        log::debug!(
            "pass {pass}: {unrouted} open, {conflicts} conflicts, {} nets in trouble, {expansions} expansions",
            self.troubled().len()
        );
        self.progress.pass += 1;
    }
}

/// A wire along the middle of `shape`.
fn centre_line(shape: Shape) -> Piece {
    let rect = shape.rect.unpacked();
    let line = rect.grown(-rect.short_side() / 2);
    Piece::wire(shape.mask.layer(), line.min, line.max, rect.short_side())
}
