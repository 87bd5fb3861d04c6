//! For each cell, the directions of the compass in which a path may leave it.

use crate::geometry::Direction;
use crate::search::{BitRows, Cell, Move, Node};

/// The bits of the four directions along rows and columns.
pub(super) const STRAIGHT: u8 = 0b0101_0101;

#[derive(Clone)]
pub(crate) struct Exits {
    /// A bit for each direction. A diagonal needs both cells beside it free.
    pub(super) masks: Vec<u8>,
    /// What each direction adds to a node.
    pub(super) offsets: [i32; 8],
    pub(super) stride: usize,
    /// 2⁶⁴ over the stride. Searches would spend their time dividing.
    reciprocal: u64,
}

/// Each bit of a byte, moved to the lowest place of a byte of its own.
const SPREAD: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte / 2] << 8 | byte as u64 & 1;
        byte += 1;
    }
    table
};

impl Exits {
    /// `free` has a blocked border.
    pub fn new(free: &BitRows) -> Self {
        // An odd number of cache lines, or the rows of a map 1,024 wide would fight for the same few.
        let stride = 64 * (free.stride | 1);
        let mut exits = Self {
            masks: vec![0; stride * free.height],
            offsets: Direction::STEPS.map(|(x, y)| x + y * stride as i32),
            stride,
            reciprocal: u64::MAX / stride as u64 + 1,
        };
        for y in 1..free.height - 1 {
            (0..free.stride).for_each(|word| exits.renew(free, word, y));
        }
        exits
    }

    /// Follows a change to one cell of `free`.
    pub fn update(&mut self, free: &BitRows, cell: Cell) {
        free.words_round(cell)
            .for_each(|(word, y)| self.renew(free, word, y));
    }

    fn renew(&mut self, free: &BitRows, word: usize, y: usize) {
        let rows = [y - 1, y, y + 1].map(|y| free.around(word, y));
        let open = Direction::STEPS.map(|(x, y)| {
            let (x, y) = ((x + 1) as usize, (y + 1) as usize);
            rows[1][1] & rows[y][x] & rows[1][x] & rows[y][1]
        });
        let mut masks = [[0; 8]; 8];
        for (byte, masks) in masks.iter_mut().enumerate() {
            let spread = |way: usize| SPREAD[usize::from((open[way] >> (8 * byte)) as u8)] << way;
            *masks = (0..8).fold(0, |all, way| all | spread(way)).to_le_bytes();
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
    pub(super) fn step(&self, node: Node, way: Move) -> Node {
        node.wrapping_add_signed(self.offsets[usize::from(way % 8)])
    }

    #[inline(always)]
    pub(super) fn has(&self, node: Node, way: Move) -> bool {
        self.masks[node as usize] >> way & 1 != 0
    }

    /// How many columns and rows `node` is from `target`.
    #[inline(always)]
    pub(super) fn gaps(&self, node: Node, target: Cell) -> [usize; 2] {
        let [x, y] = self.cell(node);
        [x.abs_diff(target[0]), y.abs_diff(target[1])]
    }
}
