//! One go at a job, from the first search to the checked result.

use std::sync::Arc;

use super::engine::Engine;
use super::job::Job;
use super::layout::Layout;
use super::recorder::Recorder;
use super::tree::Tree;
use super::{Observer, Options, Routed, connect_all, explain, finish, polish};
use crate::design::{Design, NetId, Wiring};
use crate::fill::FillRegion;

/// What a round takes over from the one before.
#[derive(Default)]
pub(super) struct Start {
    /// For each net; none in the first round.
    trees: Vec<Arc<Tree>>,
    recorder: Option<Recorder>,
    expansions: u64,
}

impl Start {
    pub fn new(options: &Options) -> Self {
        Self {
            recorder: options.records_history.then(Default::default),
            ..Self::default()
        }
    }

    /// The tree of `net` has become part of the design.
    pub fn fix(&mut self, net: NetId) {
        self.trees[net.index()] = Arc::default();
        self.recorder
            .iter_mut()
            .for_each(|recorder| recorder.fix(net));
    }
}

pub(super) struct Round {
    pub routed: Routed,
    /// The job's design.
    pub unrouted: Design,
    /// The result's wiring, with what the fill has made needless.
    pub unpruned: Wiring,
    /// The fill round the result.
    pub fill: Vec<FillRegion>,
    pub state: Start,
}

impl Round {
    pub fn run(job: Job, start: Start, options: &Options, observer: &dyn Observer) -> Self {
        let mut layout = Layout::new(&job);
        for (net, tree) in job.design.net_ids().zip(&start.trees) {
            layout.replace(net, Arc::clone(tree));
        }
        let mut engine = Engine::new(layout, observer);
        (engine.recorder, engine.expansions) = (start.recorder, start.expansions);
        engine.is_mending = !start.trees.is_empty();
        connect_all(&mut engine);
        let probes = explain::Probes::new(&mut engine);
        // The rescue and the polish leave the grid, which the wires on a chip's tracks may not.
        if job.chip.is_none() {
            if options.is_automatic() {
                engine.rescue_on_graph();
            }
            let is_new = |net: &NetId| {
                start
                    .trees
                    .get(net.index())
                    .is_none_or(|old| old.pieces != engine.layout.tree(*net).pieces)
            };
            let changed: Vec<NetId> = job.order.iter().copied().filter(is_new).collect();
            polish::polish(&mut engine.layout, &changed, observer);
        }
        let (routed, fill) = finish::finish(&mut engine, &probes);
        let state = Start {
            trees: engine.layout.trees().to_vec(),
            recorder: engine.recorder.take(),
            expansions: engine.expansions,
        };
        let unpruned = match job.design.pours.is_empty() {
            true => Wiring::default(),
            false => finish::with_copper(&engine.layout).wiring,
        };
        drop(engine);
        Self {
            routed,
            unrouted: job.design,
            unpruned,
            fill,
            state,
        }
    }
}
