//! How much effort each pass may spend. Effort is counted in *expansions*: the nodes that searches
//! have visited.

use crate::route::options::Effort;

/// Preparing a search counts as this many expansions for each port and piece of the net.
pub(crate) const EXPANSIONS_PER_ELEMENT: u64 = 3;
/// A net that needs more expansions is routed in several tasks, so that no thread waits for it.
pub(crate) const EXPANSIONS_PER_TASK: u64 = 30_000;
/// A connection that is walled into a pocket of at most this many nodes is tried on finer grids.
pub(crate) const MAX_POCKET_EXPANSIONS: u64 = 100_000;
/// How often a search is repeated because it put a via too near to another of its net.
pub(crate) const VIA_RETRIES: usize = 4;
/// The searches for a section of a pair, in turn and from alternate ends: how many states each may expand,
/// and its weight on the remaining distance.
pub(crate) const PAIR_SEARCHES: [(u64, f64); 4] =
    [(5_000, 1.3), (5_000, 1.3), (20_000, 2.5), (20_000, 4.0)];
/// How often such a search is repeated because the pair has crossed itself.
pub(crate) const PAIR_RETRIES: usize = 4;
/// How often the pairs are routed among themselves, before negotiation.
pub(crate) const PAIR_ITERATIONS: usize = 6;
/// How many sites are tried for the ground via beside a pair's via, how many nets may lie at a site, and in
/// how many iterations they must find other ways.
pub(crate) const RETURN_VIA_TRIALS: usize = 4;
pub(crate) const RETURN_VIA_BLOCKERS: usize = 3;
pub(crate) const RETURN_VIA_ITERATIONS: usize = 10;
/// How often a pair that has parted is coupled again.
pub(crate) const RECOUPLING_TRIALS: usize = 3;
/// The iterations in which the wires that it has displaced must find their ways.
pub(crate) const RECOUPLING_ITERATIONS: usize = 40;
/// How often negotiation may start, the first time included.
pub(crate) const NEGOTIATION_STARTS: usize = 6;
/// The same where speed counts for more than vias.
pub(crate) const QUICK_NEGOTIATION_STARTS: usize = 2;
/// The copper round the last conflicts is ripped up once in this many iterations without a gain.
const CLEARING_PERIOD: usize = 15;
/// With fewer conflicts than this, a negotiation that aims at speed is nearly over.
const FEW_UNRESOLVED: usize = 10;
/// After the second start, another is made only if at most this many conflicts are left.
pub(crate) const FEW_CONFLICTS: usize = 3;
/// This start refines to the finest grid even if conflicts remain. The others then refine once.
pub(crate) const THOROUGH_START: usize = 2;
/// How often one net may rip up its blockers. Without a limit, two nets take turns for ever.
pub(crate) const RIP_UPS_PER_NET: usize = 8;
/// No further open net is diagnosed after this many expansions, which take about a second.
pub(crate) const DIAGNOSIS_EXPANSIONS: u64 = 10_000_000;
/// How often the lengths are measured and made up.
pub(crate) const TUNING_ROUNDS: usize = 6;
/// How often a meander may displace other wires without a gain. Each gain halves the count.
pub(crate) const ROOM_TRIALS: usize = 200;
/// How often a straighter way is tried, for each net under a rule of length.
pub(crate) const STRAIGHTENING_TRIALS: usize = 2;
/// The iterations in which the wires that either has displaced must find their ways.
pub(crate) const ROOM_ITERATIONS: usize = 10;
/// How often the polish goes over all nets. A wire that has moved makes room for its neighbours.
pub(crate) const POLISH_ROUNDS: usize = 3;
/// How often the polish may go over one net within a round.
pub(crate) const POLISH_SWEEPS: usize = 4;
/// How many rounds a board with pours gets in all, and how many in a row without a better result.
pub(crate) const POUR_ROUNDS: usize = 16;
pub(crate) const STALE_POUR_ROUNDS: usize = 4;
/// How often wires are routed again because they harm a pour. After that they are only removed.
pub(crate) const RESERVING_ROUNDS: usize = 6;

