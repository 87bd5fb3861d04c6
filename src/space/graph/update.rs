//! Local changes to G_C: the lines that touch a change are removed and drawn again from their seeds.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};
use rustc_hash::FxHashMap;

use super::stops::LineStop;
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
            let (mut redrawn, mut lost, mut new) = (changed.clone(), Vec::new(), Vec::new());
            for &area in &changed {
                for line in within(&index.lines[axis], area).collect::<Vec<_>>() {
                    redrawn.push(self.remove_line(line, &mut index, &mut lost));
                }
            }
            self.remove_stops(lost);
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
                    self.add_line(span, axis, &mut index, &mut new);
                }
            }
            self.add_stops(new);
        }
        self.index = index.into();
    }

    /// Gives the place where the line was. The lines that it crossed are yet to lose `lost`.
    fn remove_line(&mut self, number: u32, index: &mut Index, lost: &mut Vec<LineStop>) -> Rect {
        let Line { axis, span, stops } = self.lines.remove(number);
        for Stop { node, .. } in stops {
            let (other, along) = (self.nodes.remove(node).lines[1 - axis], span.at);
            lost.push((other, Stop { along, node }));
        }
        index.lines[axis].remove(&entry(area_of(span, axis), number));
        index
            .lines_at
            .entry((axis, span.at))
            .or_default()
            .retain(|&line| line != number);
        area_of(span, axis)
    }

    /// The lines that it crosses are yet to gain `new`.
    fn add_line(&mut self, span: Span, axis: usize, index: &mut Index, new: &mut Vec<LineStop>) {
        let number = self.lines.insert(Line::default());
        let mut stops = Vec::new();
        for other in within(&index.lines[1 - axis], area_of(span, axis)) {
            let lines = if axis == HORIZONTAL {
                [number, other]
            } else {
                [other, number]
            };
            let node = self.nodes.insert(Crossing {
                lines,
                ..Crossing::default()
            });
            let stop = |along| Stop { along, node };
            new.push((other, stop(span.at)));
            stops.push(stop(self.line(other).span.at));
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

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::NO_NODE;
    use super::*;

    fn assert_links_follow_lines(graph: &ConnectionGraph) {
        for (number, line) in (0..).zip(&graph.lines.items) {
            assert!(line.stops.is_sorted_by_key(|stop| stop.along));
            let nodes = line.stops.iter().map(|stop| stop.node);
            let chain = Vec::from_iter([NO_NODE].into_iter().chain(nodes).chain([NO_NODE]));
            for (stop, near) in line.stops.iter().zip(chain.windows(3)) {
                let Crossing { lines, links } = graph.nodes.items[stop.node as usize];
                let place = upright(Point::new(stop.along, line.span.at), line.axis);
                assert_eq!((lines[line.axis], graph.point(stop.node)), (number, place));
                assert_eq!([links[line.axis + 2], links[line.axis]], [near[0], near[2]]);
            }
        }
    }

    #[test]
    fn a_graph_whose_lines_were_cut_short_stays_sound_through_changes() {
        const SIDE: Nm = 30;
        let bounds = Rect::new(Point::default(), Point::new(SIDE, SIDE));
        for seed in 0..100 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut point =
                |most| Point::new(random.random_range(1..most), random.random_range(1..most));
            let rects = [(); 30].map(|()| (point(SIDE), point(4)));
            let rects = rects.map(|(corner, size)| Rect::new(corner, corner + size));
            let (old, new) = rects.split_at(20);
            let mut graph = ConnectionGraph::clipped(bounds, old, &[], (3, usize::MAX)).unwrap();
            for (&added, &removed) in new.iter().zip(old) {
                graph.block(added);
                graph.unblock(removed);
                assert_links_follow_lines(&graph);
            }
        }
    }
}
