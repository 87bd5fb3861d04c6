//! Local updates of the connection graph: the lines that touch a change are removed and redrawn
//! from their seeds.

use super::index::{Index, area_of, entry, within};
use super::line::{Crossing, HORIZONTAL, Line, Span, Stop, VERTICAL, link};
use super::stops::LineStop;
use super::topology::Topology;
use crate::geometry::{Point, Rect};

/// Obstacles and seeds to add or to remove. The corners of the obstacles count as seeds too.
#[derive(Clone, Default)]
pub(crate) struct Edit {
    pub obstacles: Vec<Rect>,
    pub seeds: Vec<Point>,
}

impl Edit {
    pub fn extend(&mut self, other: &Self) {
        self.obstacles.extend(&other.obstacles);
        self.seeds.extend(&other.seeds);
    }
}

/// Changes the lines of a graph, and keeps its index in step.
pub(super) struct Updater<'a> {
    pub bounds: Rect,
    pub topology: &'a mut Topology,
    pub index: &'a mut Index,
}

impl Updater<'_> {
    /// Adds the obstacles and seeds of `added`, and then removes those of `removed`.
    pub fn apply(&mut self, added: &Edit, removed: &Edit) {
        let mut changed = added.obstacles.clone();
        let (mut new_seeds, mut old_seeds) = (added.seeds.clone(), removed.seeds.clone());
        for &rect in &added.obstacles {
            self.index.obstacles.insert(entry(rect, rect));
            new_seeds.extend(rect.corners());
        }
        for &rect in &removed.obstacles {
            if self.index.obstacles.remove(&entry(rect, rect)).is_some() {
                changed.push(rect);
                old_seeds.extend(rect.corners());
            }
        }
        for &seed in &new_seeds {
            self.index.seeds.insert(entry(Rect::at(seed), seed));
        }
        for seed in old_seeds {
            self.index.seeds.remove(&entry(Rect::at(seed), seed));
        }
        changed.extend(removed.seeds.iter().copied().map(Rect::at));

        for axis in [HORIZONTAL, VERTICAL] {
            let (mut redrawn, mut removed_stops, mut added_stops) =
                (changed.clone(), Vec::new(), Vec::new());
            for &area in &changed {
                for line in within(&self.index.lines[axis], area).collect::<Vec<_>>() {
                    redrawn.push(self.remove_line(line, &mut removed_stops));
                }
            }
            self.topology.remove_stops(removed_stops);
            redrawn.extend(added.seeds.iter().copied().map(Rect::at));
            let mut seeds: Vec<Point> = redrawn
                .iter()
                .flat_map(|&area| within(&self.index.seeds, area))
                .collect();
            seeds.sort_unstable();
            seeds.dedup();
            for seed in seeds {
                if self.index.line_through(seed, axis, self.topology).is_none()
                    && let Some(span) = self.index.free_span(seed, axis, self.bounds)
                {
                    self.add_line(span, axis, &mut added_stops);
                }
            }
            self.topology.add_stops(added_stops);
        }
    }

    /// Removes a line and its nodes, and returns the area that it covered. The caller must remove
    /// `removed_stops` from the lines that it crossed.
    fn remove_line(&mut self, line_index: u32, removed_stops: &mut Vec<LineStop>) -> Rect {
        let Line { axis, span, stops } = self.topology.lines.remove(line_index as usize);
        for Stop { node, .. } in stops {
            let (other, along) = (self.topology.remove_node(node).lines[1 - axis], span.at);
            removed_stops.push((other, Stop { along, node }));
        }
        self.index.lines[axis].remove(&entry(area_of(span, axis), line_index));
        self.index
            .lines_at
            .entry((axis, span.at))
            .or_default()
            .retain(|&line| line != line_index);
        area_of(span, axis)
    }

    /// Adds a line, with a node at each crossing. The caller must add `added_stops` to the
    /// lines that it crosses.
    fn add_line(&mut self, span: Span, axis: usize, added_stops: &mut Vec<LineStop>) {
        let line_index = self.topology.lines.insert(Line::default()) as u32;
        let mut stops = Vec::new();
        for other in within(&self.index.lines[1 - axis], area_of(span, axis)) {
            let lines = if axis == HORIZONTAL {
                [line_index, other]
            } else {
                [other, line_index]
            };
            let node = self.topology.insert_node(Crossing {
                lines,
                ..Crossing::default()
            });
            let stop = |along| Stop { along, node };
            added_stops.push((other, stop(span.at)));
            stops.push(stop(self.topology.line(other).span.at));
        }
        stops.sort_unstable_by_key(|stop| stop.along);
        stops
            .windows(2)
            .for_each(|pair| link(&mut self.topology.nodes, axis, pair.first(), pair.last()));
        self.topology.lines[line_index as usize] = Line { axis, span, stops };
        self.index.lines[axis].insert(entry(area_of(span, axis), line_index));
        self.index
            .lines_at
            .entry((axis, span.at))
            .or_default()
            .push(line_index);
    }
}
