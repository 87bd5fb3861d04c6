//! Lee's wave: a breadth-first search, which finds a path of the fewest steps.

use super::counter::ExpansionCounter;
use super::maze::Maze;
use super::query::{Found, Query};
use super::store::Workspace;

#[inline(never)]
pub(super) fn lee<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    let mut marks = work.marks[0].begin(space.node_count(), query.goals);
    let mut wave = marks.starts(query.starts.iter().map(|start| (start.node, start.heading)));
    let (mut next_wave, mut counter, mut steps) = (Vec::new(), ExpansionCounter::new(query), 0);
    while !wave.is_empty() {
        for &node in &wave {
            let mark = marks.at(node);
            if !counter.expand(node, mark.arrival(), steps) {
                return counter.found(None);
            }
            if mark.is_goal() && query.ends_at(node, mark.arrival()) {
                return counter.found(Some(marks.path_to(node, space)));
            }
            space.neighbours(
                node,
                mark.arrival(),
                #[inline(always)]
                |next, step, _| {
                    if marks.reach(next, step) {
                        next_wave.push(next);
                    }
                },
            );
        }
        std::mem::swap(&mut wave, &mut next_wave);
        next_wave.clear();
        steps += 1;
    }
    counter.found(None)
}
