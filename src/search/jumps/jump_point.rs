//! Jump point search, after Harabor and Grastien (2011), for 45° paths that cut no corner.
//!
//! This is UI-Route's idea with diagonals. A* sweeps along diagonals. From each cell of a diagonal
//! it looks up the next breaking node in that cell's row and in its column.

use super::breaking_nodes::BreakingNodes;
use super::search_tree::{JumpResult, SearchTree, Step};
use crate::search::queue::{NewestFirst, Queue};
use crate::search::store::{BitRows, Cell};

/// The length of a straight step. Integer lengths keep equal paths exactly equal.
const STRAIGHT: u64 = 1 << 32;
const DIAGONAL: u64 = (std::f64::consts::SQRT_2 * STRAIGHT as f64) as u64;
/// A sweep continues until its key exceeds the best key by this much, because pausing costs more
/// than a few cells do.
const SLACK: u64 = 16 * STRAIGHT;

pub(crate) struct JumpPoints {
    /// The index for runs along rows, and the transposed one for runs along columns.
    breaking_nodes: [BreakingNodes; 2],
    tree: SearchTree<u64>,
    queue: NewestFirst,
    goal: Cell,
}

/// Swaps the coordinates of `cell` if need be, so that the first runs along `axis`. Applying it
/// twice gives `cell` back.
#[inline(always)]
fn oriented(cell: Cell, axis: usize) -> Cell {
    [cell[axis], cell[1 - axis]]
}

/// The corner of a step, which runs diagonally first and then straight.
fn corner_between(from: Cell, to: Cell) -> Cell {
    let diagonal_steps = from[0].abs_diff(to[0]).min(from[1].abs_diff(to[1]));
    [0, 1].map(|axis| {
        if to[axis] > from[axis] {
            from[axis] + diagonal_steps
        } else {
            from[axis] - diagonal_steps
        }
    })
}

impl JumpPoints {
    pub fn new(free: BitRows) -> Self {
        let columns = free.transposed();
        Self {
            tree: SearchTree::new(free.width, free.height),
            breaking_nodes: [free, columns].map(BreakingNodes::new),
            queue: NewestFirst::default(),
            goal: [0; 2],
        }
    }

    /// Blocks or frees a cell.
    pub fn set(&mut self, cell: Cell, is_free: bool) {
        (0..2).for_each(|axis| self.breaking_nodes[axis].set(oriented(cell, axis), is_free));
    }

    /// A shortest path between two free cells.
    pub fn find(&mut self, start: Cell, goal: Cell) -> JumpResult {
        self.tree.clear();
        self.queue.clear();
        self.goal = goal;
        (0..2).for_each(|axis| self.breaking_nodes[axis].add_goal(oriented(goal, axis)));
        self.queue
            .push(self.distance(start), self.tree.start(start, 0));
        let mut path = None;
        while let Some((key, index)) = self.queue.pop() {
            let Some(step) = self.tree.expand(index) else {
                continue;
            };
            if step.cell() == goal {
                path = Some(self.tree.path_to(index, corner_between));
                break;
            }
            match step.heading {
                [0, 0] => {
                    for heading in [[1, 1], [-1, -1]] {
                        self.run_both_axes(step.cell(), heading, 0, index);
                        self.sweep(&step, heading, (key, index));
                        self.sweep(&step, [heading[0], -heading[1]], (key, index));
                    }
                }
                [sign, 0] => self.expand_breaking_node(&step, 0, sign, (key, index)),
                [0, sign] => self.expand_breaking_node(&step, 1, sign, (key, index)),
                heading => {
                    self.run_both_axes(step.cell(), heading, step.cost, index);
                    self.sweep(&step, heading, (key, index));
                }
            }
        }
        (0..2).for_each(|axis| self.breaking_nodes[axis].remove_goal(oriented(goal, axis)));
        JumpResult {
            path,
            expansions: self.tree.expansions(),
        }
    }

    /// The steps that the last query expanded, each with its length from the start.
    pub fn explored(&self) -> impl Iterator<Item = ([Cell; 3], f64)> {
        self.tree
            .legs(corner_between)
            .map(|(leg, cost)| (leg, cost as f64 / STRAIGHT as f64))
    }

    #[inline(always)]
    fn distance(&self, cell: Cell) -> u64 {
        let [dx, dy] = [0, 1].map(|axis| cell[axis].abs_diff(self.goal[axis]) as u64);
        dx.max(dy) * STRAIGHT + dx.min(dy) * (DIAGONAL - STRAIGHT)
    }

    /// Continues from a breaking node: straight on, and around each corner that the run has just
    /// passed.
    #[inline(always)]
    fn expand_breaking_node(
        &mut self,
        step: &Step<u64>,
        axis: usize,
        sign: i8,
        (key, index): (u64, u32),
    ) {
        self.run(step.cell(), axis, sign, step.cost, index);
        let [along, across] = oriented(step.cell(), axis);
        for side in [-1i8, 1] {
            if self.breaking_nodes[axis].must_turn(
                along,
                sign > 0,
                across.wrapping_add_signed(side.into()),
            ) {
                self.run(step.cell(), 1 - axis, side, step.cost, index);
                self.sweep(
                    step,
                    if axis == 0 {
                        [sign, side]
                    } else {
                        [side, sign]
                    },
                    (key, index),
                );
            }
        }
    }

    /// Queues the next breaking node along `axis`. Returns false if a path through that node
    /// reaches `from` at less than `cost`, so that the caller's sweep can stop.
    #[inline(always)]
    fn run(&mut self, from: Cell, axis: usize, sign: i8, cost: u64, parent: u32) -> bool {
        let Some(along) = self.breaking_nodes[axis].successor(oriented(from, axis), sign > 0)
        else {
            return true;
        };
        let cell = oriented([along, from[1 - axis]], axis);
        let length = along.abs_diff(from[axis]) as u64 * STRAIGHT;
        match self.tree.cost_of(cell) {
            Some(known) if known <= cost + length => known + length >= cost,
            _ => {
                let heading = if axis == 0 { [sign, 0] } else { [0, sign] };
                let index = self
                    .tree
                    .add(Step::new(cell, heading, cost + length, parent));
                self.queue.push(cost + length + self.distance(cell), index);
                true
            }
        }
    }

    /// Runs along the horizontal and the vertical component of a diagonal heading.
    #[inline(always)]
    fn run_both_axes(&mut self, from: Cell, heading: [i8; 2], cost: u64, parent: u32) -> bool {
        self.run(from, 0, heading[0], cost, parent) && self.run(from, 1, heading[1], cost, parent)
    }

    /// Walks along a diagonal while its key stays within `SLACK` of `key`, and then queues the
    /// rest.
    fn sweep(&mut self, from: &Step<u64>, heading: [i8; 2], (key, parent): (u64, u32)) {
        let (mut cell, mut cost) = (from.cell(), from.cost);
        loop {
            let ([x, y], free) = (cell, &self.breaking_nodes[0].free);
            cell = [0, 1].map(|axis| cell[axis].wrapping_add_signed(heading[axis].into()));
            if !(free.get(cell[0], y) && free.get(x, cell[1]) && free.get(cell[0], cell[1])) {
                return;
            }
            cost += DIAGONAL;
            let new_key = cost + self.distance(cell);
            if new_key > key + SLACK || cell == self.goal {
                let index = self.tree.add_paused(Step::new(cell, heading, cost, parent));
                return self.queue.push(new_key, index);
            }
            if !self.run_both_axes(cell, heading, cost, parent) {
                return;
            }
        }
    }
}
