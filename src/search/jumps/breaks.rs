//! Where a run along a row must stop.
//!
//! A free cell is a *breaking node* for a run if the cell beside it is free and the one behind that
//! is blocked: a shortest path may have to turn there. UI-Route's tables of successors and
//! satellites are held here as one bit a cell for each direction. The successor is the next set
//! bit, and a change touches nine cells and leaves nothing stale.

use crate::search::store::{BitRows, Cell};

pub(super) struct Breaks {
    pub free: BitRows,
    /// For runs to the left and to the right: blocked cells, breaking nodes and goals.
    stops: [BitRows; 2],
    /// For each row, how many of its stops are free cells.
    counts: Vec<u32>,
    /// One row, with a bit for each row that has any.
    busy_rows: BitRows,
}

impl Breaks {
    pub fn new(free: BitRows) -> Self {
        let (width, height) = (free.width, free.height);
        let mut breaks = Self {
            stops: [(); 2].map(|()| BitRows::new(width, height)),
            counts: vec![0; height],
            busy_rows: BitRows::new(height, 1),
            free,
        };
        for y in 1..height - 1 {
            (0..breaks.free.stride).for_each(|word| breaks.renew(word, y, 0));
        }
        breaks
    }

    /// Works out the stops of one word again. `goals` are further stops in it.
    #[inline(always)]
    fn renew(&mut self, word: usize, y: usize, goals: u64) {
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
        self.busy_rows.set(y, 0, self.counts[y] > 0);
    }

    /// Blocks or frees a cell, in constant time.
    pub fn set(&mut self, [x, y]: Cell, is_free: bool) {
        if self.free.get(x, y) == is_free {
            return;
        }
        // As a stop it counts while it is free, and `renew` goes by the new state.
        let as_stop = self.stops.iter().filter(|stops| stops.get(x, y)).count() as u32;
        self.counts[y] = if is_free {
            self.counts[y] + as_stop
        } else {
            self.counts[y] - as_stop
        };
        self.free.set(x, y, is_free);
        self.free
            .words_round([x, y])
            .for_each(|(word, y)| self.renew(word, y, 0));
    }

    /// Makes runs stop at a free cell, until `forget_goal`.
    pub fn add_goal(&mut self, [x, y]: Cell) {
        let others = self.stops[0].row(y)[x / 64] & self.stops[1].row(y)[x / 64];
        self.renew(x / 64, y, others | 1 << (x % 64));
    }

    pub fn forget_goal(&mut self, [x, y]: Cell) {
        self.renew(x / 64, y, 0);
    }

    /// The column of the next breaking node or goal, unless the run ends at a blocked cell first.
    #[inline(always)]
    pub fn successor(&self, [x, y]: Cell, is_rightwards: bool) -> Option<usize> {
        let stop = self.stops[usize::from(is_rightwards)].scan(x, y, is_rightwards, true)?;
        self.free.get(stop, y).then_some(stop)
    }

    /// The next row that has a breaking node or a goal.
    #[inline(always)]
    pub fn next_busy_row(&self, y: usize, is_onwards: bool) -> Option<usize> {
        self.busy_rows.scan(y, 0, is_onwards, true)
    }

    /// Whether a run that has reached a cell along its row may have to turn into the row `beside`.
    #[inline(always)]
    pub fn must_turn(&self, x: usize, is_rightwards: bool, beside: usize) -> bool {
        let behind = if is_rightwards { x - 1 } else { x + 1 };
        self.free.get(x, beside) && !self.free.get(behind, beside)
    }
}
