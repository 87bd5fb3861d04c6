//! Converts between nodes and points.
//!
//! From its lowest bit, a node's number holds its column and its row within a tile, the tile's
//! column and row, and the layer. So the nodes of a tile have consecutive numbers.

use crate::design::LayerId;
use crate::geometry::{Direction, Nm, Point, Rect, Segment};
use crate::search::Node;

const SIDE_BITS: u32 = 5;
const TILE_BITS: u32 = 2 * SIDE_BITS;
const SIDE_MASK: Node = (1 << SIDE_BITS) - 1;
/// The number of nodes along a tile's side, and in the whole tile.
pub(crate) const TILE_SIDE: usize = 1 << SIDE_BITS;
pub(crate) const TILE_NODES: usize = 1 << TILE_BITS;

/// The number of extra cells round the area, so that each node of the area has all its neighbours.
const BORDER: Nm = 2;

/// The index of the tile that has `node`, among those of all layers.
#[inline(always)]
pub(crate) fn tile_of(node: Node) -> usize {
    (node >> TILE_BITS) as usize
}

/// Whether all neighbours of `node` are in its own tile.
#[inline(always)]
pub(super) fn is_inside_tile(node: Node) -> bool {
    let is_inner = |index: Node| (index & SIDE_MASK).wrapping_sub(1) < SIDE_MASK - 1;
    is_inner(node) & is_inner(node >> SIDE_BITS)
}

/// The neighbour of a node that [`is_inside_tile`].
#[inline(always)]
pub(super) fn step_inside_tile(node: Node, direction: usize) -> Node {
    let (x, y) = Direction::STEPS[direction];
    node.wrapping_add_signed(x + y * TILE_SIDE as i32)
}

/// A *cell* is a position on the grid, whatever the layer. It has the number of its first-layer node.
#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    pub pitch: Nm,
    pub layers: usize,
    origin: Point,
    columns: usize,
    rows: usize,
    /// The lowest bits of the tile's row and of the layer in a node's number.
    row_shift: u32,
    layer_shift: u32,
}

impl Lattice {
    /// Nodes lie on multiples of `pitch`, so halving it keeps every node.
    pub fn new(area: Rect, pitch: Nm, layers: usize) -> Self {
        let origin = area.grown(BORDER * pitch).min.snapped(pitch);
        let count = |length: Nm| (length / pitch + 2 * BORDER + 2) as usize;
        let (columns, rows) = (count(area.width()), count(area.height()));
        let bits = |count: usize| count.div_ceil(TILE_SIDE).next_power_of_two().ilog2();
        Self {
            pitch,
            layers,
            origin,
            columns,
            rows,
            row_shift: TILE_BITS + bits(columns),
            layer_shift: TILE_BITS + bits(columns) + bits(rows),
        }
    }

    /// How many nodes lie in the area, on all layers.
    pub fn size(&self) -> usize {
        (self.columns.saturating_mul(self.rows)).saturating_mul(self.layers)
    }

    /// An upper bound on the numbers of nodes, those of the [via layer](Self::via_layer) included.
    pub fn node_count(&self) -> usize {
        2usize
            .saturating_pow(self.layer_shift)
            .saturating_mul(self.layers + 1)
    }

    /// One more layer, whose nodes stand for the vias at their cells.
    #[inline(always)]
    pub fn via_layer(&self) -> LayerId {
        LayerId::new(self.layers)
    }

    /// The node of `layer` that has the position of `node`.
    #[inline(always)]
    pub fn on_layer(&self, node: Node, layer: LayerId) -> Node {
        self.cell_of(node) | (layer.index() as Node) << self.layer_shift
    }

    #[inline(always)]
    pub fn cell_of(&self, node: Node) -> Node {
        node & ((1 << self.layer_shift) - 1)
    }

    /// The layer, column and row of `node`.
    #[inline(always)]
    pub fn locate(&self, node: Node) -> (LayerId, i32, i32) {
        let tile_column = (node & ((1 << self.row_shift) - 1)) >> TILE_BITS;
        let tile_row = self.cell_of(node) >> self.row_shift;
        (
            LayerId::new((node >> self.layer_shift) as usize),
            (tile_column << SIDE_BITS | node & SIDE_MASK) as i32,
            (tile_row << SIDE_BITS | node >> SIDE_BITS & SIDE_MASK) as i32,
        )
    }

    #[inline(always)]
    pub(super) fn node(&self, layer: LayerId, column: i32, row: i32) -> Node {
        let (column, row) = (column as Node, row as Node);
        (layer.index() as Node) << self.layer_shift
            | row >> SIDE_BITS << self.row_shift
            | column >> SIDE_BITS << TILE_BITS
            | (row & SIDE_MASK) << SIDE_BITS
            | column & SIDE_MASK
    }

