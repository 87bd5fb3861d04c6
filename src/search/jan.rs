//! The wave of Jan, Chang, Gao and Parberry, *A 4-geometry maze router* (2005).
//!
//! Nodes wait in a ring of buckets, by their time of arrival. A bucket is no wider than the
//! shortest step, so no node can improve another in its own bucket, and nothing needs sorting.
//! Steps of 1 and √2 need three buckets. Longer steps need more.

use super::cost::CostType;
use super::counter::ExpansionCounter;
use super::maze::Maze;
use super::query::{Found, Query};
use super::store::Workspace;

/// If the weights would need more buckets, the buckets get wider instead. A node may then be
/// expanded more than once.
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

    let (mut counter, mut bucket, mut best) = (ExpansionCounter::new(query), Vec::new(), None);
    let (mut level, mut index, mut empty_buckets) = (0, 0, 0);
    while empty_buckets < ring.len() {
        if ring[index].is_empty() {
            if best.is_some() {
                break;
            }
            (level, index, empty_buckets) =
                (level + 1, (index + 1) % ring.len(), empty_buckets + 1);
            continue;
        }
        empty_buckets = 0;
        std::mem::swap(&mut bucket, &mut ring[index]);
        // Most steps lead to the next bucket, so a local variable holds it.
        let next_index = (index + 1) % ring.len();
        let mut next_bucket = std::mem::take(&mut ring[next_index]);
        let level_of = |time: S::Cost| time.into() >> shift;
        for &node in &bucket {
            let (mark, time) = (marks.at(node), times[node as usize]);
            // A stale entry: the node has since moved to an earlier bucket.
            if level_of(time) < level {
                continue;
            }
            if !counter.expand(node, mark.arrival(), time.into()) {
                return counter.found(None);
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
                    let levels_ahead = (level_of(time) - level) as usize;
                    if marks.has(next) {
                        if time >= *known {
                            return;
                        } else if levels_ahead > 0 && level_of(*known) == level_of(time) {
                            *known = time;
                            return marks.overwrite(next, step);
                        }
                    }
                    *known = time;
                    marks.overwrite(next, step);
                    if levels_ahead == 1 {
                        next_bucket.push(next);
                    } else {
                        let slot = (index + levels_ahead)
                            .checked_sub(ring.len())
                            .unwrap_or(index + levels_ahead);
                        ring[slot].push(next);
                    }
                },
            );
        }
        bucket.clear();
        ring[next_index] = next_bucket;
    }
    counter.found(best.map(|(_, goal)| marks.path_to(goal, space)))
}
