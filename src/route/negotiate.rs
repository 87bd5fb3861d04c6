//! Negotiated congestion: nets may overlap at a price, which rises until one of them yields.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::engine::{Engine, Terms};
use super::layout::Layout;
use super::ripup;
use super::tree::Tree;
use crate::design::NetId;

/// What overlap costs in the first pass, as a multiple of free ground, and on a finer grid.
const FIRST_PRICE: f64 = 2.0;
const FIRST_PRICE_WHEN_REFINED: f64 = 8.0;
const PRICE_GROWTH: f64 = 1.4;
/// Above this, history counts for too little, and the same wires push each other for ever.
const HIGHEST_PRICE: f64 = 30.0;
/// A grid is given up after this many passes or expansions without gain.
const STALE_PASSES: usize = 30;
const STALE_EXPANSIONS: u64 = 100_000_000;

/// The state that had the least [`trouble`].
struct Best {
    trouble: usize,
    trees: Vec<Tree>,
}

pub(super) fn negotiate(engine: &mut Engine) {
    let mut random = ChaCha8Rng::seed_from_u64(engine.layout.job.seed);
    let mut best = Best {
        trouble: usize::MAX,
        trees: engine.layout.trees().to_vec(),
    };
    haggle(engine, FIRST_PRICE, &mut best, &mut random);
    while best.trouble > 0 && engine.refine_grid() {
        haggle(engine, FIRST_PRICE_WHEN_REFINED, &mut best, &mut random);
    }
    if best.trouble > 0 {
        engine.restore(&best.trees);
        drop_conflicts(engine);
        engine.finder.forget();
        ripup::one_pass(engine);
    }
}

/// Passes over the nets on one grid, until none overlap or no more is gained.
fn haggle(engine: &mut Engine, mut price: f64, best: &mut Best, random: &mut ChaCha8Rng) {
    let mut order = engine.layout.job.order.clone();
    let mut attempts = vec![0; engine.layout.job.design.nets.len()];
    let (mut least, mut stale, mut effort) = (usize::MAX, 0, 0);
    loop {
        for &net in &order {
            let contested = engine.layout.contested(net);
            if (!contested.is_empty() || engine.is_worth_routing(net)) && !engine.should_stop() {
                let mut tree = engine.layout.tree(net).clone();
                tree.rip(|piece| contested.contains(piece));
                // A net that keeps coming back may stray farther each time.
                attempts[net.index()] += 1;
                let leeway = 12 + 2 * attempts[net.index()];
                let tree = engine.connect(
                    net,
                    tree,
                    Terms {
                        leeway,
                        ..Terms::priced(price)
                    },
                );
                engine.commit(net, tree);
            }
        }
        engine.end_pass();
        let trouble = trouble(&engine.layout);
        if trouble < best.trouble {
            *best = Best {
                trouble,
                trees: engine.layout.trees().to_vec(),
            };
        }
        if trouble < least {
            (least, stale, effort) = (trouble, 0, engine.expansions());
        }
        stale += 1;
        let is_stale = stale > STALE_PASSES || engine.expansions() - effort > STALE_EXPANSIONS;
        if engine.layout.conflicts().is_empty() || is_stale || engine.should_stop() {
            return;
        }
        engine.remember_conflicts();
        price = (price * PRICE_GROWTH).min(HIGHEST_PRICE);
        order.shuffle(random);
    }
}

/// About how many connections would be open if the conflicts were settled now.
fn trouble(layout: &Layout) -> usize {
    let pairs: BTreeSet<(NetId, NetId)> = layout
        .conflicts()
        .iter()
        .map(|[a, b]| (a.0.min(b.0), a.0.max(b.0)))
        .collect();
    layout.open() + pairs.len()
}

/// Removes branches until the rest is legal, first those that are in the most conflicts.
fn drop_conflicts(engine: &mut Engine) {
    let mut branch_of = rustc_hash::FxHashMap::default();
    let mut branches = 0;
    for &net in &engine.layout.job.order {
        for branch in engine.layout.tree(net).branches() {
            branch_of.extend(branch.into_iter().map(|piece| ((net, piece), branches)));
            branches += 1;
        }
    }
    while !engine.layout.conflicts().is_empty() {
        let branch = |copper| branch_of.get(&copper).copied().unwrap_or(branches);
        let pairs = engine
            .layout
            .conflicts()
            .iter()
            .flat_map(|&[a, b]| [(branch(a), branch(b)), (branch(b), branch(a))]);
        let mut rivals = vec![0; branches + 1];
        pairs
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|(branch, _)| rivals[branch] += 1);
        let contested = engine.layout.conflicts().iter().flatten();
        let Some(&(net, worst)) = contested.max_by_key(|&&copper| rivals[branch(copper)]) else {
            break;
        };
        let mut tree = engine.layout.tree(net).clone();
        tree.rip(|piece| *piece == worst);
        engine.commit(net, tree);
    }
}
