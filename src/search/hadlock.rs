//! Hadlock's search. A path is as long as the distance between its ends plus twice its detour, the
//! length that it runs away from the target. So the least detour is the shortest.

use super::cost::Amount;
use super::counter::Tally;
use super::maze::Maze;
use super::query::{Found, Query};
use super::queue::Queue;
use super::store::Workspace;

pub(super) fn hadlock<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    // Both hold twice the detour, which is a whole number in any space.
    let (labels, queue) = (&mut work.labels, &mut work.queue);
    labels.reset(space.node_count(), query.goals);
    queue.clear();
    let distances = query.starts.iter().map(|start| space.distance(start.node));
    let nearest = distances.min().unwrap_or_default();
    for start in query.starts {
        let handicap = space.distance(start.node).minus(nearest);
        if labels.start(start.node, handicap, start.heading) {
            queue.push(handicap, start.node);
        }
    }
    let mut tally = Tally::new(query);
    while let Some((_, node)) = queue.pop() {
        let Some((detour, arrival, is_goal)) = labels.close(node) else {
            continue;
        };
        if !tally.expand(node, arrival, detour.into() / 2) {
            break;
        }
        if is_goal && query.ends_at(node, arrival) {
            return tally.found(Some(labels.path_to(node, space)));
        }
        let distance = space.distance(node);
        space.neighbours(node, arrival, |next, step, length| {
            let detour = detour.plus(length.plus(space.distance(next)).minus(distance));
            if labels.improve(next, detour, step) {
                queue.push(detour, next);
            }
        });
    }
    tally.found(None)
}
