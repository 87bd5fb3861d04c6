//! A trial rips up one branch and routes it again. The new branch may overlap a few other nets, which
//! are then rerouted in turn. The trial succeeds if the layout ends legal and costs less.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::design::NetId;
use crate::geometry::Nm;
use crate::route::connect::OtherNets;
use crate::route::copper::{LayerPoint, Piece, RouteTree};
use crate::route::cost::congestion::{CROSSING_PITCHES, LENGTH_TRIAL_CROSSING_PITCHES};
use crate::route::cost::trials::{
    ALLOWED_LOSS_DIVISOR, BEND_ALLOWANCE_DIVISOR, CROSSING_FACTORS, MAX_OVERLAPS_FOR_A_VIA,
    MAX_OVERLAPS_FOR_LENGTH, MAX_REROUTES, MAX_WINDOW_PADDING, MIN_WINDOW_PADDING,
    NEIGHBOUR_CHANCE_FOR_A_VIA, NEIGHBOUR_CHANCE_FOR_LENGTH,
};
use crate::route::job::NetSpec;
use crate::route::net::NetParams;
use crate::route::state::{Edit, State, Txn};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Objective {
    /// A shorter branch that moves no other net. The obstacle that it avoided may have gone.
    Detour,
    /// A better tree: the whole net is routed again, through its Steiner points.
    Topology,
    /// Fewer vias.
    Vias,
    /// A shorter branch, for which other nets may have to move.
    Length,
}

pub(super) struct Trial {
    pub net: NetId,
    /// A piece of the branch to rip up.
    pub piece: Piece,
    pub objective: Objective,
    pub seed: u64,
}

/// How much a trial may disturb.
struct TrialParams {
    /// How many of its reroutes may overlap other nets. Those after them may not.
    overlapping_reroutes: usize,
    /// About what it costs to cross another net's wire.
    crossing_cost: Nm,
    /// By how much the result may be worse. That lets a via move to where a later trial can save it.
    allowed_loss: Nm,
    window_padding: Nm,
    /// The chance that the adjacent branches are ripped up too.
    neighbour_chance: f64,
}

impl TrialParams {
    fn new(objective: Objective, spec: &NetSpec, random: &mut ChaCha8Rng) -> Self {
        let cautious = Self {
            overlapping_reroutes: 0,
            crossing_cost: 0,
            allowed_loss: 0,
            window_padding: NetParams::LEGAL.window_padding,
            neighbour_chance: 0.0,
        };
        let via_worth = spec.costs.via.worth;
        match objective {
            Objective::Detour | Objective::Topology => cautious,
            Objective::Vias => Self {
                overlapping_reroutes: random.random_range(1..=MAX_OVERLAPS_FOR_A_VIA),
                crossing_cost: via_worth,
                allowed_loss: random.random_range(0..=via_worth / ALLOWED_LOSS_DIVISOR),
                window_padding: (via_worth / spec.pitch)
                    .clamp(MIN_WINDOW_PADDING, MAX_WINDOW_PADDING),
                neighbour_chance: NEIGHBOUR_CHANCE_FOR_A_VIA,
            },
            Objective::Length => Self {
                overlapping_reroutes: random.random_range(1..=MAX_OVERLAPS_FOR_LENGTH),
                crossing_cost: LENGTH_TRIAL_CROSSING_PITCHES * spec.pitch,
                neighbour_chance: NEIGHBOUR_CHANCE_FOR_LENGTH,
                ..cautious
            },
        }
    }

    /// How the reroute with this number treats other nets.
    fn other_nets(&self, reroute: usize, spec: &NetSpec, random: &mut ChaCha8Rng) -> OtherNets {
        let cost = self.crossing_cost as f64 * random.random_range(CROSSING_FACTORS);
        match reroute < self.overlapping_reroutes {
            true => OtherNets::Priced(cost / (CROSSING_PITCHES * spec.pitch) as f64),
            false => OtherNets::Blocked,
        }
    }
}

impl Trial {
    /// The changes that the trial proposes, if it succeeds. The state's copper stays as it was.
    pub fn run(&self, state: &mut State) -> Option<Edit> {
        let (job, mut txn) = (state.job(), state.begin());
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let trial = TrialParams::new(self.objective, job.spec(self.net), &mut random);
        let with_neighbours = random.random_bool(trial.neighbour_chance);
        let mut net = self.net;
        let mut ripped = self.ripped_up(txn.layout().tree(net), with_neighbours);
        // What the reroutes so far have saved. No reroute may spend more than that.
        let mut gain = trial.allowed_loss;
        for reroute in 0..MAX_REROUTES {
            let (spec, old) = (job.spec(net), txn.layout().shared_tree(net));
            let old_cost = spec.costs.of_pieces(&old.pieces);
            let freed = old_cost - spec.costs.of_pieces(&ripped.pieces);
            let params = NetParams {
                other_nets: trial.other_nets(reroute, spec, &mut random),
                max_cost: Some(freed + gain + freed / BEND_ALLOWANCE_DIVISOR + spec.pitch),
                via_cost: Some(spec.costs.via.worth),
                window_padding: trial.window_padding,
                uses_steiner_points: self.objective == Objective::Topology,
                ..NetParams::LEGAL
            };
            let new = txn.route_net(net, ripped, params).tree;
            gain += old_cost - spec.costs.of_pieces(&new.pieces);
            if gain <= 0 || new.connections < old.connections {
                return None;
            }
            let new = txn.repaired(net, Arc::unwrap_or_clone(new), params.other_nets);
            if new.connections < old.connections || new.pieces == old.pieces {
                return None;
            }
            txn.set(net, new);
            let Some(next) = next_in_conflict(&txn, net) else {
                return (txn.layout().conflict_count() == 0).then(|| txn.into_edit());
            };
            (net, ripped) = (next, txn.layout().without_conflicts(next));
        }
        None
    }

    /// What is left of the trial's own net when the trial starts.
    fn ripped_up(&self, tree: &RouteTree, with_neighbours: bool) -> RouteTree {
        if self.objective == Objective::Topology {
            return RouteTree::default();
        }
        let mut joints: Vec<LayerPoint> = Vec::new();
        if with_neighbours {
            let branches = tree.branches();
            let own = branches
                .iter()
                .filter(|branch| branch.contains(&self.piece));
            joints.extend(own.flatten().flat_map(Piece::ends));
        }
        let mut tree = tree.clone();
        tree.rip_up(|piece| *piece == self.piece || piece.ends().any(|end| joints.contains(&end)));
        tree
    }
}

/// A net that one of the changed nets collides with, other than the one that was `just_routed`.
fn next_in_conflict(txn: &Txn, just_routed: NetId) -> Option<NetId> {
    txn.changed_nets()
        .flat_map(|net| txn.layout().conflicts_of(net))
        .map(|[_, (other, _)]| other)
        .find(|&other| other != just_routed)
}
