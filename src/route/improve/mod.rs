//! Makes a legal result cheaper, above all in vias, by rounds of [`trial`]s.

mod slack;
mod targets;
mod trial;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::crew::{self, Campaign, LOOKAHEAD};
use super::engine::{Engine, Exchange};
use super::layout::Copper;
use crate::geometry::Nm;
use crate::steiner::Steiner;
use trial::{Aim, Trial};

/// The expansions that may go into saving vias: for each via and one more, and at most.
const EFFORT_PER_VIA: u64 = 100_000;
const MAX_EFFORT_FOR_VIAS: u64 = 8_000_000;
/// And into saving length.
const EFFORT_PER_CONNECTION: u64 = 1_000;
const MAX_EFFORT_FOR_LENGTH: u64 = 3_000_000;
/// On a grid with more nodes, the effort would pay for too few trials.
const MAX_NODES: usize = 500_000;
/// Rounds without a gain that end a stage. Trials are random, and a via is worth many of them.
const PATIENCE_FOR_VIAS: usize = 10;
const PATIENCE_FOR_LENGTH: usize = 3;

#[derive(Clone, Copy)]
struct Stage {
    aim: Aim,
    /// It ends after this many expansions, or this many rounds without a gain.
    effort: u64,
    patience: usize,
}

pub(super) fn improve(engine: &mut Engine) {
    if engine.should_stop() {
        return;
    }
    engine.coarsen_grid(MAX_NODES);
    engine.finder.forget();
    let job = engine.layout.job;
    let vias = engine.layout.via_count() as u64;
    let stage = |aim, effort, patience| Stage {
        aim,
        effort,
        patience,
    };
    let slack = stage(Aim::Slack, u64::MAX, 1);
    let for_vias = (EFFORT_PER_VIA * (vias + 1)).min(MAX_EFFORT_FOR_VIAS);
    let for_length = (EFFORT_PER_CONNECTION * job.connections as u64).min(MAX_EFFORT_FOR_LENGTH);
    let mut stages = Vec::new();
    // A chip's vias are few already, and trials that push other nets aside gain little for long.
    let is_board = job.chip.is_none();
    if is_board && vias > 0 {
        stages.extend([slack, stage(Aim::Vias, for_vias, PATIENCE_FOR_VIAS)]);
    }
    stages.push(slack);
    if is_board {
        let is_shaped = job.method.steiner == Steiner::Auto;
        stages.extend(is_shaped.then(|| stage(Aim::Shape, for_length, 1)));
        stages.push(stage(Aim::Length, for_length, PATIENCE_FOR_LENGTH));
    }
    let mut rounds = Rounds {
        random: ChaCha8Rng::seed_from_u64(job.seed),
        stages,
        start: engine.expansions,
        stale: 0,
        queue: Vec::new(),
    };
    crew::run(engine, &mut rounds);
}

#[derive(Clone)]
struct Rounds {
    random: ChaCha8Rng,
    /// The present one first.
    stages: Vec<Stage>,
    /// The count of expansions at which it began.
    start: u64,
    /// Its rounds since the last gain.
    stale: usize,
    /// The pieces that this round has yet to tear out.
    queue: Vec<Copper>,
}

impl Rounds {
    /// The aim of the next trial, with a piece for it in the queue; `None` after the last stage.
    fn prepare(&mut self, engine: &mut Engine) -> Option<Aim> {
        loop {
            let Stage {
                aim,
                effort,
                patience,
            } = *self.stages.first()?;
            if engine.expansions - self.start > effort
                || self.queue.is_empty() && self.stale >= patience
            {
                self.stages.remove(0);
                self.queue.clear();
                (self.start, self.stale) = (engine.expansions, 0);
                engine.end_pass();
            } else if self.queue.is_empty() {
                self.stale += 1;
                self.queue = match aim {
                    _ if engine.layout.job.chip.is_some() => slack::slack_branches(&engine.layout),
                    Aim::Vias => targets::spare_vias(&engine.layout),
                    Aim::Shape => targets::forked_nets(&engine.layout),
                    Aim::Slack | Aim::Length => targets::detours(&engine.layout),
                };
                self.queue.shuffle(&mut self.random);
            } else {
                return Some(aim);
            }
        }
    }
}

impl Campaign for Rounds {
    type Task = Trial;
    type Result = Vec<Exchange>;

    fn issue(&mut self, engine: &mut Engine, in_flight: &[Trial]) -> Option<Trial> {
        loop {
            let aim = self.prepare(engine)?;
            let is_idle = |(net, _): &Copper| in_flight.iter().all(|trial| trial.net != *net);
            let back = self.queue.iter().rev().take(LOOKAHEAD).position(is_idle);
            let (net, piece) = self.queue.remove(self.queue.len() - 1 - back.unwrap_or(0));
            if engine.layout.tree(net).pieces.binary_search(&piece).is_ok() {
                let seed = self.random.random();
                return Some(Trial {
                    net,
                    piece,
                    aim,
                    seed,
                });
            }
        }
    }

    fn attempt(engine: &mut Engine, trial: &Trial) -> Vec<Exchange> {
        trial.attempt(engine)
    }

    fn settle(&mut self, engine: &mut Engine, _: Trial, exchanges: &Vec<Exchange>) {
        let (job, aim) = (
            engine.layout.job,
            self.stages.first().map(|stage| stage.aim),
        );
        let saving = |(net, old, new): &Exchange| match (aim, job.plan(*net)) {
            (Some(Aim::Vias), _) => old.via_count() as Nm - new.via_count() as Nm,
            (Some(Aim::Length), plan) => {
                (plan.cost(&old.pieces) - plan.cost(&new.pieces)) / (2 * plan.pitch)
            }
            _ => 0,
        };
        if !exchanges.is_empty()
            && engine.exchange(exchanges)
            && exchanges.iter().map(saving).sum::<Nm>() > 0
        {
            self.stale = 0;
        }
    }
}
