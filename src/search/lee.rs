//! Lee's wave: a breadth-first search, which finds a path of the fewest steps.

use std::collections::VecDeque;

use super::{Found, Labels, Maze, POLL_INTERVAL, Query};

pub(crate) fn lee(space: &impl Maze, query: &Query, labels: &mut Labels) -> Found {
    labels.reset(space.node_count(), query.goals);
    let mut wave = VecDeque::new();
    for start in query.starts {
        if labels.start(start.node, 0, start.heading) {
            wave.push_back(start.node);
        }
    }
    let mut found = Found {
        path: None,
        cost: 0,
        expansions: 0,
    };
    while let Some(node) = wave.pop_front() {
        let Some((steps, arrival, is_goal)) = labels.close(node) else {
            continue;
        };
        found.expansions += 1;
        if is_goal && (query.finish)(node, arrival).is_some() {
            (found.path, found.cost) = (Some(labels.path_to(node, space)), steps);
            break;
        }
        if found.expansions.is_multiple_of(POLL_INTERVAL) && (query.should_stop)() {
            break;
        }
        space.neighbours(node, arrival, |next, step| {
            if labels.improve(next, steps + 1, step) {
                wave.push_back(next);
            }
        });
    }
    found
}
