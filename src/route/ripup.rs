//! Routing in which every state is legal: one pass, or with blockers torn out.

use std::collections::VecDeque;

use super::engine::Engine;
use super::net::Terms;
use crate::design::NetId;

/// Routes each net once, with those before it as obstacles.
pub(super) fn one_pass(engine: &mut Engine) {
    for &net in &engine.layout.job.order {
        engine.complete(net, Terms::LEGAL);
    }
    engine.end_pass();
}

/// How often one net may tear others out. Without a bound, two nets do so to each other for ever.
const TEARS_PER_NET: usize = 8;
/// High, so that a net tears out as little as it can.
pub(super) const PRICE_OF_A_BLOCKER: f64 = 30.0;

/// A net that fails takes a path through other nets, whose branches there are routed again.
pub(super) fn tear_out_blockers(engine: &mut Engine) {
    loop {
        one_pass(engine);
        tear_out(engine);
        engine.end_pass();
        if engine.layout.open() == 0 || !engine.refine_grid() {
            return;
        }
    }
}

fn tear_out(engine: &mut Engine) {
    let order = engine.layout.job.order.iter().copied();
    let mut queue: VecDeque<NetId> = order.filter(|&net| engine.is_worth_routing(net)).collect();
    let mut tears = vec![0; engine.layout.job.design.nets.len()];
    let mut best = (engine.layout.open(), engine.layout.trees().to_vec());
    while let Some(net) = queue.pop_front().filter(|_| !engine.should_stop()) {
        engine.complete(net, Terms::LEGAL);
        if engine.is_worth_routing(net) && tears[net.index()] < TEARS_PER_NET {
            tears[net.index()] += 1;
            engine.complete(net, Terms::priced(PRICE_OF_A_BLOCKER));
            engine.remember_conflicts(net);
            while let Some(&(_, (blocker, _))) = engine.layout.conflicts_of(net).first() {
                engine.commit(blocker, engine.layout.uncontested(blocker));
                if !queue.contains(&blocker) {
                    queue.push_back(blocker);
                }
            }
        }
        if engine.layout.open() < best.0 {
            best = (engine.layout.open(), engine.layout.trees().to_vec());
        }
    }
    engine.restore(&best.1);
}
