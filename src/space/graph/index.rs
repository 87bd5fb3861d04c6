//! Spatial indices of the obstacles, seeds and lines of a connection graph.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};
use rustc_hash::FxHashMap;

use super::line::{Span, oriented};
use super::topology::Topology;
use crate::geometry::{Nm, Point, Rect};

type Entry<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

pub(super) fn entry<T>(area: Rect, data: T) -> Entry<T> {
    GeomWithData::new(Rectangle::from(area.envelope()), data)
}

/// The data of the entries that touch `area`.
pub(super) fn within<T: Copy>(tree: &RTree<Entry<T>>, area: Rect) -> impl Iterator<Item = T>
where
    Entry<T>: RTreeObject<Envelope = rstar::AABB<[f64; 2]>>,
{
    let found = tree.locate_in_envelope_intersecting(area.envelope());
    found.map(|entry| entry.data)
}

pub(super) fn area_of(span: Span, axis: usize) -> Rect {
    span.segment(axis).bounds()
}

pub(super) struct Index {
    pub obstacles: RTree<Entry<Rect>>,
    pub seeds: RTree<Entry<Point>>,
    /// The indices of the horizontal lines, and of the vertical ones.
    pub lines: [RTree<Entry<u32>>; 2],
    /// The indices of the lines with a given axis and constant coordinate.
    pub lines_at: FxHashMap<(usize, Nm), Vec<u32>>,
}

impl Index {
    pub fn new(topology: &Topology, obstacles: &[Rect], seeds: &[Point]) -> Self {
        let mut lines = [Vec::new(), Vec::new()];
        let mut lines_at: FxHashMap<_, Vec<u32>> = FxHashMap::default();
        for (index, line) in topology.numbered_lines() {
            lines[line.axis].push(entry(area_of(line.span, line.axis), index));
            lines_at
                .entry((line.axis, line.span.at))
                .or_default()
                .push(index);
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

    pub fn line_through(&self, point: Point, axis: usize, topology: &Topology) -> Option<u32> {
        let Point { x, y } = oriented(point, axis);
        let mut lines = self.lines_at.get(&(axis, y))?.iter().copied();
        lines.find(|&line| {
            (topology.line(line).span.from..=topology.line(line).span.to).contains(&x)
        })
    }

    /// The longest free line through `seed`. `None` if the seed is inside an obstacle or out of
    /// bounds.
    pub fn free_span(&self, seed: Point, axis: usize, bounds: Rect) -> Option<Span> {
        let Point { x, y } = oriented(seed, axis);
        let (from, to) = (oriented(bounds.min, axis).x, oriented(bounds.max, axis).x);
        let mut span = Span { at: y, from, to };
        for rect in within(&self.obstacles, area_of(span, axis)) {
            let (min, max) = (oriented(rect.min, axis), oriented(rect.max, axis));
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
