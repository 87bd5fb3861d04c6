//! Soukup's search, *Fast maze router* (1978): a line towards the target for as long as it gets
//! nearer, and Lee's wave round whatever stops it. All nodes of the starting subnet begin the wave.
//!
//! Two choices differ from the paper's listing, which on street maps explores six times as much and
//! ends with longer paths. A line may run on through the wave, but begins only at a node that is
//! new. And when a line gets nearer than any before, the older waves rest until the new one dies.

use super::cost::Amount;
use super::counter::Tally;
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
    // The paper's RN and RO, the nodes of the lines, which come first, and the waves that rest.
    let mut new = marks.starts(query.starts.iter().map(|start| (start.node, start.heading)));
    let (mut old, mut lines, mut resting) = (Vec::new(), Vec::new(), Vec::new());
    new.sort_by_key(|&node| space.distance(node));
    new.iter().for_each(|&node| marks.flag(node));
    let (mut tally, mut wave, mut record) = (Tally::new(query), 0, S::Cost::MAX);
    while !new.is_empty() {
        std::mem::swap(&mut old, &mut new);
        new.clear();
        let mut waiting = old.iter().copied();
        // A node of a line has been counted when the line was drawn.
        while let is_counted = !lines.is_empty()
            && let Some(node) = lines.pop().or_else(|| waiting.next())
        {
            let mark = marks.at(node);
            if !is_counted && !tally.expand(node, mark.arrival(), wave) {
                return tally.found(None);
            }
            if mark.is_goal() && query.ends_at(node, mark.arrival()) {
                return tally.found(Some(marks.path_to(node, space)));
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
                    if line.is_none() && space.leads_nearer(node, step, next) {
                        line = Some((next, step));
                    } else {
                        new.push(next);
                    }
                },
            );
            let Some((mut tip, heading)) = line else {
                continue;
            };
            let before = lines.len();
            loop {
                marks.flag(tip);
                lines.push(tip);
                if !tally.expand(tip, marks.at(tip).arrival(), wave) {
                    return tally.found(None);
                }
                match space.ahead(tip, heading) {
                    Some(next)
                        if !marks.is_flagged(next)
                            && !marks.at(tip).is_goal()
                            && space.leads_nearer(tip, heading, next) =>
                    {
                        marks.reach(next, heading);
                        tip = next;
                    }
                    _ => break,
                }
            }
            if space.distance(tip) < record {
                record = space.distance(tip);
                resting.extend(
                    waiting
                        .by_ref()
                        .rev()
                        .chain(lines.drain(..before))
                        .chain(new.drain(..)),
                );
            }
        }
        if new.is_empty() {
            new.append(&mut resting);
        }
        wave += 1;
    }
    tally.found(None)
}
