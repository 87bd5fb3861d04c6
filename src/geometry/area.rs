//! A polygon with holes. Its sides are sorted into the cells of a grid, so that a point is tested
//! against only a few of them.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use super::point::Point;
use super::rect::Rect;
use super::ring::{ring_area, ring_edges};
use super::segment::Segment;
use super::shape::Shape;
use super::units::{Nm, round_up_to};

/// The grid has about one cell for this many sides.
const SIDES_PER_CELL: usize = 8;

pub(crate) struct Area {
    pub bounds: Rect,
    /// The area, in square nanometres.
    pub size: f64,
    rings: Vec<Vec<Point>>,
    /// The number of rows, and of columns.
    count: usize,
    cell_size: Point,
    /// The sides whose boxes meet each cell, row by row. Each is a ring and a corner of it.
    sides: Vec<[u32; 2]>,
    /// Where each cell's sides start, and where the last end.
    starts: Vec<usize>,
    /// For each cell, whether an odd number of sides cross the line of its right border, and lie
    /// wholly in the rows above it.
    is_odd_above: Vec<bool>,
}

impl PartialEq for Area {
    fn eq(&self, other: &Self) -> bool {
        self.rings == other.rings
    }
}

impl Eq for Area {}

impl Hash for Area {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.bounds, self.sides.len()).hash(state);
    }
}

impl Area {
    /// `rings` are the outer border and the holes, which must wind the opposite way.
    pub fn new(rings: Vec<Vec<Point>>) -> Self {
        let bounds = Rect::around(rings.iter().flatten().copied());
        let count = (rings.iter().map(Vec::len).sum::<usize>() / SIDES_PER_CELL)
            .isqrt()
            .max(1);
        let cell_size = |length: Nm| length / count as Nm + 1;
        let mut area = Self {
            bounds,
            size: rings.iter().map(|ring| ring_area(ring)).sum::<f64>().abs(),
            rings,
            count,
            cell_size: Point::new(cell_size(bounds.width()), cell_size(bounds.height())),
            sides: Vec::new(),
            starts: vec![0; count * count + 1],
            is_odd_above: vec![false; count * count],
        };
        area.sort_sides_into_cells();
        area
    }

    fn sort_sides_into_cells(&mut self) {
        let (count, mut entries) = (self.count, Vec::new());
        for (ring, number) in self.rings.iter().zip(0..) {
            for (side, corner) in ring_edges(ring).zip(0..) {
                let [columns, rows] = self.cells_of(side.bounds());
                if let Some(below) = rows.start().checked_sub(1) {
                    for column in *columns.start()..*columns.end() {
                        self.is_odd_above[below * count + column] ^= true;
                    }
                }
                for row in rows {
                    for cell in columns.clone().map(|column| row * count + column) {
                        self.starts[cell] += 1;
                        entries.push((cell, [number, corner]));
                    }
                }
            }
        }
        for cell in (0..count * (count - 1)).rev() {
            self.is_odd_above[cell] ^= self.is_odd_above[cell + count];
        }
        // A counting sort: the counts become ends, and each end moves down to its cell's start.
        for cell in 1..self.starts.len() {
            self.starts[cell] += self.starts[cell - 1];
        }
        self.sides = vec![[0; 2]; entries.len()];
        for (cell, side) in entries {
            self.starts[cell] -= 1;
            self.sides[self.starts[cell]] = side;
        }
    }

    /// The column and row of the cell that is nearest to `point`.
    fn cell(&self, point: Point) -> [usize; 2] {
        let Rect { min, max } = self.bounds;
        [
            ((point.x.clamp(min.x, max.x) - min.x) / self.cell_size.x) as usize,
            ((point.y.clamp(min.y, max.y) - min.y) / self.cell_size.y) as usize,
        ]
    }

    /// The columns and rows that `zone` meets.
    fn cells_of(&self, zone: Rect) -> [RangeInclusive<usize>; 2] {
        let (a, b) = (self.cell(zone.min), self.cell(zone.max));
        [0, 1].map(|axis| a[axis].min(b[axis])..=a[axis].max(b[axis]))
    }

    /// The sides in the cells from `first` to `last`.
    fn sides_in(&self, first: usize, last: usize) -> impl Iterator<Item = Segment> {
        let sides = &self.sides[self.starts[first]..self.starts[last + 1]];
        sides.iter().map(|&[ring, corner]| {
            let (ring, corner) = (&self.rings[ring as usize], corner as usize);
            Segment::new(ring[corner], *ring.get(corner + 1).unwrap_or(&ring[0]))
        })
    }

