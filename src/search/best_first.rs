//! A* search. With an estimate of zero it is Dijkstra's search.

use super::cost::CostType;
use super::counter::ExpansionCounter;
use super::maze::{Priced, Visitor};
use super::node::{Move, Node};
use super::query::{Found, Query, Start};
use super::queue::Queue;
use super::store::Labels;

pub(crate) fn best_first<S: Priced>(
    space: &S,
    query: &Query<S::Cost>,
    labels: &mut Labels<S::Cost>,
    queue: &mut impl Queue<S::Cost>,
) -> Found {
    begin(space, query.starts, query.goals, labels, queue);
    let (mut best_goal, mut best_cost, mut counter) =
        (None, query.limit, ExpansionCounter::new(query));
    while let Some((key, node)) = queue.pop() {
        if key >= best_cost {
            break;
        }
        let Some((cost, arrival, is_goal)) = labels.close(node) else {
            continue;
        };
        if !counter.expand(node, arrival, cost.into()) {
            break;
        }
        if (is_goal || query.may_end_anywhere)
            && let Some(finish_cost) = (query.finish)(node, arrival)
            && cost.plus(finish_cost) < best_cost
        {
            (best_goal, best_cost) = (Some(node), cost.plus(finish_cost));
        }
        relax(space, (node, arrival, cost), labels, queue);
    }
    counter.found(best_goal.map(|goal| labels.path_to(goal, space)))
}

/// Clears the previous search, and queues the starts of the next.
pub(super) fn begin<S: Priced>(
    space: &S,
    starts: &[Start<S::Cost>],
    goals: &[Node],
    labels: &mut Labels<S::Cost>,
    queue: &mut impl Queue<S::Cost>,
) {
    labels.reset(space.node_count(), goals);
    queue.clear();
    for start in starts {
        if labels.start(start.node, start.cost, start.heading) {
            queue.push(start.cost.plus(space.estimate(start.node)), start.node);
        }
    }
}

/// Relaxes the edges of `node`: queues each neighbour that is cheaper to reach through it.
#[inline(always)]
pub(super) fn relax<S: Priced>(
    space: &S,
    (node, arrival, cost): (Node, Move, S::Cost),
    labels: &mut Labels<S::Cost>,
    queue: &mut impl Queue<S::Cost>,
) {
    space.expand(
        node,
        arrival,
        &mut Relaxation {
            cost,
            labels,
            queue,
        },
    );
}

struct Relaxation<'a, C: CostType, Q> {
    /// The cost of the node whose edges are relaxed.
    cost: C,
    labels: &'a mut Labels<C>,
    queue: &'a mut Q,
}

impl<C: CostType, Q: Queue<C>> Visitor<C> for Relaxation<'_, C, Q> {
    #[inline(always)]
    fn visit(&mut self, next: Node, step: Move, price: C, estimate: impl FnOnce() -> C) {
        let cost = self.cost.plus(price);
        if self.labels.improve(next, cost, step) {
            self.queue.push(cost.plus(estimate()), next);
        }
    }
}