/// A design with fewer connections gets the budget of this many.
const MIN_CONNECTIONS: u64 = 20;
/// The upper limits grow in proportion on a board, and on a chip, of more connections than this.
const CONNECTIONS_OF_A_BOARD: f64 = 1_000.0;
const CONNECTIONS_OF_A_CHIP: f64 = 10_000.0;

/// The budgets that depend on the size of the design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    connections: u64,
    /// The factor on each upper limit.
    scale: f64,
    /// The factor on each budget.
    effort: f64,
}

/// What negotiation has spent since its last gain, and how much was unresolved then.
#[derive(Clone, Copy)]
pub(crate) struct Stale {
    pub iterations: usize,
    pub expansions: u64,
    pub unresolved: usize,
}

impl Stale {
    /// Whether the last few conflicts have had their time, and have only spread to `unresolved`.
    pub fn has_relapsed(self, unresolved: usize) -> bool {
        const PERIOD: usize = 5;
        const SLACK: usize = 3;
        self.unresolved < FEW_UNRESOLVED
            && self.iterations.is_multiple_of(PERIOD)
            && unresolved > 2 * self.unresolved + SLACK
    }

    /// Whether the last conflicts have lasted so long that all copper round them should go.
    pub fn needs_room(self) -> bool {
        const LAST_CONFLICTS: usize = 2;
        self.unresolved <= LAST_CONFLICTS
            && self.iterations > 0
            && self.iterations.is_multiple_of(CLEARING_PERIOD)
    }
}

/// When a stage of the improvement ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StageBudget {
    pub expansions: u64,
    /// How many rounds in a row may bring no gain.
    pub stale_rounds: usize,
}

impl Budget {
    pub fn for_board(connections: usize, effort: Effort) -> Self {
        Self::new(
            connections,
            (connections as f64 / CONNECTIONS_OF_A_BOARD).max(1.0),
            effort,
        )
    }

    pub fn for_chip(connections: usize, effort: Effort) -> Self {
        Self::new(
            connections,
            1.0 + (connections as f64 / CONNECTIONS_OF_A_CHIP).floor(),
            effort,
        )
    }

    fn new(connections: usize, scale: f64, effort: Effort) -> Self {
        Self {
            connections: connections as u64,
            scale,
            effort: factor(effort),
        }
    }

    /// Whether negotiation should give up something of this `value` rather than go on. The more is
    /// unresolved, the sooner.
    pub fn should_concede(self, stale: Stale, value: f64) -> bool {
        const LEAST_ITERATIONS: f64 = 2.0;
        let patience =
            value * self.effort * self.connections as f64 / stale.unresolved.max(1) as f64;
        self.is_hopeless(stale.unresolved, value)
            && stale.iterations as f64 > LEAST_ITERATIONS + patience
    }

    /// Whether a negotiation that aims at speed should give up on its last few conflicts.
    pub fn is_stuck(self, stale: Stale) -> bool {
        const ITERATIONS: f64 = 40.0;

        const PER_CONNECTION: u64 = 30_000;
        const BOUNDS: [u64; 2] = [4_000_000, 30_000_000];
        let expansions =
            self.effort * (PER_CONNECTION * self.connections).clamp(BOUNDS[0], BOUNDS[1]) as f64;
        stale.iterations as f64 > self.effort * ITERATIONS
            || stale.unresolved < FEW_UNRESOLVED && stale.expansions as f64 > expansions
    }

    /// Whether the design is too large for all its nets to move to a finer grid.
    pub fn is_large(self) -> bool {
        self.scale > 1.5
    }

    /// How many nets are routed at once. More keep more threads busy, but more of them collide.
    pub fn batch_size(self) -> usize {
        const CONNECTIONS_PER_NET: u64 = 128;
        const SIZES: [u64; 2] = [8, 32];
        (self.connections / CONNECTIONS_PER_NET).clamp(SIZES[0], SIZES[1]) as usize
    }

