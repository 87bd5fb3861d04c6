//! Local changes to G_C: the lines that touch a change are removed and drawn again from their seeds.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};
use rustc_hash::FxHashMap;

use super::{ConnectionGraph, Crossing, HORIZONTAL, Line, Span, Stop, VERTICAL, link, upright};
use crate::geometry::{Nm, Point, Rect};

/// Obstacles, whose corners count as seeds, and further seeds.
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

type Entry<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

fn entry<T>(area: Rect, data: T) -> Entry<T> {
    GeomWithData::new(Rectangle::from(area.envelope()), data)
}

fn within<T: Copy>(tree: &RTree<Entry<T>>, area: Rect) -> impl Iterator<Item = T>
where
    Entry<T>: RTreeObject<Envelope = rstar::AABB<[f64; 2]>>,
{
    let found = tree.locate_in_envelope_intersecting(area.envelope());
    found.map(|entry| entry.data)
}

fn area_of(span: Span, axis: usize) -> Rect {
    span.segment(axis).bounds()
}

pub(super) struct Index {
    obstacles: RTree<Entry<Rect>>,
    seeds: RTree<Entry<Point>>,
    /// For each axis.
    lines: [RTree<Entry<u32>>; 2],
    /// By axis and by place across it.
    lines_at: FxHashMap<(usize, Nm), Vec<u32>>,
}

impl Index {
    fn new(graph: &ConnectionGraph) -> Self {
        let (obstacles, seeds) = &graph.built_from;
        let mut lines = [Vec::new(), Vec::new()];
        let mut lines_at: FxHashMap<_, Vec<u32>> = FxHashMap::default();
        for (number, line) in (0..).zip(&graph.lines.items) {
            lines[line.axis].push(entry(area_of(line.span, line.axis), number));
            lines_at
                .entry((line.axis, line.span.at))
                .or_default()
                .push(number);
        }
        Self {
            obstacles: RTree::bulk_load(obstacles.iter().map(|&rect| entry(rect, rect)).collect()),
            seeds: RTree::bulk_load(
                seeds
                    .iter()
                    .map(|&seed| entry(Rect::at(seed), seed))
                    .collect(),
            ),
            lines: lines.map(RTree::bulk_load),
            lines_at,
        }
    }

    fn line_through(&self, point: Point, axis: usize, graph: &ConnectionGraph) -> Option<u32> {
        let Point { x, y } = upright(point, axis);
        let mut lines = self.lines_at.get(&(axis, y))?.iter().copied();
        lines.find(|&line| (graph.line(line).span.from..=graph.line(line).span.to).contains(&x))
    }

    /// The longest free line through `seed`, unless the seed is in an obstacle.
    fn shoot(&self, seed: Point, axis: usize, bounds: Rect) -> Option<Span> {
        let Point { x, y } = upright(seed, axis);
        let (from, to) = (upright(bounds.min, axis).x, upright(bounds.max, axis).x);
        let mut span = Span { at: y, from, to };
        for rect in within(&self.obstacles, area_of(span, axis)) {
            let (min, max) = (upright(rect.min, axis), upright(rect.max, axis));
            if y <= min.y || y >= max.y || min.x == max.x {
                continue;
            } else if max.x <= x {
                span.from = span.from.max(max.x);
            } else if min.x >= x {
                span.to = span.to.min(min.x);
            } else {
                return None;
            }
        }
        bounds.contains(seed).then_some(span)
    }
}

