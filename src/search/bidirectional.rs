//! Lee's wave from both ends. The smaller wavefront expands next. The first node at which the two
//! waves meet lies on a shortest path.

use super::counter::ExpansionCounter;
use super::maze::Maze;
use super::query::{Found, Query};
use super::sides::Sides;
use super::store::Workspace;

pub(super) fn bidirectional<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    let (mut sides, mut waves, mut meeting) = Sides::begin(space, query, work);
    let (mut next_wave, mut counter, mut steps) =
        (Vec::new(), ExpansionCounter::new(query), [0; 2]);
    while meeting.is_none() && waves.iter().all(|wave| !wave.is_empty()) {
        let side = usize::from(waves[1].len() < waves[0].len());
        let (own, other) = sides.own_and_other(side);
        for &node in &waves[side] {
            let arrival = own.at(node).arrival();
            if !counter.expand(node, arrival, steps[side]) {
                return counter.found(None);
            }
            space.neighbours(
                node,
                arrival,
                #[inline(always)]
                |next, step, _| {
                    if own.reach(next, step) {
                        next_wave.push(next);
                        if other.has(next) {
                            meeting = Some(next);
                        }
                    }
                },
            );
            if meeting.is_some() {
                break;
            }
        }
        std::mem::swap(&mut waves[side], &mut next_wave);
        next_wave.clear();
        steps[side] += 1;
    }
    counter.found(meeting.map(|node| sides.path_through(node, space)))
}