    /// Whether so many conflicts are left that neither a finer grid nor a restart will end them. The
    /// greater the `value` of what would be given up instead, the more that takes.
    pub fn is_hopeless(self, conflicts: usize, value: f64) -> bool {
        const LEAST: f64 = 12.0;
        const SHARE: f64 = 0.03;
        conflicts as f64 > value * self.effort * LEAST.max(SHARE * self.connections as f64)
    }

    /// Negotiation begins no finer grid after this many expansions.
    pub fn negotiation(self) -> u64 {
        const PER_CONNECTION: u64 = 700_000;
        const LIMIT: u64 = 130_000_000;
        self.scaled(PER_CONNECTION, LIMIT)
    }

    /// What may be spent on coupling pairs again, and again on room for meanders.
    pub fn repairs(self) -> u64 {
        const PER_CONNECTION: u64 = 80_000;
        const LIMIT: u64 = 15_000_000;
        Self { scale: 1.0, ..self }.scaled(PER_CONNECTION, LIMIT)
    }

    /// Before negotiation, no pair gets a second turn after this many expansions. In negotiation, pairs may
    /// spend three times as many.
    pub fn moving_pairs(self) -> u64 {
        const EXPANSIONS: f64 = 12e6;
        (self.effort * EXPANSIONS) as u64
    }

    /// Negotiation does not restart after this many expansions.
    pub fn last_restart(self) -> u64 {
        self.negotiation() / 2
    }

    /// The same for a restart that removes all copper, which a large board cannot afford.
    pub fn last_restart_from_scratch(self) -> u64 {
        (self.last_restart() as f64 / self.scale) as u64
    }

    /// Whether negotiation should give up on its grid, after `iterations` and `expansions` without gain.
    pub fn is_stalled(self, iterations: usize, expansions: u64) -> bool {
        const ITERATIONS: usize = 30;
        const PER_CONNECTION: u64 = 100_000;
        const LIMIT: u64 = 20_000_000;
        // Iterations that reroute only a few nets cost next to nothing, so more of them are allowed.
        const CHEAP_ITERATIONS: usize = 4 * ITERATIONS;
        const CHEAP_PER_CONNECTION: u64 = 2_000;
        let are_cheap = expansions < CHEAP_PER_CONNECTION * self.connections;
        iterations
            > if are_cheap {
                CHEAP_ITERATIONS
            } else {
                ITERATIONS
            }
            || expansions > self.scaled(PER_CONNECTION, LIMIT)
    }

    /// The same for a chip's detailed router, which has no finer grid and no restart to fall back on.
    pub fn is_chip_stalled(self, rounds: usize, expansions: u64) -> bool {
        const PATIENCE: usize = 3;
        self.is_stalled(rounds / PATIENCE, expansions / PATIENCE as u64)
    }

    /// The stage that saves vias. Its trials are random, and one via is worth many of them.
    pub fn saving_vias(self, vias: usize) -> StageBudget {
        const PER_VIA: u64 = 100_000;
        const LIMIT: u64 = 8_000_000;
        StageBudget {
            expansions: (PER_VIA * (vias as u64 + 1)).min(LIMIT),
            stale_rounds: 10,
        }
    }

    /// A stage that saves length.
    pub fn saving_length(self) -> StageBudget {
        const PER_CONNECTION: u64 = 1_000;
        const LIMIT: u64 = 3_000_000;
        StageBudget {
            expansions: (PER_CONNECTION * self.connections).min(LIMIT),
            stale_rounds: 3,
        }
    }

    fn scaled(self, per_connection: u64, limit: u64) -> u64 {
        let in_proportion = (per_connection * self.connections.max(MIN_CONNECTIONS)) as f64;
        (self.effort * in_proportion.min(limit as f64 * self.scale)) as u64
    }
}

