//! Mikami and Tabuchi's line search. Trial lines of level 0 run through the source and the target.
//! Each node on a line of one level is a base point for perpendicular lines of the next. The search
//! ends when a line from the source meets a line from the target.

use super::counter::ExpansionCounter;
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
    let (mut counter, mut turn, mut exits) = (ExpansionCounter::new(query), 0, Vec::new());
    'levels: while meeting.is_none() && bases.iter().all(|bases| !bases.is_empty()) {
        let (side, level) = (turn % 2, turn as u64 / 2);
        let (own, other) = sides.own_and_other(side);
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
                        if !counter.expand(node, heading, level) || meeting.is_some() {
                            break 'levels;
                        }
                    } else if own.is_flagged(node) || axis_of(own.at(node).arrival()) == axis {
                        break;
                    } else {
                        // The flag records that lines along both axes have passed this node.
                        own.flag(node);
                    }
                    ahead = axis.and_then(|_| space.ahead(node, heading));
                }
            }
        }
        turn += 1;
    }
    counter.found(meeting.map(|node| sides.path_through(node, space)))
}
