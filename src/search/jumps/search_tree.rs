//! The search tree of a jumping search: the few cells that it has reached, each with its parent.

use crate::search::store::Cell;

pub(crate) struct JumpResult {
    /// Cells from a start to a goal, with a straight line between each two. `None` if there is no
    /// path.
    pub path: Option<Vec<Cell>>,
    pub expansions: u64,
}

/// A node of the search tree.
#[derive(Clone, Copy)]
pub(super) struct Step<C> {
    cell: [u32; 2],
    /// The direction of arrival, as the sign of the change in x and in y. Zero for a start.
    pub heading: [i8; 2],
    /// Whether this is a paused sweep that waits in the queue. Such a step does not count as the
    /// best path to its cell.
    is_paused: bool,
    pub cost: C,
    /// The index of the previous step. A start is its own parent.
    pub parent: u32,
}

impl<C> Step<C> {
    pub fn new(cell: Cell, heading: [i8; 2], cost: C, parent: u32) -> Self {
        Self {
            cell: cell.map(|at| at as u32),
            heading,
            is_paused: false,
            cost,
            parent,
        }
    }

    pub fn cell(&self) -> Cell {
        self.cell.map(|at| at as usize)
    }
}

pub(super) struct SearchTree<C> {
    steps: Vec<Step<C>>,
    /// For each cell, the index of its cheapest step. An entry is valid only if that step is at
    /// this cell, so the table never needs clearing.
    best: Vec<u32>,
    width: usize,
    /// The indices of the expanded steps, in order.
    expanded: Vec<u32>,
}

impl<C: Copy + Ord> SearchTree<C> {
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            steps: Vec::new(),
            best: vec![0; width * height],
            width,
            expanded: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.steps.clear();
        self.expanded.clear();
    }

    /// The cost of the cheapest known path to `cell`.
    #[inline(always)]
    pub fn cost_of(&self, cell: Cell) -> Option<C> {
        let step = self
            .steps
            .get(self.best[cell[1] * self.width + cell[0]] as usize)?;
        (step.cell() == cell && !step.is_paused).then_some(step.cost)
    }

    /// Adds a step as the cheapest path to its cell, and returns its index.
    #[inline(always)]
    pub fn add(&mut self, step: Step<C>) -> u32 {
        let [x, y] = step.cell();
        self.best[y * self.width + x] = self.steps.len() as u32;
        self.steps.push(step);
        self.steps.len() as u32 - 1
    }

    pub fn start(&mut self, cell: Cell, cost: C) -> u32 {
        self.add(Step::new(cell, [0; 2], cost, self.steps.len() as u32))
    }

    /// Adds the point at which a sweep will resume, and returns its index.
    #[inline(always)]
    pub fn add_paused(&mut self, step: Step<C>) -> u32 {
        self.steps.push(Step {
            is_paused: true,
            ..step
        });
        self.steps.len() as u32 - 1
    }

    /// Records the expansion of a step, and returns the step. Returns `None` if a cheaper path to
    /// its cell has been found since it was queued.
    #[inline(always)]
    pub fn expand(&mut self, index: u32) -> Option<Step<C>> {
        let step = self.steps[index as usize];
        if !step.is_paused && self.cost_of(step.cell()) != Some(step.cost) {
            return None;
        }
        self.expanded.push(index);
        Some(step)
    }

    pub fn expansions(&self) -> u64 {
        self.expanded.len() as u64
    }

    /// For each expanded step: its parent's cell, the corner between the two and its own cell, with
    /// its cost.
    pub fn legs(
        &self,
        corner_between: fn(Cell, Cell) -> Cell,
    ) -> impl Iterator<Item = ([Cell; 3], C)> {
        self.expanded.iter().map(move |&index| {
            let step = self.steps[index as usize];
            let from = self.steps[step.parent as usize].cell();
            (
                [from, corner_between(from, step.cell()), step.cell()],
                step.cost,
            )
        })
    }

    pub fn path_to(&self, mut index: u32, corner_between: fn(Cell, Cell) -> Cell) -> Vec<Cell> {
        let mut path = vec![self.steps[index as usize].cell()];
        while self.steps[index as usize].parent != index {
            index = self.steps[index as usize].parent;
            let from = self.steps[index as usize].cell();
            path.extend([corner_between(from, path[path.len() - 1]), from]);
        }
        path.reverse();
        path
    }
}
