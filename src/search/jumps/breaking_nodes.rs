//! An index of the cells at which a run along a row must stop.
//!
//! A free cell is a *breaking node* for a run if a cell beside it is free and the cell behind that
//! one is blocked. A shortest path may have to turn there.
//!
//! UI-Route keeps tables of successors and satellites. This index keeps one bit for each cell and
//! direction instead, and the successor is the next set bit. A change to a cell updates nine cells
//! and leaves no stale entry.

use crate::search::store::{BitRows, Cell};

pub(super) struct BreakingNodes {
    pub free: BitRows,
    /// The cells that stop a leftward run, and a rightward one: blocked cells, breaking nodes and
    /// goals.
    stops: [BitRows; 2],
    /// For each row, how many of its stops are free cells.
    counts: Vec<u32>,
    /// A single row of bits. Bit `y` is set if `counts[y]` is not zero.
    rows_with_stops: BitRows,
}

impl BreakingNodes {
    pub fn new(free: BitRows) -> Self {
        let (width, height) = (free.width, free.height);
        let mut index = Self {
            stops: [(); 2].map(|()| BitRows::new(width, height)),
            counts: vec![0; height],
            rows_with_stops: BitRows::new(height, 1),
            free,
        };
        for y in 1..height - 1 {
            (0..index.free.stride).for_each(|word| index.recompute(word, y, 0));
        }
        index
    }

    /// Recomputes the stops of one word. The bits of `goals` are added as stops.
    #[inline(always)]
    fn recompute(&mut self, word: usize, y: usize, goals: u64) {
        let free = self.free.row(y)[word];
        let beside = [y - 1, y + 1].map(|y| self.free.around(word, y));
        for (stops, behind) in self.stops.iter_mut().zip([2, 0]) {
            let [above, below] = beside.map(|cells| cells[1] & !cells[behind]);
            let (stops, new) = (stops.word_mut(word, y), !free | above | below | goals);
            if *stops != new {
                self.counts[y] += (new & free).count_ones();
                self.counts[y] -= (*stops & free).count_ones();
                *stops = new;
            }
        }
        self.rows_with_stops.set(y, 0, self.counts[y] > 0);
    }

    /// Blocks or frees a cell, in constant time.
    pub fn set(&mut self, [x, y]: Cell, is_free: bool) {
        if self.free.get(x, y) == is_free {
            return;
        }
        // `counts` includes only free stops, and `recompute` assumes that it matches the new state.
        let stop_count = self.stops.iter().filter(|stops| stops.get(x, y)).count() as u32;
        self.counts[y] = if is_free {
            self.counts[y] + stop_count
        } else {
            self.counts[y] - stop_count
        };
        self.free.set(x, y, is_free);
        self.free
            .words_around([x, y])
            .for_each(|(word, y)| self.recompute(word, y, 0));
    }

    /// Makes runs stop at a free cell, until `remove_goal` is called.
    pub fn add_goal(&mut self, [x, y]: Cell) {
        let others = self.stops[0].row(y)[x / 64] & self.stops[1].row(y)[x / 64];
        self.recompute(x / 64, y, others | 1 << (x % 64));
    }

    pub fn remove_goal(&mut self, [x, y]: Cell) {
        self.recompute(x / 64, y, 0);
    }

    /// The column of the next breaking node or goal, unless the run ends at a blocked cell first.
    #[inline(always)]
    pub fn successor(&self, [x, y]: Cell, is_rightwards: bool) -> Option<usize> {
        let stop = self.stops[usize::from(is_rightwards)].scan(x, y, is_rightwards, true)?;
        self.free.get(stop, y).then_some(stop)
    }

    /// The next row that has a breaking node or a goal.
    #[inline(always)]
    pub fn next_row_with_stops(&self, y: usize, is_increasing: bool) -> Option<usize> {
        self.rows_with_stops.scan(y, 0, is_increasing, true)
    }

    /// Whether a run that has reached column `x` may have to turn into the adjacent row `beside`.
    #[inline(always)]
    pub fn must_turn(&self, x: usize, is_rightwards: bool, beside: usize) -> bool {
        let behind = if is_rightwards { x - 1 } else { x + 1 };
        self.free.get(x, beside) && !self.free.get(behind, beside)
    }
}
