//! A bitmap whose rows can be scanned 64 cells at a time.

/// A column and a row.
pub(crate) type Cell = [usize; 2];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BitRows {
    pub width: usize,
    pub height: usize,
    /// The number of words in a row. Bits past the width are clear.
    pub stride: usize,
    words: Vec<u64>,
}

impl BitRows {
    pub fn new(width: usize, height: usize) -> Self {
        let stride = width.div_ceil(64);
        Self {
            width,
            height,
            stride,
            words: vec![0; stride * height],
        }
    }

    #[inline(always)]
    pub fn get(&self, x: usize, y: usize) -> bool {
        self.words[y * self.stride + x / 64] >> (x % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn set(&mut self, x: usize, y: usize, is_set: bool) {
        let word = self.word_mut(x / 64, y);
        *word = *word & !(1 << (x % 64)) | u64::from(is_set) << (x % 64);
    }

    #[inline(always)]
    pub fn row(&self, y: usize) -> &[u64] {
        &self.words[y * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn word_mut(&mut self, word: usize, y: usize) -> &mut u64 {
        &mut self.words[y * self.stride + word]
    }

    /// Three words for the 64 cells of one: their left neighbours, the cells themselves, and their
    /// right neighbours.
    #[inline(always)]
    pub fn around(&self, word: usize, y: usize) -> [u64; 3] {
        let row = self.row(y);
        let [before, after] =
            [word.wrapping_sub(1), word + 1].map(|at| row.get(at).copied().unwrap_or(0));
        [
            row[word] << 1 | before >> 63,
            row[word],
            row[word] >> 1 | after << 63,
        ]
    }

    /// The `(word, row)` of each word that holds the cell or one of its eight neighbours, except in
    /// the first and last rows. The cell must not be on the border.
    #[inline(always)]
    pub fn words_around(&self, [x, y]: Cell) -> impl Iterator<Item = (usize, usize)> + use<> {
        let rows = (y - 1).max(1)..(y + 2).min(self.height - 1);
        rows.flat_map(move |y| ((x - 1) / 64..(x + 1) / 64 + 1).map(move |word| (word, y)))
    }

    /// The nearest column to the right or left of `x` whose bit equals `value`.
    #[inline(always)]
    pub fn scan(&self, x: usize, y: usize, is_rightwards: bool, value: bool) -> Option<usize> {
        let (row, flip) = (self.row(y), if value { 0 } else { u64::MAX });
        let (mut word, bit) = (x / 64, x % 64);
        let beyond = if is_rightwards {
            u64::MAX << 1 << bit
        } else {
            (1 << bit) - 1
        };
        let mut bits = (row[word] ^ flip) & beyond;
        while bits == 0 {
            word = if is_rightwards {
                word + 1
            } else {
                word.wrapping_sub(1)
            };
            bits = row.get(word)? ^ flip;
        }
        Some(
            64 * word
                + if is_rightwards {
                    bits.trailing_zeros()
                } else {
                    bits.ilog2()
                } as usize,
        )
    }

    pub fn transposed(&self) -> Self {
        let mut transposed = Self::new(self.height, self.width);
        for (down, across) in (0..transposed.stride)
            .flat_map(|down| (0..self.stride).map(move |across| (down, across)))
        {
            let mut block = [0; 64];
            for (word, y) in block.iter_mut().zip(64 * down..self.height) {
                *word = self.row(y)[across];
            }
            transpose(&mut block);
            for (word, x) in block.into_iter().zip(64 * across..self.width) {
                *transposed.word_mut(down, x) = word;
            }
        }
        transposed
    }
}

/// Transposes a 64 × 64 bit matrix. Swaps the two off-diagonal quarters, then does the same within
/// each quarter, and so on.
fn transpose(block: &mut [u64; 64]) {
    let mut low_halves = u64::MAX;
    for size in [32, 16, 8, 4, 2, 1] {
        low_halves ^= low_halves << size;
        for row in (0..64).filter(|row| row & size == 0) {
            let difference = (block[row] >> size ^ block[row + size]) & low_halves;
            block[row] ^= difference << size;
            block[row + size] ^= difference;
        }
    }
}
