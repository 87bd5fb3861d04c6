//! A*, which is Dijkstra's search where the space's estimate is zero.

use super::queue::Queue;
use super::{Cost, Found, Labels, Move, Node, POLL_INTERVAL, Priced, Query, Start};

pub(crate) fn best_first(
    space: &impl Priced,
    query: &Query,
    labels: &mut Labels,
    queue: &mut impl Queue,
) -> Found {
    begin(space, query.starts, query.goals, labels, queue);
    let (mut best_goal, mut best_cost, mut expansions) = (None, query.limit, 0);
    while let Some((key, node)) = queue.pop() {
        if key >= best_cost {
            break;
        }
        let Some((cost, arrival, is_goal)) = labels.close(node) else {
            continue;
        };
        expansions += 1;
        if expansions % POLL_INTERVAL == 0 && (query.should_stop)() {
            break;
        }
        if is_goal
            && let Some(last) = (query.finish)(node, arrival)
            && cost.saturating_add(last) < best_cost
        {
            (best_goal, best_cost) = (Some(node), cost + last);
        }
        relax(space, (node, arrival, cost), labels, queue);
    }
    Found {
        path: best_goal.map(|goal| labels.path_to(goal, space)),
        cost: best_cost,
        expansions,
    }
}

/// Forgets the last search, and queues the starts of the next.
pub(super) fn begin(
    space: &impl Priced,
    starts: &[Start],
    goals: &[Node],
    labels: &mut Labels,
    queue: &mut impl Queue,
) {
    labels.reset(space.node_count(), goals);
    queue.clear();
    for start in starts {
        if labels.start(start.node, start.cost, start.heading) {
            let key = start.cost.saturating_add(space.estimate(start.node));
            queue.push(key, start.node);
        }
    }
}

/// Queues the neighbours to which a node, with the move to it and its cost, gives a cheaper way.
#[inline(always)]
pub(super) fn relax(
    space: &impl Priced,
    (node, arrival, cost): (Node, Move, Cost),
    labels: &mut Labels,
    queue: &mut impl Queue,
) {
    space.edges(
        node,
        arrival,
        #[inline(always)]
        |next, step, price| {
            let cost = cost.saturating_add(price);
            if labels.improve(next, cost, step) {
                queue.push(cost.saturating_add(space.estimate(next)), next);
            }
        },
    );
}
