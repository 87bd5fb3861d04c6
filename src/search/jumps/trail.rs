//! The few cells that a jumping search has reached, and how.

use crate::search::store::Cell;

pub(crate) struct Jumped {
    /// Cells from a start to a goal, each in a straight line from the last.
    pub path: Option<Vec<Cell>>,
    pub expansions: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Step<C> {
    cell: [u32; 2],
    /// What each coordinate grows by; zero for a start.
    pub heading: [i8; 2],
    /// A sweep that waits in the queue to go on is no way to its cell that others must beat.
    is_pause: bool,
    pub cost: C,
    /// A start is its own.
    pub parent: u32,
}

impl<C> Step<C> {
    pub fn new(cell: Cell, heading: [i8; 2], cost: C, parent: u32) -> Self {
        Self {
            cell: cell.map(|at| at as u32),
            heading,
            is_pause: false,
            cost,
            parent,
        }
    }

    pub fn cell(&self) -> Cell {
        self.cell.map(|at| at as usize)
    }
}

pub(super) struct Trail<C> {
    steps: Vec<Step<C>>,
    /// For each cell, its cheapest step. It counts only if that step agrees, so it is never cleared.
    best: Vec<u32>,
    width: usize,
    /// The steps that have been expanded.
    expanded: Vec<u32>,
}

impl<C: Copy + Ord> Trail<C> {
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

    #[inline(always)]
    pub fn cost_of(&self, cell: Cell) -> Option<C> {
        let step = self
            .steps
            .get(self.best[cell[1] * self.width + cell[0]] as usize)?;
        (step.cell() == cell && !step.is_pause).then_some(step.cost)
    }

    /// Adds the cheapest way so far to a cell, and gives its number.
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

    #[inline(always)]
    pub fn pause(&mut self, step: Step<C>) -> u32 {
        self.steps.push(Step {
            is_pause: true,
            ..step
        });
        self.steps.len() as u32 - 1
    }

    /// A step from the queue, unless a cheaper way to its cell has been found since.
    #[inline(always)]
    pub fn expand(&mut self, number: u32) -> Option<Step<C>> {
        let step = self.steps[number as usize];
        if !step.is_pause && self.cost_of(step.cell()) != Some(step.cost) {
            return None;
        }
        self.expanded.push(number);
        Some(step)
    }

    pub fn expansions(&self) -> u64 {
        self.expanded.len() as u64
    }

    /// Each expanded step, as its parent's cell, the corner that `bend` puts between them, and its own.
    pub fn legs(&self, bend: fn(Cell, Cell) -> Cell) -> impl Iterator<Item = ([Cell; 3], C)> {
        self.expanded.iter().map(move |&number| {
            let step = self.steps[number as usize];
            let from = self.steps[step.parent as usize].cell();
            ([from, bend(from, step.cell()), step.cell()], step.cost)
        })
    }

    pub fn path_to(&self, mut number: u32, bend: fn(Cell, Cell) -> Cell) -> Vec<Cell> {
        let mut path = vec![self.steps[number as usize].cell()];
        while self.steps[number as usize].parent != number {
            number = self.steps[number as usize].parent;
            let from = self.steps[number as usize].cell();
            path.extend([bend(from, path[path.len() - 1]), from]);
        }
        path.reverse();
        path
    }
}
