//! A trial tears out a branch, lets its replacement push a few other wires aside, and counts only if
//! all is legal again and costs less.

use std::ops::Range;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::design::NetId;
use crate::geometry::Nm;
use crate::route::chip::mend;
use crate::route::engine::{Engine, Exchange};
use crate::route::finder::Rivals;
use crate::route::job::Plan;
use crate::route::net::Terms;
use crate::route::piece::{Piece, Spot};
use crate::route::tree::Tree;

/// A trial that disturbs more nets than this seldom ends well.
const MAX_REROUTES: usize = 8;
/// A via is worth more than a little length, so its [`Tactics`] are bolder in every way.
const MAX_PUSHES_FOR_A_VIA: usize = 4;
const MAX_PUSHES_FOR_LENGTH: usize = 2;
const SPREAD_FOR_A_VIA: f64 = 0.6;
const SPREAD_FOR_LENGTH: f64 = 0.1;
const STAKE_PITCHES_FOR_LENGTH: Nm = 10;
/// The allowance is up to this fraction of the via's worth.
const ALLOWANCE_DIVISOR: Nm = 5;
/// To save a via, a wire may stray as far as the via is worth, within these many pitches.
const MIN_LEEWAY: Nm = 100;
const MAX_LEEWAY: Nm = 10_000;
/// Each reroute scales the stake at random, so that trials of one piece differ.
const STAKE_FACTORS: Range<f64> = 0.3..2.1;
/// A search also pays for bends and overrates what is left, so its limit has this fraction to spare.
const LIMIT_SLACK_DIVISOR: Nm = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// A shorter way with all else fixed, since what the branch gave way to may have moved.
    Slack,
    /// The whole net again, by way of the forks of a Steiner tree.
    Shape,
    Vias,
    Length,
}

pub(super) struct Trial {
    pub net: NetId,
    pub piece: Piece,
    pub aim: Aim,
    pub seed: u64,
}

/// How bold a trial is.
struct Tactics {
    /// How many of its reroutes may cross other nets.
    pushes: usize,
    /// The scale of what it pays to cross a wire, as a length.
    stake: Nm,
    /// By how much the result may be worse. That lets a via move to where a later trial can save it.
    allowance: Nm,
    leeway: Nm,
    /// The chance that the branches next to the piece's are torn out too.
    spread: f64,
}

impl Aim {
    fn tactics(self, plan: &Plan, random: &mut ChaCha8Rng) -> Tactics {
        let cautious = Tactics {
            pushes: 0,
            stake: 0,
            allowance: 0,
            leeway: Terms::LEGAL.leeway,
            spread: 0.0,
        };
        match self {
            Self::Slack | Self::Shape => cautious,
            Self::Vias => Tactics {
                pushes: random.random_range(1..=MAX_PUSHES_FOR_A_VIA),
                stake: plan.via_worth,
                allowance: random.random_range(0..=plan.via_worth / ALLOWANCE_DIVISOR),
                leeway: (plan.via_worth / plan.pitch).clamp(MIN_LEEWAY, MAX_LEEWAY),
                spread: SPREAD_FOR_A_VIA,
            },
            Self::Length => Tactics {
                pushes: random.random_range(1..=MAX_PUSHES_FOR_LENGTH),
                stake: STAKE_PITCHES_FOR_LENGTH * plan.pitch,
                spread: SPREAD_FOR_LENGTH,
                ..cautious
            },
        }
    }
}

impl Trial {
    /// The changes that it proposes, if any. The engine's copper is left as it was.
    pub fn attempt(&self, engine: &mut Engine) -> Vec<Exchange> {
        let mut originals = Vec::new();
        let is_better = self.play(engine, &mut originals);
        let undo = |(net, old): (NetId, Arc<Tree>)| {
            let new = engine.layout.shared_tree(net);
            engine.swap(net, Arc::clone(&old));
            (net, old, new)
        };
        let exchanges: Vec<Exchange> = originals.into_iter().map(undo).collect();
        if is_better { exchanges } else { Vec::new() }
    }

    fn torn(&self, tree: &Tree, with_neighbours: bool) -> Tree {
        let branches = if with_neighbours {
            tree.branches()
        } else {
            Vec::new()
        };
        let own = branches
            .iter()
            .filter(|branch| branch.contains(&self.piece));
        let ends: Vec<Spot> = own.flatten().flat_map(Piece::ends).collect();
        let mut tree = tree.clone();
        tree.rip(|piece| *piece == self.piece || piece.ends().any(|end| ends.contains(&end)));
        tree
    }

    /// Whether the changes should be kept. `originals` gets the trees that they replace.
    fn play(&self, engine: &mut Engine, originals: &mut Vec<(NetId, Arc<Tree>)>) -> bool {
        let (job, mut net) = (engine.layout.job, self.net);
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let tactics = self.aim.tactics(job.plan(net), &mut random);
        let mut tree = self.torn(engine.layout.tree(net), random.random_bool(tactics.spread));
        if self.aim == Aim::Shape {
            tree = Tree::default();
        }
        let mut gain = tactics.allowance;
        for reroute in 0..MAX_REROUTES {
            let (plan, old) = (job.plan(net), engine.layout.shared_tree(net));
            let before = plan.cost(&old.pieces);
            let freed = before - plan.cost(&tree.pieces);
            // To cross a wire is to overlap it for about two pitches.
            let price =
                tactics.stake as f64 * random.random_range(STAKE_FACTORS) / (2 * plan.pitch) as f64;
            let terms = Terms {
                rivals: if reroute < tactics.pushes {
                    Rivals::Priced(price)
                } else {
                    Rivals::Barred
                },

                limit: Some(freed + gain + freed / LIMIT_SLACK_DIVISOR + plan.pitch),
                via_cost: Some(plan.via_worth),
                leeway: tactics.leeway,
                follows_plan: self.aim == Aim::Shape,
                ..Terms::LEGAL
            };
            let mut grown = engine.connect(net, tree, terms);
            gain += before - plan.cost(&grown.tree.pieces);
            if gain > 0 && job.chip.is_some() {
                let mut tree = Arc::unwrap_or_clone(grown.tree);
                mend(&engine.layout, net, &mut tree, terms.rivals);
                grown.tree = tree.sealed(plan.terminals.len());
            }
            if gain <= 0 || grown.tree.joins < old.joins || grown.tree.pieces == old.pieces {
                return false;
            }
            if originals.iter().all(|(other, _)| *other != net) {
                originals.push((net, old));
            }
            engine.swap(net, grown.tree);
            let conflicts = originals
                .iter()
                .flat_map(|(net, _)| engine.layout.conflicts_of(*net));
            let Some(rival) = conflicts
                .map(|(_, rival)| rival.0)
                .find(|&rival| rival != net)
            else {
                return engine.layout.conflict_count() == 0;
            };
            (net, tree) = (rival, engine.layout.uncontested(rival));
        }
        false
    }
}
