//! Bidirectional A*.
//!
//! If one end is enclosed by expensive nodes, the search from that end finds the cost of crossing
//! them within a few expansions. A search from outside would first flood every cheaper node.

use super::best_first::{begin, relax};
use super::cost::Cost;
use super::counter::POLL_INTERVAL;
use super::maze::Priced;
use super::node::{Move, Node};
use super::query::{Found, Query, Start};
use super::queue::{Buckets, Queue};
use super::store::Labels;

/// The memory that the search from one end reuses between queries.
#[derive(Default)]
pub(crate) struct Front {
    pub labels: Labels,
    pub queue: Buckets,
}

/// What the backward search needs in addition to the query.
pub(crate) struct Reverse<'a> {
    /// Returns the sources of the backward search. Most searches finish before this is called.
    pub starts: &'a dyn Fn() -> Vec<Start>,
    /// The price of joining two paths that enter one node by these moves. `None` if they may not
    /// join.
    pub joint: &'a dyn Fn(Move, Move) -> Option<Cost>,
}

/// The forward search makes this many expansions before the backward search begins.
const HEAD_START: u64 = 512;
/// One side makes this many expansions before the other may run.
const BATCH: u64 = 64;
/// The leading side runs up to this many batches for each batch of the other.
const MAX_BATCH_RATIO: u64 = 4;

/// The cheapest path so far.
struct Best {
    cost: Cost,
    /// The last node of the forward half, and what follows it.
    end: Option<(Node, Ending)>,
}

/// How a path continues after its forward half.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// The forward search reached a goal by itself.
    Goal,
    /// The path follows the backward search's labels to a goal.
    BackwardHalf,
}

/// The search from one end.
struct Side<'a, S> {
    space: &'a S,
    front: &'a mut Front,
    /// The first key that was popped, and the maximum so far.
    keys: Option<(Cost, Cost)>,
    expansions: u64,
}

impl<S: Priced<Cost = Cost>> Side<'_, S> {
    fn begin(&mut self, starts: &[Start], goals: &[Node]) {
        let Front { labels, queue } = self.front;
        begin(self.space, starts, goals, labels, queue);
    }

    /// How much more than the initial estimate this side has proved that any path must cost.
    fn proven_excess(&self) -> Cost {
        self.keys.map_or(0, |(first, max_key)| max_key - first)
    }

    /// Expands up to `count` nodes. Returns false once no path can be cheaper than `best`.
    ///
    /// `meet` gets a node, the move into it, and whether it is a goal. If a path can be completed
    /// from there, `meet` returns the remaining cost.
    fn advance(
        &mut self,
        count: u64,
        best: &mut Best,
        meet: impl Fn(Node, Move, bool) -> Option<(Cost, Ending)>,
    ) -> bool {
        let (Front { labels, queue }, space) = (&mut *self.front, self.space);
        let end = self.expansions + count;
        while self.expansions < end {
            let Some((key, node)) = queue.pop() else {
                return false;
            };
            if key >= best.cost {
                return false;
            }
            let Some((cost, arrival, is_goal)) = labels.close(node) else {
                continue;
            };
            self.expansions += 1;
            let (_, max_key) = self.keys.get_or_insert((key, key));
            *max_key = key.max(*max_key);
            if let Some((rest, ending)) = meet(node, arrival, is_goal)
                && cost.saturating_add(rest) < best.cost
            {
                (best.cost, best.end) = (cost + rest, Some((node, ending)));
            }
            relax(space, (node, arrival, cost), labels, queue);
        }
        true
    }
}

/// Returns a nearly cheapest path, and the side that finished the search: 0 for forward, 1 for
/// backward. The two `spaces` differ only in their estimates, which lead to the goals and to the
/// starts.
pub(crate) fn two_way<S: Priced<Cost = Cost>>(
    spaces: [&S; 2],
    query: &Query,
    reverse: &Reverse,
    [forward, backward]: &mut [Front; 2],
) -> (Found, usize) {
    let mut sides = [(spaces[0], forward), (spaces[1], backward)].map(|(space, front)| Side {
        space,
        front,
        keys: None,
        expansions: 0,
    });
    let mut best = Best {
        cost: query.limit,
        end: None,
    };
    let finish = |node, arrival| Some(((query.finish)(node, arrival)?, Ending::Goal));
    sides[0].begin(query.starts, query.goals);
    let mut is_running = sides[0].advance(HEAD_START, &mut best, |node, arrival, is_goal| {
        is_goal.then(|| finish(node, arrival))?
    });
    if is_running {
        sides[1].begin(&(reverse.starts)(), &[]);
    }

    let (mut end, mut batches) = (0, 0);
    while is_running {
        // The side with the larger excess is the enclosed one, so it gets most of the batches.
        let leader = usize::from(sides[1].proven_excess() > sides[0].proven_excess());
        let is_starved = MAX_BATCH_RATIO * sides[1 - leader].expansions < sides[leader].expansions;
        end = if is_starved { 1 - leader } else { leader };
        let [first, second] = &mut sides;
        let (side, other) = if end == 0 {
            (first, second)
        } else {
            (second, first)
        };
        let labels = &other.front.labels;
        is_running = side.advance(BATCH, &mut best, |node, arrival, is_goal| {
            let joined = labels.get(node).and_then(|(rest, other_arrival)| {
                Some((
                    rest.saturating_add((reverse.joint)(arrival, other_arrival)?),
                    Ending::BackwardHalf,
                ))
            });
            joined.or_else(|| is_goal.then(|| finish(node, arrival))?)
        });
        batches += 1;
        is_running &= batches % (POLL_INTERVAL / BATCH) != 0 || !(query.should_stop)();
    }
    let path = best.end.map(|(node, ending)| {
        let half = |side: &Side<S>| side.front.labels.path_to(node, side.space);
        let mut path = half(&sides[0]);
        if ending == Ending::BackwardHalf {
            path.extend(half(&sides[1]).into_iter().rev().skip(1));
        }
        path
    });
    let found = Found {
        path,
        expansions: sides[0].expansions + sides[1].expansions,
    };
    (found, end)
}
