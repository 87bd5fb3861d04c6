//! Hadlock's minimum-detour search. A path's detour is the length that it runs away from the
//! target. The path's length is the distance between its ends plus twice the detour, so the path
//! with the minimum detour is the shortest.

use super::cost::CostType;
use super::counter::ExpansionCounter;
use super::maze::Maze;
use super::query::{Found, Query};
use super::queue::Queue;
use super::store::Workspace;

pub(super) fn hadlock<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    // Labels and queue keys hold twice the detour, which is an integer in any space.
    let (labels, queue) = (&mut work.labels, &mut work.queue);
    labels.reset(space.node_count(), query.goals);
    queue.clear();
    let distances = query.starts.iter().map(|start| space.distance(start.node));
    let min_distance = distances.min().unwrap_or_default();
    for start in query.starts {
        let initial_detour = space.distance(start.node).minus(min_distance);
        if labels.start(start.node, initial_detour, start.heading) {
            queue.push(initial_detour, start.node);
        }
    }
    let mut counter = ExpansionCounter::new(query);
    while let Some((_, node)) = queue.pop() {
        let Some((detour, arrival, is_goal)) = labels.close(node) else {
            continue;
        };
        if !counter.expand(node, arrival, detour.into() / 2) {
            break;
        }
        if is_goal && query.ends_at(node, arrival) {
            return counter.found(Some(labels.path_to(node, space)));
        }
        let distance = space.distance(node);
        space.neighbours(node, arrival, |next, step, length| {
            let detour = detour.plus(length.plus(space.distance(next)).minus(distance));
            if labels.improve(next, detour, step) {
                queue.push(detour, next);
            }
        });
    }
    counter.found(None)
}
