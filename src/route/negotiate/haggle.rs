//! Passes over the nets on one grid, until none overlap or no more is gained.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::design::NetId;
use crate::geometry::Nm;
use crate::route::crew::{self, Campaign, LOOKAHEAD};
use crate::route::engine::Engine;
use crate::route::layout::Layout;
use crate::route::net::{Grown, Terms};
use crate::route::tree::Tree;

/// For each pass. Overlap starts cheap, so that nets show where they want to go.
const PRICE_GROWTH: f64 = 1.35;
/// Above this, history counts for too little, and the same wires push each other for ever.
const HIGHEST_PRICE: f64 = 8.0;
/// A grid is given up after this many passes or expansions without gain.
const STALE_PASSES: usize = 30;
const STALE_EXPANSIONS: u64 = 20_000_000;
const STALE_EXPANSIONS_PER_CONNECTION: u64 = 100_000;
/// More passes are allowed while they take less than this for each connection of the board.
const CHEAP_EXPANSIONS: u64 = 2_000;
const STALE_CHEAP_PASSES: usize = 4 * STALE_PASSES;
/// Vias start at their full worth, which makes searches slow and a crowded board more crowded.
/// After this many expansions they are down to a quarter.
const THRIFT_EXPANSIONS: f64 = 8e6;
/// A net that needs more expansions is routed in several tasks, so that no thread waits for it.
const TASK_EXPANSIONS: u64 = 30_000;
/// A via of this many pitches is as dear as matters. It is worth a long way round, so a search gets
/// more leeway, and overlap costs more, lest it be the cheap way out.
const DEAR_VIA_PITCHES: Nm = 80;
const DEAR_VIA_LEEWAY: f64 = 50.0;
const DEAR_VIA_SURCHARGE: f64 = 3.0;
/// In pitches, how much farther a net may stray each time that it comes back.
const LEEWAY_PER_ATTEMPT: Nm = 2;

/// The state that had the least [`trouble`].
#[derive(Clone)]
pub(super) struct Best {
    pub trouble: usize,
    pub trees: Vec<Arc<Tree>>,
}

/// The least trouble on this grid, and when it was reached.
#[derive(Clone, Default)]
struct Record {
    trouble: usize,
    passes: usize,
    expansions: u64,
}

#[derive(Clone)]
pub(super) struct Haggle {
    pub best: Best,
    /// Whether it tries for few vias. If not, it is after completion alone.
    pub is_thrifty: bool,
    random: ChaCha8Rng,
    price: f64,
    /// The nets that this pass has yet to route.
    queue: Vec<NetId>,
    /// For each net, how often it has come back.
    attempts: Vec<Nm>,
    record: Record,
    passes: usize,
    is_over: bool,
}

impl Haggle {
    pub fn new(engine: &Engine) -> Self {
        Self {
            best: Best {
                trouble: usize::MAX,
                trees: Vec::new(),
            },
            is_thrifty: true,
            random: ChaCha8Rng::seed_from_u64(engine.layout.job.seed),
            price: 0.0,
            queue: Vec::new(),
            attempts: Vec::new(),
            record: Record::default(),
            passes: 0,
            is_over: false,
        }
    }

    pub fn run(&mut self, engine: &mut Engine, price: f64) {
        self.queue.clone_from(&engine.layout.job.order);
        if !self.is_thrifty {
            self.queue.shuffle(&mut self.random);
        }
        self.attempts = vec![0; engine.layout.job.design.nets.len()];
        (self.price, self.record.trouble, self.is_over) = (price, usize::MAX, false);
        crew::run(engine, self);
        engine.end_pass();
        self.take_stock(engine);
    }

    fn take_stock(&mut self, engine: &Engine) {
        let trouble = trouble(&engine.layout);
        if trouble <= self.best.trouble {
            let trees = engine.layout.trees().to_vec();
            self.best = Best { trouble, trees };
        }
        if trouble < self.record.trouble {
            self.record = Record {
                trouble,
                passes: self.passes,
                expansions: engine.expansions,
            };
        }
    }

