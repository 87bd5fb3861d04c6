//! Soukup's search, *Fast maze router* (1978). A line runs towards the target for as long as it
//! gets closer, and Lee's wave spreads around any obstacle that stops the line. All nodes of the
//! starting subnet are sources.
//!
//! Two choices differ from the paper's listing, which on street maps explores six times as much and
//! finds longer paths. First, a line may run through nodes that the wave has reached, but starts
//! only at a new node. Second, when a line gets closer to the target than any before, the older
//! wavefronts are suspended until the new one is exhausted.

use super::cost::CostType;
use super::counter::ExpansionCounter;
use super::maze::Maze;
use super::query::{Found, Query};
use super::store::Workspace;

#[inline(never)]
pub(super) fn soukup<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    // The flag of a mark is the paper's C = 2: the node is on a line.
    let mut marks = work.marks[0].begin(space.node_count(), query.goals);
    // `new` and `old` are the paper's stacks RN and RO. `lines` holds the nodes on lines, which are
    // expanded before those of the wavefront.
    let mut new = marks.starts(query.starts.iter().map(|start| (start.node, start.heading)));
    let (mut old, mut lines, mut suspended) = (Vec::new(), Vec::new(), Vec::new());
    new.sort_by_key(|&node| space.distance(node));
    new.iter().for_each(|&node| marks.flag(node));
    let (mut counter, mut wave, mut min_distance) = (ExpansionCounter::new(query), 0, S::Cost::MAX);
    while !new.is_empty() {
        std::mem::swap(&mut old, &mut new);
        new.clear();
        let mut wavefront = old.iter().copied();
        // A node on a line was counted when the line was drawn.
        while let is_counted = !lines.is_empty()
            && let Some(node) = lines.pop().or_else(|| wavefront.next())
        {
            let mark = marks.at(node);
            if !is_counted && !counter.expand(node, mark.arrival(), wave) {
                return counter.found(None);
            }
            if mark.is_goal() && query.ends_at(node, mark.arrival()) {
                return counter.found(Some(marks.path_to(node, space)));
            }
            let mut line = None;
            space.neighbours(
                node,
                mark.arrival(),
                #[inline(always)]
                |next, step, _| {
                    if !marks.reach(next, step) {
                        return;
                    }
                    if line.is_none() && space.moves_closer(node, step, next) {
                        line = Some((next, step));
                    } else {
                        new.push(next);
                    }
                },
            );
            let Some((mut tip, heading)) = line else {
                continue;
            };
            let old_line_count = lines.len();
            loop {
                marks.flag(tip);
                lines.push(tip);
                if !counter.expand(tip, marks.at(tip).arrival(), wave) {
                    return counter.found(None);
                }
                match space.ahead(tip, heading) {
                    Some(next)
                        if !marks.is_flagged(next)
                            && !marks.at(tip).is_goal()
                            && space.moves_closer(tip, heading, next) =>
                    {
                        marks.reach(next, heading);
                        tip = next;
                    }
                    _ => break,
                }
            }
            if space.distance(tip) < min_distance {
                min_distance = space.distance(tip);
                suspended.extend(
                    wavefront
                        .by_ref()
                        .rev()
                        .chain(lines.drain(..old_line_count))
                        .chain(new.drain(..)),
                );
            }
        }
        if new.is_empty() {
            new.append(&mut suspended);
        }
        wave += 1;
    }
    counter.found(None)
}