    /// The sides whose boxes meet `zone`. A side may come more than once.
    pub fn sides_near(&self, zone: Rect) -> impl Iterator<Item = Segment> {
        let [columns, rows] = self.cells_of(zone);
        let (first, last) = columns.into_inner();
        rows.flat_map(move |row| self.sides_in(row * self.count + first, row * self.count + last))
            .filter(move |side| side.bounds().meets(zone))
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        let rings = self.rings.iter().map(|ring| size_of_val(&ring[..]));
        size_of::<Self>()
            + size_of_val(&self.sides[..])
            + size_of_val(&self.starts[..])
            + rings.sum::<usize>()
    }

    /// The outer border, which runs counter-clockwise, and the holes.
    pub fn rings(&self) -> &[Vec<Point>] {
        &self.rings
    }

    pub fn sides(&self) -> impl Iterator<Item = Segment> {
        self.rings.iter().flat_map(|ring| ring_edges(ring))
    }

    /// All rings joined into one, which covers the same area by the even-odd rule. Draw it without
    /// a stroke, or the links between the rings will show.
    pub fn ring(&self) -> Vec<Point> {
        let there_and_back =
            |ring: &Vec<Point>| [&ring[..], &ring[..1], &self.rings[0][..1]].concat();
        self.rings.iter().flat_map(there_and_back).collect()
    }

    /// The points in it whose coordinates are multiples of `spacing`.
    pub fn lattice(&self, spacing: Nm) -> impl Iterator<Item = Point> {
        let Rect { min, max } = self.bounds;
        let steps =
            move |from: Nm, to: Nm| (round_up_to(from, spacing)..=to).step_by(spacing as usize);
        let all = steps(min.x, max.x)
            .flat_map(move |x| steps(min.y, max.y).map(move |y| Point::new(x, y)));
        all.filter(|&point| self.contains(point))
    }

    /// A point on its border.
    pub fn some_point(&self) -> Point {
        self.rings[0][0]
    }

    pub fn contains(&self, point: Point) -> bool {
        if !self.bounds.contains(point) {
            return false;
        }
        // A ray from the point runs right to the cell's border, and then up along it. Of the sides
        // that it crosses, those which are not in the cell are counted in advance.
        let [column, row] = self.cell(point);
        let beyond = self.bounds.min.x + (column as Nm + 1) * self.cell_size.x;
        let is_above_right = |end: Point| end.x >= beyond && end.y > point.y;
        let is_crossed = |side: &Segment| {
            side.passes_right_of(point) ^ is_above_right(side.a) ^ is_above_right(side.b)
        };
        let cell = row * self.count + column;
        self.is_odd_above[cell] ^ (self.sides_in(cell, cell).filter(is_crossed).count() % 2 == 1)
    }

    /// The distance from `point` to the border, but no more than `limit`.
    pub fn border_distance(&self, point: Point, limit: Nm) -> Nm {
        self.sides_near(Rect::at(point).grown(limit))
            .map(|side| side.distance_to(point) as Nm)
            .fold(limit, Nm::min)
    }

    /// Whether `shape` overlaps it, or is less than `reach` away.
    pub fn is_near(&self, shape: &Shape, reach: Nm) -> bool {
        let zone = shape.bounds().grown(reach);
        let is_close = |side| Shape::stroke(side, 0).closer_than(shape, reach);
        zone.meets(self.bounds)
            && (shape.edges().take(1).any(|edge| self.contains(edge.a))
                || self.sides_near(zone).any(is_close))
    }

    /// Whether `point` is inside, or less than `reach` away.
    pub fn is_within(&self, point: Point, reach: Nm) -> bool {
        let sides = || self.sides_near(Rect::at(point).grown(reach));
        self.bounds.grown(reach).contains(point)
            && (self.contains(point) || sides().any(|side| (side.distance_to(point) as Nm) < reach))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::ring_contains;

    fn points() -> impl Strategy<Value = Point> {
        (-30..30i64, -30..30i64).prop_map(|(x, y)| Point::new(x, y))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn cells_give_the_same_answers_as_a_scan_of_all_sides(
            rings in vec(vec(points(), 3..60), 1..5),
            probes in vec(points(), 20),
            limit in 1..40i64,
        ) {
            let area = Area::new(rings.clone());
            for probe in probes {
                let distances = area.sides().map(|side| side.distance_to(probe) as Nm);
                let distance = distances.fold(limit, Nm::min);
                prop_assert_eq!(area.border_distance(probe, limit), distance);

                let around = rings.iter().filter(|ring| ring_contains(ring, probe));
                let is_inside = around.count() % 2 == 1;
                prop_assert_eq!(area.contains(probe), is_inside);
                // A point that lies exactly on a link between two rings may count either way.
                let joined = area.ring();
                if ring_edges(&joined).all(|side| side.distance_to(probe) > 0.01) {
                    prop_assert_eq!(ring_contains(&joined, probe), is_inside);
                }
            }
        }
    }
}
