//! A* from both ends. An end that is fenced in finds the price of its fence within a few nodes,
//! where a search from outside would first flood everything that is cheaper.

use super::best_first::{begin, relax};
use super::cost::Cost;
use super::counter::POLL_INTERVAL;
use super::maze::Priced;
use super::node::{Move, Node};
use super::query::{Found, Query, Start};
use super::queue::{Buckets, Queue};
use super::store::Labels;

/// What the search from one end reuses from one query to the next.
#[derive(Default)]
pub(crate) struct Front {
    pub labels: Labels,
    pub queue: Buckets,
}

/// The same query, as seen from its goals.
pub(crate) struct Reverse<'a> {
    /// Asked only if the search takes long, since most do not.
    pub starts: &'a dyn Fn() -> Vec<Start>,
    /// The price of joining two paths that enter one node by these moves; `None` if they cannot.
    pub joint: &'a dyn Fn(Move, Move) -> Option<Cost>,
}

/// Expansions from the start alone, before the other end joins in.
const HEAD_START: u64 = 512;
/// Expansions from one end before the other may have a turn.
const TURN: u64 = 64;
/// The end that leads gets up to this many turns for each of the other's.
const LEADERS_SHARE: u64 = 4;

/// The cheapest path so far: where its halves meet, and whether it has a second half.
struct Meeting {
    cost: Cost,
    place: Option<(Node, bool)>,
}

struct Side<'a, S> {
    space: &'a S,
    front: &'a mut Front,
    /// The first key and the highest so far. The difference is what this end has proved
    /// that any path must pay on top of the estimate.
    keys: Option<(Cost, Cost)>,
    expansions: u64,
}

impl<S: Priced<Cost = Cost>> Side<'_, S> {
    fn begin(&mut self, starts: &[Start], goals: &[Node]) {
        let Front { labels, queue } = self.front;
        begin(self.space, starts, goals, labels, queue);
    }

    fn surcharge(&self) -> Cost {
        self.keys.map_or(0, |(first, highest)| highest - first)
    }

    /// Expands up to `count` nodes. False once nothing better than `best` can be found.
    fn advance(
        &mut self,
        count: u64,
        best: &mut Meeting,
        meet: impl Fn(Node, Move, bool) -> Option<(Cost, bool)>,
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
            let (_, highest) = self.keys.get_or_insert((key, key));
            *highest = key.max(*highest);
            if let Some((rest, has_halves)) = meet(node, arrival, is_goal)
                && cost.saturating_add(rest) < best.cost
            {
                (best.cost, best.place) = (cost + rest, Some((node, has_halves)));
            }
            relax(space, (node, arrival, cost), labels, queue);
        }
        true
    }
}

/// A path that is nearly the cheapest, and the end (0 or 1) whose search came to a close.
/// `spaces` differ only in their estimates, which lead to the goals and to the starts.
pub(crate) fn two_way<S: Priced<Cost = Cost>>(
    spaces: [&S; 2],
    query: &Query,
    reverse: &Reverse,
    [ahead, behind]: &mut [Front; 2],
) -> (Found, usize) {
    let mut sides = [(spaces[0], ahead), (spaces[1], behind)].map(|(space, front)| Side {
        space,
        front,
        keys: None,
        expansions: 0,
    });
    let mut best = Meeting {
        cost: query.limit,
        place: None,
    };
    let finish = |node, arrival| Some(((query.finish)(node, arrival)?, false));
    sides[0].begin(query.starts, query.goals);
    let mut is_going = sides[0].advance(HEAD_START, &mut best, |node, arrival, is_goal| {
        is_goal.then(|| finish(node, arrival))?
    });
    if is_going {
        sides[1].begin(&(reverse.starts)(), &[]);
    }

    let (mut end, mut turns) = (0, 0);
    while is_going {
        // The end that has proved more is the fenced one, and gets most of the turns.
        let lead = usize::from(sides[1].surcharge() > sides[0].surcharge());
        let is_starved = LEADERS_SHARE * sides[1 - lead].expansions < sides[lead].expansions;
        end = if is_starved { 1 - lead } else { lead };
        let [first, second] = &mut sides;
        let (side, other) = if end == 0 {
            (first, second)
        } else {
            (second, first)
        };
        let labels = &other.front.labels;
        is_going = side.advance(TURN, &mut best, |node, arrival, is_goal| {
            let across = labels.get(node).and_then(|(rest, other_arrival)| {
                Some((
                    rest.saturating_add((reverse.joint)(arrival, other_arrival)?),
                    true,
                ))
            });
            across.or_else(|| is_goal.then(|| finish(node, arrival))?)
        });
        turns += 1;
        is_going &= turns % (POLL_INTERVAL / TURN) != 0 || !(query.should_stop)();
    }
    let path = best.place.map(|(node, has_halves)| {
        let half = |side: &Side<S>| side.front.labels.path_to(node, side.space);
        let mut path = half(&sides[0]);
        if has_halves {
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
