//! Negotiated congestion: nets may overlap at a price, which rises until one of them yields.

mod haggle;

use std::collections::BTreeSet;

use super::engine::Engine;
use super::ripup;
use haggle::Haggle;

/// What overlap costs in the first pass, as a multiple of free ground, and on a finer grid.
const FIRST_PRICE: f64 = 4.0;
const FIRST_PRICE_WHEN_REFINED: f64 = 8.0;
/// Negotiation starts from nothing this often at most; after the second time, only if so few pairs
/// of nets were left in conflict that luck may do it.
const MAX_STARTS: usize = 6;
const FEW_CONFLICTS: usize = 3;
/// This start goes on to the finest grid even with conflicts, since luck has failed once.
const THOROUGH_START: usize = 2;
/// No finer grid is begun after this many expansions, and no fresh start after half as many.
const MAX_EXPANSIONS: u64 = 130_000_000;
/// A small board gets no more than this for each connection.
const MAX_EXPANSIONS_PER_CONNECTION: u64 = 700_000;

pub(super) fn negotiate(engine: &mut Engine) {
    let mut haggle = Haggle::new(engine);
    let budget = engine
        .layout
        .job
        .budget(MAX_EXPANSIONS_PER_CONNECTION, MAX_EXPANSIONS);
    for start in 1..=MAX_STARTS {
        haggle.run(engine, FIRST_PRICE);
        while haggle.best.trouble > 0 && engine.expansions < budget {
            // The finest grid is slow, and a fresh start is as likely to end a conflict.
            let is_premature =
                engine.level() > 0 && start != THOROUGH_START && engine.layout.conflict_count() > 0;
            if is_premature || !engine.refine_grid() {
                break;
            }
            haggle.run(engine, FIRST_PRICE_WHEN_REFINED);
        }
        // What is open now is walled in, which no luck will change.
        let excess = haggle.best.trouble.saturating_sub(engine.layout.open());
        let is_hopeful = excess > 0 && (start == 1 || excess <= FEW_CONFLICTS);
        let is_spent = start == MAX_STARTS || engine.expansions > budget / 2;
        if !is_hopeful || is_spent || engine.should_stop() {
            break;
        }
        match engine.layout.job.chip {
            // What is left is local, and history has grown there until it tells nothing apart.
            Some(_) => engine.finder.forget(),
            None => engine.start_afresh(),
        }
        haggle.is_thrifty = false;
    }
    if haggle.best.trouble > 0 {
        engine.restore(&haggle.best.trees);
        drop_conflicts(engine);
        engine.finder.forget();
        ripup::one_pass(engine);
    }
}

/// Removes branches until the rest is legal, first those that are in the most conflicts.
fn drop_conflicts(engine: &mut Engine) {
    // A chip can have too many to weigh them one by one. Its long nets yield first.
    let job = engine.layout.job;
    for &net in job.order.iter().rev().filter(|_| job.chip.is_some()) {
        if !engine.layout.conflicts_of(net).is_empty() {
            engine.commit(net, engine.layout.uncontested(net));
        }
    }
    if engine.layout.conflict_count() == 0 {
        return;
    }
    let mut branch_of = rustc_hash::FxHashMap::default();
    let mut branches = 0;
    for &net in &engine.layout.job.order {
        for branch in engine.layout.tree(net).branches() {
            branch_of.extend(branch.into_iter().map(|piece| ((net, piece), branches)));
            branches += 1;
        }
    }
    while engine.layout.conflict_count() > 0 {
        let branch = |copper| branch_of.get(&copper).copied().unwrap_or(branches);
        let pairs = engine
            .layout
            .conflicts()
            .flat_map(|[a, b]| [(branch(a), branch(b)), (branch(b), branch(a))]);
        let mut rivals = vec![0; branches + 1];
        pairs
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|(branch, _)| rivals[branch] += 1);
        let contested = engine.layout.conflicts().flatten();
        let Some((net, worst)) = contested.max_by_key(|&copper| rivals[branch(copper)]) else {
            break;
        };
        let mut tree = engine.layout.tree(net).clone();
        tree.rip(|piece| *piece == worst);
        engine.commit(net, tree);
    }
}