    fn next_pass(&mut self, engine: &mut Engine) {
        let job = engine.layout.job;
        engine.end_pass();
        self.passes += 1;
        self.take_stock(engine);
        let effort = engine.expansions - self.record.expansions;
        let is_cheap = effort < CHEAP_EXPANSIONS * job.connections as u64;
        let patience = if is_cheap {
            STALE_CHEAP_PASSES
        } else {
            STALE_PASSES
        };
        let most = job.budget(STALE_EXPANSIONS_PER_CONNECTION, STALE_EXPANSIONS);
        self.is_over = self.passes - self.record.passes > patience || effort > most;
        self.price = (self.price * PRICE_GROWTH).min(HIGHEST_PRICE);
        self.queue = job
            .order
            .iter()
            .copied()
            .filter(|&net| is_troubled(engine, net))
            .collect();
        self.queue.shuffle(&mut self.random);
    }

    fn terms(&self, engine: &Engine, net: NetId) -> Terms {
        let plan = engine.layout.job.plan(net);
        let fading = 1.0 + engine.expansions as f64 / THRIFT_EXPANSIONS;
        let via_cost = match self.is_thrifty {
            true => plan
                .via_cost
                .max((plan.via_worth as f64 / (fading * fading)) as Nm),
            false => plan.via_cost,
        };

        let thrift = (via_cost as f64 / (DEAR_VIA_PITCHES * plan.pitch) as f64).min(1.0);
        Terms {
            leeway: Terms::LEGAL.leeway
                + (DEAR_VIA_LEEWAY * thrift) as Nm
                + LEEWAY_PER_ATTEMPT * self.attempts[net.index()],
            effort: TASK_EXPANSIONS,
            via_cost: Some(via_cost),
            ..Terms::priced(self.price * (1.0 + DEAR_VIA_SURCHARGE * thrift))
        }
    }
}

fn is_troubled(engine: &Engine, net: NetId) -> bool {
    !engine.layout.conflicts_of(net).is_empty() || engine.is_worth_routing(net)
}

/// About how many connections would be open if the conflicts were settled now.
fn trouble(layout: &Layout) -> usize {
    let pairs: BTreeSet<(NetId, NetId)> = layout.conflicts().map(|[a, b]| (a.0, b.0)).collect();
    layout.open() + pairs.len()
}

impl Campaign for Haggle {
    type Task = (NetId, Terms);
    type Result = Grown;

    fn issue(&mut self, engine: &mut Engine, in_flight: &[Self::Task]) -> Option<Self::Task> {
        let is_busy = |net: NetId| in_flight.iter().any(|task| task.0 == net);
        let mut place = 0;
        while place < self.queue.len().min(LOOKAHEAD) {
            match is_busy(self.queue[place]) || is_troubled(engine, self.queue[place]) {
                true => place += 1,
                false => drop(self.queue.remove(place)),
            }
        }
        // The first pass is waited for: only then is it known where the nets want to go.
        let may_go_on = !self.is_over && (self.passes > 0 || in_flight.is_empty());
        let mut idle = engine.layout.job.order.iter().filter(|&&net| !is_busy(net));
        if self.queue.is_empty() && may_go_on && idle.any(|&net| is_troubled(engine, net)) {
            self.next_pass(engine);
        }
        // Of two nets in conflict only one need move, so both try at once only if a thread would idle.
        let has_busy_rival = |net| {
            engine
                .layout
                .conflicts_of(net)
                .iter()
                .any(|(_, rival)| is_busy(rival.0))
        };
        let head = || self.queue.iter().take(LOOKAHEAD);
        let free = head().position(|&net| !is_busy(net) && !has_busy_rival(net));
        let spare = || head().position(|&net| !is_busy(net) && in_flight.len() < 2);
        let place = free.or_else(spare).filter(|_| !self.is_over)?;
        let net = self.queue.remove(place);
        self.attempts[net.index()] += Nm::from(!engine.is_worth_routing(net));
        Some((net, self.terms(engine, net)))
    }

    fn attempt(engine: &mut Engine, &(net, terms): &Self::Task) -> Grown {
        let tree = match engine.is_worth_routing(net) {
            true => engine.layout.tree(net).clone(),
            false => engine.layout.uncontested(net),
        };
        engine.connect(net, tree, terms)
    }

    fn settle(&mut self, engine: &mut Engine, (net, _): Self::Task, grown: &Grown) {
        if !is_troubled(engine, net) {
            return;
        }
        engine.adopt(net, grown);
        if !grown.is_final {
            self.queue.retain(|&other| other != net);
            self.queue.insert(0, net);
        } else if self.passes > 0 {
            engine.remember_conflicts(net);
        }
    }
}
