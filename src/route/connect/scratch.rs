//! The memory that one thread's searches reuse.

use std::ops::Range;

use crate::design::NetId;
use crate::geometry::Nm;
use crate::search::{Cost, Front, Heap, Workspace};

#[derive(Default)]
pub(crate) struct Scratch {
    /// For a search from the start, and for one from the goal.
    pub fronts: [Front; 2],
    pub heap: Heap,
    pub maze: Workspace<Cost>,
    /// The cells of a board's grid at which the present net may neck.
    pub neck_zone: CellMask,
    /// The nodes that searches have expanded since this count was last taken.
    pub expansions: u64,
}

/// A flag for each cell of a grid. It is kept while the net and the grid stay the same.
#[derive(Default)]
pub(crate) struct CellMask {
    /// The net and the grid's pitch.
    made_for: Option<(NetId, Nm)>,
    cells: Vec<bool>,
    /// The cells that are set. They are few, so clearing them is quicker than clearing all.
    runs: Vec<Range<usize>>,
}

impl CellMask {
    /// The flags of `cell_count` cells. If they must be made anew, `find` lists the runs to set.
    pub fn get_or_find(
        &mut self,
        key: (NetId, Nm),
        cell_count: usize,
        find: impl FnOnce(&mut Vec<Range<usize>>),
    ) -> &[bool] {
        if self.made_for.replace(key) != Some(key) {
            for run in self.runs.drain(..) {
                self.cells[run].fill(false);
            }
            self.cells.resize(cell_count, false);
            find(&mut self.runs);
            for run in &self.runs {
                self.cells[run.clone()].fill(true);
            }
        }
        &self.cells
    }
}
