//! Jump point search, after Harabor and Grastien (2011), for 45° paths that cut no corner. It is
//! UI-Route's idea with diagonals: A* sweeps them, and looks up the next breaking node along the
//! row and the column of each of their cells.

use super::breaks::Breaks;
use super::trail::{Jumped, Step, Trail};
use crate::search::queue::{NewestFirst, Queue};
use crate::search::store::{BitRows, Cell};

/// Whole numbers keep equal lengths exactly equal.
const STRAIGHT: u64 = 1 << 32;
const DIAGONAL: u64 = (std::f64::consts::SQRT_2 * STRAIGHT as f64) as u64;
/// A sweep goes on this much past the best key, since each pause costs more than a few cells.
const SLACK: u64 = 16 * STRAIGHT;

pub(crate) struct JumpPoints {
    /// For runs along each axis.
    breaks: [Breaks; 2],
    trail: Trail<u64>,
    queue: NewestFirst,
    goal: Cell,
}

/// `cell` with its first coordinate along `axis`. Its own inverse.
#[inline(always)]
fn upright(cell: Cell, axis: usize) -> Cell {
    [cell[axis], cell[1 - axis]]
}

/// A step runs diagonally first.
fn bend(from: Cell, to: Cell) -> Cell {
    let slant = from[0].abs_diff(to[0]).min(from[1].abs_diff(to[1]));
    [0, 1].map(|axis| {
        if to[axis] > from[axis] {
            from[axis] + slant
        } else {
            from[axis] - slant
        }
    })
}

impl JumpPoints {
    pub fn new(free: BitRows) -> Self {
        let columns = free.transposed();
        Self {
            trail: Trail::new(free.width, free.height),
            breaks: [free, columns].map(Breaks::new),
            queue: NewestFirst::default(),
            goal: [0; 2],
        }
    }

    pub fn set(&mut self, cell: Cell, is_free: bool) {
        (0..2).for_each(|axis| self.breaks[axis].set(upright(cell, axis), is_free));
    }

    /// A shortest path between two free cells.
    pub fn find(&mut self, start: Cell, goal: Cell) -> Jumped {
        self.trail.clear();
        self.queue.clear();
        self.goal = goal;
        (0..2).for_each(|axis| self.breaks[axis].add_goal(upright(goal, axis)));
        self.queue
            .push(self.distance(start), self.trail.start(start, 0));
        let mut path = None;
        while let Some((key, number)) = self.queue.pop() {
            let Some(step) = self.trail.expand(number) else {
                continue;
            };
            if step.cell() == goal {
                path = Some(self.trail.path_to(number, bend));
                break;
            }
            match step.heading {
                [0, 0] => {
                    for heading in [[1, 1], [-1, -1]] {
                        self.fan(step.cell(), heading, 0, number);
                        self.sweep(&step, heading, (key, number));
                        self.sweep(&step, [heading[0], -heading[1]], (key, number));
                    }
                }
                [way, 0] => self.turn(&step, 0, way, (key, number)),
                [0, way] => self.turn(&step, 1, way, (key, number)),
                heading => {
                    self.fan(step.cell(), heading, step.cost, number);
                    self.sweep(&step, heading, (key, number));
                }
            }
        }
        (0..2).for_each(|axis| self.breaks[axis].forget_goal(upright(goal, axis)));
        Jumped {
            path,
            expansions: self.trail.expansions(),
        }
    }

    /// What the last query expanded, each with its length from the start.
    pub fn explored(&self) -> impl Iterator<Item = ([Cell; 3], f64)> {
        self.trail
            .legs(bend)
            .map(|(leg, cost)| (leg, cost as f64 / STRAIGHT as f64))
    }

    #[inline(always)]
    fn distance(&self, cell: Cell) -> u64 {
        let [dx, dy] = [0, 1].map(|axis| cell[axis].abs_diff(self.goal[axis]) as u64);
        dx.max(dy) * STRAIGHT + dx.min(dy) * (DIAGONAL - STRAIGHT)
    }

    /// Goes on from a breaking node: straight, and round each corner that it has just passed.
    #[inline(always)]
    fn turn(&mut self, step: &Step<u64>, axis: usize, way: i8, (key, number): (u64, u32)) {
        self.run(step.cell(), axis, way, step.cost, number);
        let [along, across] = upright(step.cell(), axis);
        for side in [-1i8, 1] {
            if self.breaks[axis].must_turn(along, way > 0, across.wrapping_add_signed(side.into()))
            {
                self.run(step.cell(), 1 - axis, side, step.cost, number);
                self.sweep(
                    step,
                    if axis == 0 { [way, side] } else { [side, way] },
                    (key, number),
                );
            }
        }
    }

    /// Queues the next breaking node along `axis`. False if `from` is nearer by way of that node.
    #[inline(always)]
    fn run(&mut self, from: Cell, axis: usize, way: i8, cost: u64, parent: u32) -> bool {
        let Some(along) = self.breaks[axis].successor(upright(from, axis), way > 0) else {
            return true;
        };
        let cell = upright([along, from[1 - axis]], axis);
        let length = along.abs_diff(from[axis]) as u64 * STRAIGHT;
        match self.trail.cost_of(cell) {
            Some(known) if known <= cost + length => known + length >= cost,
            _ => {
                let heading = if axis == 0 { [way, 0] } else { [0, way] };
                let number = self
                    .trail
                    .add(Step::new(cell, heading, cost + length, parent));
                self.queue.push(cost + length + self.distance(cell), number);
                true
            }
        }
    }

    /// Runs along both sides of a diagonal heading.
    #[inline(always)]
    fn fan(&mut self, from: Cell, heading: [i8; 2], cost: u64, parent: u32) -> bool {
        self.run(from, 0, heading[0], cost, parent) && self.run(from, 1, heading[1], cost, parent)
    }

    /// Walks a diagonal for as long as that is as promising as `key`, and then queues the rest.
    fn sweep(&mut self, from: &Step<u64>, heading: [i8; 2], (key, parent): (u64, u32)) {
        let (mut cell, mut cost) = (from.cell(), from.cost);
        loop {
            let ([x, y], free) = (cell, &self.breaks[0].free);
            cell = [0, 1].map(|axis| cell[axis].wrapping_add_signed(heading[axis].into()));
            if !(free.get(cell[0], y) && free.get(x, cell[1]) && free.get(cell[0], cell[1])) {
                return;
            }
            cost += DIAGONAL;
            let promise = cost + self.distance(cell);
            if promise > key + SLACK || cell == self.goal {
                let number = self.trail.pause(Step::new(cell, heading, cost, parent));
                return self.queue.push(promise, number);
            }
            if !self.fan(cell, heading, cost, parent) {
                return;
            }
        }
    }
}
