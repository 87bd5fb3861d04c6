//! Mikami and Tabuchi's line search. Trial lines of level 0 run through both ends, and those of
//! each next level cross the last at every node, until a line of one end meets a line of the other.

use super::counter::Tally;
use super::maze::Maze;
use super::node::axis_of;
use super::query::{Found, Query};
use super::sides::Sides;
use super::store::Workspace;

pub(super) fn mikami<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    let (mut sides, mut bases, mut meeting) = Sides::begin(space, query, work);
    let (mut tally, mut turn, mut exits) = (Tally::new(query), 0, Vec::new());
    'levels: while meeting.is_none() && bases.iter().all(|bases| !bases.is_empty()) {
        let (side, level) = (turn % 2, turn as u64 / 2);
        let (own, other) = sides.seen_from(side);
        for base in std::mem::take(&mut bases[side]) {
            space.neighbours(base, own.at(base).arrival(), |next, step, _| {
                exits.push((next, step))
            });
            for (first, heading) in exits.drain(..) {
                let (mut ahead, axis) = (Some(first), axis_of(heading));
                while let Some(node) = ahead {
                    if own.reach(node, heading) {
                        bases[side].push(node);
                        meeting = other.has(node).then_some(node);
                        if !tally.expand(node, heading, level) || meeting.is_some() {
                            break 'levels;
                        }
                    } else if own.is_flagged(node) || axis_of(own.at(node).arrival()) == axis {
                        break;
                    } else {
                        // Lines along both axes have now passed it.
                        own.flag(node);
                    }
                    ahead = axis.and_then(|_| space.ahead(node, heading));
                }
            }
        }
        turn += 1;
    }
    tally.found(meeting.map(|node| sides.path_through(node, space)))
}
