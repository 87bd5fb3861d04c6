//! For each cell, the compass directions in which a path may leave it.

use crate::geometry::Direction;
use crate::search::{BitRows, Cell, Move, Node};

/// The bits of the four directions along rows and columns.
pub(super) const STRAIGHT: u8 = 0b0101_0101;

#[derive(Clone)]
pub(crate) struct Exits {
    /// For each node, one bit for each open direction. A diagonal is open only if both cells beside
    /// it are free.
    pub(super) masks: Vec<u8>,
    /// For each direction, the difference between a neighbour's index and the node's.
    pub(super) offsets: [i32; 8],
    pub(super) stride: usize,
    /// 2⁶⁴ divided by the stride. Multiplying by it replaces a slow division in the search loop.
    reciprocal: u64,
}

/// Spreads a byte over a word: bit `i` becomes the lowest bit of byte `i`.
const SPREAD: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte / 2] << 8 | byte as u64 & 1;
        byte += 1;
    }
    table
};

impl Exits {
    /// `free` must have a blocked border.
    pub fn new(free: &BitRows) -> Self {
        // A row takes an odd number of cache lines. Otherwise the rows of a map 1,024 cells wide
        // would compete for the same few cache sets.
        let stride = 64 * (free.stride | 1);
        let mut exits = Self {
            masks: vec![0; stride * free.height],
            offsets: Direction::STEPS.map(|(x, y)| x + y * stride as i32),
            stride,
            reciprocal: u64::MAX / stride as u64 + 1,
        };
        for y in 1..free.height - 1 {
            (0..free.stride).for_each(|word| exits.recompute(free, word, y));
        }
        exits
    }

    /// Updates the exits after one cell of `free` has changed.
    pub fn update(&mut self, free: &BitRows, cell: Cell) {
        free.words_around(cell)
            .for_each(|(word, y)| self.recompute(free, word, y));
    }

    fn recompute(&mut self, free: &BitRows, word: usize, y: usize) {
        let rows = [y - 1, y, y + 1].map(|y| free.around(word, y));
        let open = Direction::STEPS.map(|(x, y)| {
            let (x, y) = ((x + 1) as usize, (y + 1) as usize);
            rows[1][1] & rows[y][x] & rows[1][x] & rows[y][1]
        });
        let mut masks = [[0; 8]; 8];
        for (byte, masks) in masks.iter_mut().enumerate() {
            let spread = |direction: usize| {
                SPREAD[usize::from((open[direction] >> (8 * byte)) as u8)] << direction
            };
            *masks = (0..8)
                .fold(0, |all, direction| all | spread(direction))
                .to_le_bytes();
        }
        self.masks[y * self.stride + 64 * word..][..64].copy_from_slice(masks.as_flattened());
    }

    pub fn node(&self, [x, y]: Cell) -> Node {
        (y * self.stride + x) as Node
    }

    #[inline(always)]
    pub fn cell(&self, node: Node) -> Cell {
        let y = ((u128::from(node) * u128::from(self.reciprocal)) >> 64) as usize;
        [node as usize - y * self.stride, y]
    }

    #[inline(always)]
    pub(super) fn step(&self, node: Node, direction: Move) -> Node {
        node.wrapping_add_signed(self.offsets[usize::from(direction % 8)])
    }

    #[inline(always)]
    pub(super) fn has(&self, node: Node, direction: Move) -> bool {
        self.masks[node as usize] >> direction & 1 != 0
    }

    /// How many columns and rows `node` is from `target`.
    #[inline(always)]
    pub(super) fn gaps(&self, node: Node, target: Cell) -> [usize; 2] {
        let [x, y] = self.cell(node);
        [x.abs_diff(target[0]), y.abs_diff(target[1])]
    }
}