impl ConnectionGraph {
    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }

    pub(super) fn line_through(&self, point: Point, axis: usize) -> Option<u32> {
        self.index().line_through(point, axis, self)
    }

    /// Whether `point` is within the bounds and in no obstacle.
    pub(crate) fn is_free(&self, point: Point) -> bool {
        let mut near = within(&self.index().obstacles, Rect::at(point));
        self.bounds.contains(point) && !near.any(|rect| rect.surrounds(point))
    }

    /// Adds one edit and then takes another away. Gives the graph that a new sweep would.
    pub(crate) fn apply(&mut self, added: &Edit, removed: &Edit) {
        let mut index = self.index.take().unwrap_or_else(|| Index::new(self));
        let mut changed = added.obstacles.clone();
        let (mut new_seeds, mut old_seeds) = (added.seeds.clone(), removed.seeds.clone());
        for &rect in &added.obstacles {
            index.obstacles.insert(entry(rect, rect));
            new_seeds.extend(rect.corners());
        }
        for &rect in &removed.obstacles {
            if index.obstacles.remove(&entry(rect, rect)).is_some() {
                changed.push(rect);
                old_seeds.extend(rect.corners());
            }
        }
        for &seed in &new_seeds {
            index.seeds.insert(entry(Rect::at(seed), seed));
        }
        for seed in old_seeds {
            index.seeds.remove(&entry(Rect::at(seed), seed));
        }
        changed.extend(removed.seeds.iter().copied().map(Rect::at));

        for axis in [HORIZONTAL, VERTICAL] {
            let mut redrawn = changed.clone();
            for &area in &changed {
                for line in within(&index.lines[axis], area).collect::<Vec<_>>() {
                    redrawn.push(self.remove_line(line, &mut index));
                }
            }
            redrawn.extend(added.seeds.iter().copied().map(Rect::at));
            let mut seeds: Vec<Point> = redrawn
                .iter()
                .flat_map(|&area| within(&index.seeds, area))
                .collect();
            seeds.sort_unstable();
            seeds.dedup();
            for seed in seeds {
                if index.line_through(seed, axis, self).is_none()
                    && let Some(span) = index.shoot(seed, axis, self.bounds)
                {
                    self.add_line(span, axis, &mut index);
                }
            }
        }
        self.index = index.into();
    }

    /// Gives the place where the line was.
    fn remove_line(&mut self, number: u32, index: &mut Index) -> Rect {
        let Line { axis, span, stops } = self.lines.remove(number);
        for Stop { node, .. } in stops {
            let other = &mut self.lines.items[self.nodes.remove(node).lines[1 - axis] as usize];
            if let Ok(stop) = other.stop_at(span.at) {
                other.stops.remove(stop);
                link(
                    &mut self.nodes.items,
                    1 - axis,
                    other.stops[..stop].last(),
                    other.stops.get(stop),
                );
            }
        }
        index.lines[axis].remove(&entry(area_of(span, axis), number));
        index
            .lines_at
            .entry((axis, span.at))
            .or_default()
            .retain(|&line| line != number);
        area_of(span, axis)
    }

    fn add_line(&mut self, span: Span, axis: usize, index: &mut Index) {
        let number = self.lines.insert(Line::default());
        let mut stops = Vec::new();
        for crossed in within(&index.lines[1 - axis], area_of(span, axis)) {
            let lines = if axis == HORIZONTAL {
                [number, crossed]
            } else {
                [crossed, number]
            };
            let node = self.nodes.insert(Crossing {
                lines,
                ..Crossing::default()
            });
            let other = &mut self.lines.items[crossed as usize];
            let (Ok(stop) | Err(stop)) = other.stop_at(span.at);
            other.stops.insert(
                stop,
                Stop {
                    along: span.at,
                    node,
                },
            );
            for upper in [stop, stop + 1] {
                link(
                    &mut self.nodes.items,
                    1 - axis,
                    other.stops[..upper].last(),
                    other.stops.get(upper),
                );
            }
            stops.push(Stop {
                along: other.span.at,
                node,
            });
        }
        stops.sort_unstable_by_key(|stop| stop.along);
        stops
            .windows(2)
            .for_each(|pair| link(&mut self.nodes.items, axis, pair.first(), pair.last()));
        self.lines.items[number as usize] = Line { axis, span, stops };
        index.lines[axis].insert(entry(area_of(span, axis), number));
        index
            .lines_at
            .entry((axis, span.at))
            .or_default()
            .push(number);
    }
}
