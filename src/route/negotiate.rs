//! Negotiated congestion: nets may overlap at a price, which rises until one of them yields.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::engine::{Engine, Terms};
use super::layout::Layout;
use super::tree::Tree;
use super::{ripup, tune};
use crate::design::NetId;

pub(super) fn negotiate(engine: &mut Engine) {
    let mut random = ChaCha8Rng::seed_from_u64(engine.layout.job.seed);
    let mut best: Option<(usize, Vec<Tree>)> = None;
    let mut level = 0;
    loop {
        let mut order = engine.layout.job.order.clone();
        let mut price = if level == 0 {
            tune("P0", 2.0)
        } else {
            tune("P1", 8.0)
        };
        let mut struggles = vec![0; engine.layout.job.design.nets.len()];
        let (mut least, mut stale, mut effort) = (usize::MAX, 0, engine.expansions());
        while !engine.should_stop() {
            for &net in &order {
                let contested = engine.layout.contested(net);
                if contested.is_empty() && !engine.is_worth_routing(net) || engine.should_stop() {
                    continue;
                }
                let mut tree = engine.layout.tree(net).clone();
                tree.rip(|piece| contested.contains(piece));
                struggles[net.index()] += 1;
                let leeway = tune("LEE0", 12.0) as i64
                    + (struggles[net.index()] as f64 * tune("LEE1", 2.0)) as i64;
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
            engine.end_pass();
            let trouble = trouble(&engine.layout);
            if best.as_ref().is_none_or(|(least, _)| trouble < *least) {
                best = Some((trouble, engine.layout.trees().to_vec()));
            }
            if trouble < least {
                (least, stale, effort) = (trouble, 0, engine.expansions());
            }
            stale += 1;
            if engine.layout.conflicts().is_empty()
                || stale > tune("STALE", 30.0) as usize
                || engine.expansions() - effort > tune("EFFORT", 1e8) as u64
            {
                break;
            }
            engine.remember_conflicts();
            price = (price * tune("PG", 1.4)).min(tune("PMAX", 30.0));
            order.shuffle(&mut random);
        }
        level += 1;
        if trouble(&engine.layout) == 0
            || engine.expansions() > tune("TOTAL", 6e8) as u64
            || !engine.refine_grid()
        {
            break;
        }
    }
    if let Some((least, trees)) = best.filter(|(least, _)| *least > 0) {
        log::debug!("settling from {least}");
        engine.restore(&trees);
        drop_conflicts(engine);
        engine.finder.forget();
        ripup::one_pass(engine);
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