/// The factor of `effort` on each budget.
fn factor(effort: Effort) -> f64 {
    match effort {
        Effort::Quick => 0.25,
        Effort::Normal => 1.0,
        Effort::High => 4.0,
    }
}

/// What the trials of the advice may still spend. Each gets a share of it, so none starves the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AdviceBudget {
    left: u64,
    /// What preparing and checking a trial counts as.
    overhead: u64,
    /// What the run itself has spent.
    of_run: u64,
}

/// How likely a trial is to gain.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Odds {
    Unknown,
    /// It builds on a remedy that has helped.
    Good,
}

impl AdviceBudget {
    /// As much as the run has spent and a second or so more, within a limit.
    pub fn new(of_run: u64, pads: usize, effort: Effort) -> Self {
        const EXTRA_PER_PAD: f64 = 30e3;
        const EXTRA: [f64; 2] = [2e6, 5e6];
        const LIMIT: f64 = 30e6;
        const PER_PAD: u64 = 500;
        let extra = (EXTRA_PER_PAD * pads as f64).clamp(EXTRA[0], EXTRA[1]);
        Self {
            left: (of_run as f64 + factor(effort) * extra).min(factor(effort) * LIMIT) as u64,
            overhead: PER_PAD * pads as u64,
            of_run,
        }
    }

    /// The share of a trial on a few nets, if it is worth beginning.
    pub fn for_nets(self) -> Option<u64> {
        Some(self.left / 4).filter(|&share| share > self.overhead)
    }

    /// The share of a trial on the whole design, if it can end within that. A run that succeeds takes
    /// much less than one that fails.
    pub fn for_design(self, odds: Odds) -> Option<u64> {
        const MOST_SPEEDUP: u64 = 8;
        let thirds = if odds == Odds::Good { 2 } else { 1 };
        Some(thirds * self.left / 3)
            .filter(|&share| share > self.overhead.max(self.of_run / MOST_SPEEDUP))
    }

    /// Pays for a trial.
    pub fn spend(&mut self, expansions: u64) {
        self.left = self.left.saturating_sub(expansions + self.overhead);
    }
}

impl StageBudget {
    pub const UNLIMITED: Self = Self {
        expansions: u64::MAX,
        stale_rounds: usize::MAX,
    };

    /// The same budget, but the first round without a gain ends the stage.
    pub fn until_first_stale_round(self) -> Self {
        Self {
            stale_rounds: 1,
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_grows_with_the_design_and_with_the_effort() {
        let board = |connections| Budget::for_board(connections, Effort::Normal).negotiation();
        let chip = |connections| Budget::for_chip(connections, Effort::Normal).negotiation();
        assert_eq!(board(1), board(20));
        assert!(board(20) < board(100));
        assert_eq!(10 * board(5_000), board(50_000));
        assert!(chip(50_000) > 5 * chip(5_000));
        let [quick, high] = [Effort::Quick, Effort::High]
            .map(|effort| Budget::for_board(100, effort).negotiation());
        assert!(quick < board(100) && board(100) < high);
    }

    #[test]
    fn advice_takes_a_bounded_share_of_work() {
        let spent = |of_run| {
            let (mut budget, mut spent) = (AdviceBudget::new(of_run, 200, Effort::Normal), 0);
            while let Some(share) = budget.for_design(Odds::Good).or(budget.for_nets()) {
                budget.spend(share);
                spent += share;
            }
            spent
        };
        assert!((5_000_000..15_000_000).contains(&spent(10_000_000)));
        assert!(spent(1_000_000_000) < 30_000_000);
    }

    #[test]
    fn cheap_iterations_may_go_on_longer_without_a_gain() {
        let budget = Budget::for_board(100, Effort::Normal);
        assert!(!budget.is_stalled(60, 1_000));
        assert!(budget.is_stalled(60, 1_000_000));
        assert!(budget.is_stalled(1_000, 0) && budget.is_stalled(1, u64::MAX));
    }
}