    /// The neighbour of `node` in the direction with this index.
    #[inline(always)]
    pub fn step(&self, node: Node, direction: usize) -> Node {
        let ((layer, column, row), (x, y)) = (self.locate(node), Direction::STEPS[direction]);
        self.node(layer, column + x, row + y)
    }

    pub fn point(&self, node: Node) -> Point {
        let (_, column, row) = self.locate(node);
        self.origin + Point::new(column.into(), row.into()) * self.pitch
    }

    /// The node at exactly `point`.
    pub fn node_at(&self, point: Point, layer: LayerId) -> Option<Node> {
        let Point { x, y } = point - self.origin;
        let (column, row) = (x / self.pitch, y / self.pitch);
        let is_inside =
            (0..self.columns as Nm).contains(&column) && (0..self.rows as Nm).contains(&row);
        let is_exact = column * self.pitch == x && row * self.pitch == y;
        (is_inside && is_exact).then(|| self.node(layer, column as i32, row as i32))
    }

    /// Whether `segment` is made of whole edges of the grid.
    pub fn carries(&self, Segment { a, b }: Segment) -> bool {
        let is_node = |point| self.node_at(point, LayerId::new(0)).is_some();
        is_node(a) && is_node(b) && (a == b || Direction::of(b - a).is_some())
    }

    /// The first and last column and the first and last row nearest to `area`, inside the border.
    pub fn cover(&self, area: Rect) -> [i32; 4] {
        let index = |offset: Nm, count: usize| {
            ((offset + self.pitch / 2) / self.pitch).clamp(1, count as Nm - 2) as i32
        };
        let (min, max) = (area.min - self.origin, area.max - self.origin);
        [
            index(min.x, self.columns),
            index(max.x, self.columns),
            index(min.y, self.rows),
            index(max.y, self.rows),
        ]
    }

    /// The first cell of each tile that may have a node within `reach` of `line`.
    pub fn tiles_near(&self, line: Segment, reach: Nm) -> impl Iterator<Item = Node> {
        let [left, right, bottom, top] = self.cover(line.bounds().grown(reach));
        let firsts =
            |from: i32, to: i32| ((from - 1) & !(SIDE_MASK as i32)..=to + 1).step_by(TILE_SIDE);
        let tiles = firsts(bottom, top).flat_map(move |row| {
            firsts(left, right).map(move |column| self.node(LayerId::new(0), column, row))
        });
        // A long diagonal line meets few of the tiles in its box.
        let is_slanted = line.bounds().short_side() > TILE_SIDE as Nm * self.pitch;
        tiles.filter(move |&tile| {
            let last = tile + TILE_NODES as Node - 1;
            let area = || Rect::new(self.point(tile), self.point(last)).grown(reach);
            !is_slanted || line.distance_to(area().centre()) <= area().width() as f64
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn lattice() -> Lattice {
        Lattice::new(Rect::new(Point::new(-900, 0), Point::new(900, 700)), 10, 3)
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(512))]

        #[test]
        fn a_step_between_nodes_is_a_step_between_their_points(
            (x, y, layer) in (-90..90i64, 0..70i64, 0..3usize),
        ) {
            let (lattice, point) = (lattice(), Point::new(x, y) * 10);
            let node = lattice.node_at(point, LayerId::new(layer)).unwrap();
            for way in Direction::all() {
                let next = lattice.step(node, way.index());
                prop_assert_eq!(lattice.point(next), point + way.step() * 10);
                prop_assert_eq!(lattice.locate(next).0.index(), layer);
                prop_assert!(!is_inside_tile(node) || step_inside_tile(node, way.index()) == next);
            }
        }

        #[test]
        fn the_tiles_near_a_line_have_every_node_near_it(
            [a, b, c, d] in [-900..900i64, 0..700i64, -900..900i64, 0..700i64],
            reach in 0..200i64,
        ) {
            let (lattice, line) = (lattice(), Segment::new(Point::new(a, b), Point::new(c, d)));
            let tiles = Vec::from_iter(lattice.tiles_near(line, reach).map(tile_of));
            for point in (-92..92).flat_map(|x| (-2..72).map(move |y| Point::new(x, y) * 10)) {
                let node = lattice.node_at(point, LayerId::new(0)).unwrap();
                prop_assert!(line.distance_to(point) > reach as f64 || tiles.contains(&tile_of(node)));
            }
        }
    }
}
