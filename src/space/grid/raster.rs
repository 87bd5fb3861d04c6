//! Finds the nodes of one tile that a shape covers. They are given as runs of indices within the tile.

use std::ops::Range;

use super::lattice::{Lattice, TILE_NODES, TILE_SIDE};
use crate::geometry::{Nm, Point, Rect, Segment, Shape, ring_edges};
use crate::search::Node;

/// The nodes of one tile, or those of them that have some label.
#[derive(Clone, Copy)]
pub(crate) struct Raster<'a> {
    origin: Point,
    pub pitch: Nm,
    only: Option<(&'a [u8], u8)>,
}

impl Lattice {
    /// The tile that has `node`.
    pub fn raster(&self, node: Node) -> Raster<'static> {
        Raster::new(self.point(node - node % TILE_NODES as Node), self.pitch)
    }
}

impl Raster<'_> {
    pub(super) fn new(origin: Point, pitch: Nm) -> Self {
        Self {
            origin,
            pitch,
            only: None,
        }
    }

    /// The part whose nodes have the label `wanted`. `labels` has one for each node.
    pub fn labelled(self, labels: &[u8], wanted: u8) -> Raster<'_> {
        Raster {
            origin: self.origin,
            pitch: self.pitch,
            only: Some((labels, wanted)),
        }
    }

    /// The box whose corners are the tile's outermost nodes.
    pub fn area(self) -> Rect {
        Rect::new(self.origin, self.point(TILE_NODES - 1))
    }

    pub fn point(self, index: usize) -> Point {
        self.origin + Point::new((index % TILE_SIDE) as Nm, (index / TILE_SIDE) as Nm) * self.pitch
    }

    /// Visits the nodes of `area`, whose corners are nodes of the tile, row by row.
    pub fn rows_of(self, area: Rect, mut visit: impl FnMut(Range<usize>)) {
        let index = |offset: Nm| (offset / self.pitch) as usize;
        let (min, max) = (area.min - self.origin, area.max - self.origin);
        for row in index(min.y)..=index(max.y) {
            let first = row * TILE_SIDE;
            self.within(first + index(min.x)..first + index(max.x) + 1, &mut visit);
        }
    }

    /// Visits the nodes that are within `reach` of `shape`, in runs that may overlap.
    pub fn spans(self, shape: &Shape, reach: f64, mut visit: impl FnMut(Range<usize>)) {
        for edge in shape.edges() {
            self.stroke_spans(edge, shape.radius as f64 + reach, &mut visit);
        }
        if shape.ring().is_empty() {
            return;
        }
        let [low, high] = [shape.bounds().min, shape.bounds().max].map(|p| self.scaled(p)[1]);
        let area = self.area();
        let sides = ring_edges(shape.ring()).filter(|side| {
            side.a.y.max(side.b.y) >= area.min.y && side.a.y.min(side.b.y) <= area.max.y
        });
        let sides = Vec::from_iter(sides.map(|side| [self.scaled(side.a), self.scaled(side.b)]));
        let mut crossings = Vec::new();
        for row in indices_between(low, high) {
            let y = row as f64;
            let crossed = sides.iter().filter(|[a, b]| (a[1] > y) != (b[1] > y));
            crossings.clear();
            crossings
                .extend(crossed.map(|[a, b]| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])));
            crossings.sort_by(f64::total_cmp);
            for &[from, to] in crossings.as_chunks().0 {
                self.visit_row(row, from, to, &mut visit);
            }
        }
    }

    /// Visits the nodes that are within `reach` of `segment`, each once.
    pub fn stroke_spans(self, segment: Segment, reach: f64, mut visit: impl FnMut(Range<usize>)) {
        if !segment.bounds().grown(reach as Nm + 1).meets(self.area()) {
            return;
        }
        let ([ax, ay], [bx, by]) = (self.scaled(segment.a), self.scaled(segment.b));
        let (dx, dy, radius) = (bx - ax, by - ay, reach / self.pitch as f64);
        let to_side = radius / (dx * dx + dy * dy).sqrt();
        for row in indices_between(ay.min(by) - radius, ay.max(by) + radius) {
            let (y, mut from, mut to) = (row as f64, f64::INFINITY, f64::NEG_INFINITY);
            for (x, rise) in [(ax, y - ay), (bx, y - by)] {
                if rise.abs() <= radius {
                    let half = (radius * radius - rise * rise).sqrt();
                    (from, to) = (from.min(x - half), to.max(x + half));
                }
            }
            for side in [to_side, -to_side] {
                // This is NaN for a horizontal segment, whose round ends already give the span.
                let share = (y - ay - dx * side) / dy;
                if (0.0..=1.0).contains(&share) {
                    let x = ax - dy * side + dx * share;
                    (from, to) = (from.min(x), to.max(x));
                }
            }
            self.visit_row(row, from, to, &mut visit);
        }
    }

    fn scaled(self, point: Point) -> [f64; 2] {
        let Point { x, y } = point - self.origin;
        [x as f64 / self.pitch as f64, y as f64 / self.pitch as f64]
    }

    fn visit_row(self, row: usize, from: f64, to: f64, visit: impl FnMut(Range<usize>)) {
        let columns = indices_between(from, to);
        if !columns.is_empty() {
            self.within(
                row * TILE_SIDE + columns.start..row * TILE_SIDE + columns.end,
                visit,
            );
        }
    }

    /// Visits the runs of this part's nodes within `run`.
    #[inline]
    pub fn within(self, run: Range<usize>, mut visit: impl FnMut(Range<usize>)) {
        let Some((labels, wanted)) = self.only else {
            return visit(run);
        };
        let mut start = run.start;
        for alike in labels[run].chunk_by(|a, b| a == b) {
            if alike[0] == wanted {
                visit(start..start + alike.len());
            }
            start += alike.len();
        }
    }
}

/// The rows or columns of a tile that are greater than `low` and at most `high`.
fn indices_between(low: f64, high: f64) -> Range<usize> {
    // Casts round down and stop at zero.
    (low + 1.0) as usize..((high + 1.0) as usize).min(TILE_SIDE)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn spans_cover_the_cells_within_reach() {
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let raster = Raster::new(Point::new(-980, -140), 70);
        for _ in 0..300 {
            let corners = random.random_range(1..6);
            let mut coordinate = || random.random_range(-12..18) * 100;
            let ring = (0..corners)
                .map(|_| Point::new(coordinate(), coordinate()))
                .collect();
            let (shape, reach) = (Shape::polygon(ring, 30), 120.5);
            let mut covered = vec![false; TILE_NODES];
            raster.spans(&shape, reach, |span| covered[span].fill(true));
            for (cell, is_covered) in covered.into_iter().enumerate() {
                let distance = -shape.depth(raster.point(cell));
                assert_eq!(is_covered, distance < reach, "{shape:?} at {cell}");
            }
        }
    }
}
