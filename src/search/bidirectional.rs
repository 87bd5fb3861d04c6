//! Lee's wave from both ends. The smaller wave goes next, and where they first touch is shortest.

use super::counter::Tally;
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
    let (mut next_wave, mut tally, mut steps) = (Vec::new(), Tally::new(query), [0; 2]);
    while meeting.is_none() && waves.iter().all(|wave| !wave.is_empty()) {
        let side = usize::from(waves[1].len() < waves[0].len());
        let (own, other) = sides.seen_from(side);
        for &node in &waves[side] {
            let arrival = own.at(node).arrival();
            if !tally.expand(node, arrival, steps[side]) {
                return tally.found(None);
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
    tally.found(meeting.map(|node| sides.path_through(node, space)))
}
