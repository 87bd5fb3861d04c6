//! The wave of Jan, Chang, Gao and Parberry, *A 4-geometry maze router* (2005). Nodes wait in a ring
//! of buckets, by their time of arrival in whole shortest steps. No node can improve another of its
//! own bucket, so nothing is sorted. Steps of 1 and √2 need three buckets, and longer steps more.

use super::cost::Amount;
use super::counter::Tally;
use super::maze::Maze;
use super::query::{Found, Query};
use super::store::Workspace;

/// On steeper terrain the buckets get wider instead, and a node may be expanded more than once.
const MAX_BUCKETS: u64 = 1 << 12;

#[inline(never)]
pub(super) fn jan<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    let [shortest, longest] = space.step_range().map(Into::<u64>::into);
    // A width of 2^shift saves a division for each node.
    let shift = shortest.max(longest / MAX_BUCKETS).ilog2();
    let mut ring = vec![Vec::new(); longest.div_ceil(1 << shift) as usize + 1];
    let mut marks = work.marks[0].begin(space.node_count(), query.goals);
    if work.times.len() < space.node_count() {
        work.times = vec![S::Cost::default(); space.node_count()];
    }
    let times = &mut work.times[..];
    ring[0] = marks.starts(query.starts.iter().map(|start| (start.node, start.heading)));
    ring[0]
        .iter()
        .for_each(|&node| times[node as usize] = S::Cost::default());

    let (mut tally, mut bucket, mut best) = (Tally::new(query), Vec::new(), None);
    let (mut level, mut index, mut idle) = (0, 0, 0);
    while idle < ring.len() {
        if ring[index].is_empty() {
            if best.is_some() {
                break;
            }
            (level, index, idle) = (level + 1, (index + 1) % ring.len(), idle + 1);
            continue;
        }
        idle = 0;
        std::mem::swap(&mut bucket, &mut ring[index]);
        // Most steps lead to the next bucket, so that is kept at hand.
        let next_index = (index + 1) % ring.len();
        let mut next_bucket = std::mem::take(&mut ring[next_index]);
        let level_of = |time: S::Cost| time.into() >> shift;
        for &node in &bucket {
            let (mark, time) = (marks.at(node), times[node as usize]);
            // It has moved to an earlier bucket since it was put in this one.
            if level_of(time) < level {
                continue;
            }
            if !tally.expand(node, mark.arrival(), time.into()) {
                return tally.found(None);
            }
            if mark.is_goal() && query.ends_at(node, mark.arrival()) {
                best = Some(best.map_or((time, node), |best: (_, _)| best.min((time, node))));
            }
            space.neighbours(
                node,
                mark.arrival(),
                #[inline(always)]
                |next, step, length| {
                    let (time, known) = (time.plus(length), &mut times[next as usize]);
                    let ahead = (level_of(time) - level) as usize;
                    if marks.has(next) {
                        if time >= *known {
                            return;
                        } else if ahead > 0 && level_of(*known) == level_of(time) {
                            *known = time;
                            return marks.reach_anew(next, step);
                        }
                    }
                    *known = time;
                    marks.reach_anew(next, step);
                    if ahead == 1 {
                        next_bucket.push(next);
                    } else {
                        let place = (index + ahead)
                            .checked_sub(ring.len())
                            .unwrap_or(index + ahead);
                        ring[place].push(next);
                    }
                },
            );
        }
        bucket.clear();
        ring[next_index] = next_bucket;
    }
    tally.found(best.map(|(_, goal)| marks.path_to(goal, space)))
}
