//! Removes branches until the layout has no conflict.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::route::state::State;

/// Which branch gives way in a conflict that negotiation has not ended.
#[derive(Clone, Copy)]
pub(crate) enum Legalize {
    /// The branch that collides with the most others. This keeps the most connections.
    WorstBranchFirst,
    /// That of the net which is later in the order. This is quick enough for any number of conflicts.
    LastNetFirst,
}

impl Legalize {
    pub(super) fn run(self, state: &mut State) {
        if let Self::LastNetFirst = self {
            for &net in state.job().order.iter().rev() {
                if state.layout().has_conflicts(net) {
                    state.rip_up_conflicts(net);
                }
            }
        }
        if state.layout().conflict_count() > 0 {
            rip_up_worst_branches(state);
        }
    }
}

fn rip_up_worst_branches(state: &mut State) {
    let (mut branch_of, mut branch_count) = (FxHashMap::default(), 0);
    for &net in &state.job().order {
        for branch in state.layout().tree(net).branches() {
            branch_of.extend(branch.into_iter().map(|piece| ((net, piece), branch_count)));
            branch_count += 1;
        }
    }
    // Vias at forks belong to no branch. They share one further number.
    let branch = |piece| branch_of.get(&piece).copied().unwrap_or(branch_count);
    loop {
        let pairs = state.layout().conflicts().map(|pair| pair.map(branch));
        let pairs = BTreeSet::from_iter(pairs.flat_map(|[a, b]| [(a, b), (b, a)]));
        let mut collisions = vec![0; branch_count + 1];
        for (branch, _) in pairs {
            collisions[branch] += 1;
        }
        let pieces = state.layout().conflicts().flatten();
        let Some((net, worst)) = pieces.max_by_key(|&piece| collisions[branch(piece)]) else {
            return;
        };
        state.rip_up_branch(net, worst);
    }
}
