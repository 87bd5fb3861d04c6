//! UI-Route, of Huang, Wu and Wong (2014). Of all the equally short rectilinear paths it follows
//! only those that turn from a row into a column at a breaking node. A* sweeps columns, and from
//! each of their cells looks up the next breaking node to the left and to the right.

use super::breaks::Breaks;
use super::trail::{Jumped, Step, Trail};
use crate::search::cost::Cost;
use crate::search::queue::{Buckets, Queue};
use crate::search::store::{BitRows, Cell};

pub(crate) struct UiRoute {
    rows: Breaks,
    /// The free cells again, a column to a row of bits.
    columns: BitRows,
    goals: BitRows,
    trail: Trail<Cost>,
    queue: Buckets,
}

/// A step runs along its parent's column first.
fn bend(from: Cell, to: Cell) -> Cell {
    [from[0], to[1]]
}

impl UiRoute {
    pub fn new(free: BitRows) -> Self {
        Self {
            columns: free.transposed(),
            goals: BitRows::new(free.width, free.height),
            trail: Trail::new(free.width, free.height),
            rows: Breaks::new(free),
            queue: Buckets::default(),
        }
    }

    /// The paper's Block and Unblock.
    pub fn set(&mut self, [x, y]: Cell, is_free: bool) {
        self.rows.set([x, y], is_free);
        self.columns.set(y, x, is_free);
    }

    /// The paper's Query, between free cells. `distance` never exceeds the way to the nearest goal.
    pub fn find(
        &mut self,
        starts: &[Cell],
        goals: &[Cell],
        distance: &impl Fn(Cell) -> Cost,
    ) -> Jumped {
        self.trail.clear();
        self.queue.clear();
        for &[x, y] in goals {
            self.rows.add_goal([x, y]);
            self.goals.set(x, y, true);
        }
        for &start in starts {
            self.queue.push(distance(start), self.trail.start(start, 0));
        }
        let mut path = None;
        while let Some((key, number)) = self.queue.pop() {
            let Some(step) = self.trail.expand(number) else {
                continue;
            };
            let [x, y] = step.cell();
            if self.goals.get(x, y) {
                path = Some(self.trail.path_to(number, bend));
                break;
            }
            let [across, along] = step.heading;
            for way in [-1, 1].into_iter().filter(|&way| way != -across) {
                self.run([x, y], way, step.cost, number, distance);
            }
            for way in [-1, 1].into_iter().filter(|&way| way != -along) {
                if across == 0
                    || self
                        .rows
                        .must_turn(x, across > 0, y.wrapping_add_signed(way.into()))
                {
                    self.sweep(&step, way, (key, number), distance);
                }
            }
        }
        for &[x, y] in goals {
            self.rows.forget_goal([x, y]);
            self.goals.set(x, y, false);
        }
        Jumped {
            path,
            expansions: self.trail.expansions(),
        }
    }

    /// What the last query expanded, each with its length from the start.
    pub fn explored(&self) -> impl Iterator<Item = ([Cell; 3], f64)> {
        self.trail.legs(bend).map(|(leg, cost)| (leg, cost.into()))
    }

    /// Queues the next breaking node along the row. False if `from` is nearer by way of that node.
    #[inline(always)]
    fn run(
        &mut self,
        from: Cell,
        way: i8,
        cost: Cost,
        parent: u32,
        distance: &impl Fn(Cell) -> Cost,
    ) -> bool {
        let Some(x) = self.rows.successor(from, way > 0) else {
            return true;
        };
        let (cell, length) = ([x, from[1]], x.abs_diff(from[0]) as Cost);
        match self.trail.cost_of(cell) {
            Some(known) if known <= cost + length => known + length >= cost,
            _ => {
                let number = self
                    .trail
                    .add(Step::new(cell, [way, 0], cost + length, parent));
                self.queue.push(cost + length + distance(cell), number);
                true
            }
        }
    }

    /// Walks a column for as long as that is as promising as `key`, and then queues the rest.
    #[inline(always)]
    fn sweep(
        &mut self,
        from: &Step<Cost>,
        way: i8,
        (key, parent): (Cost, u32),
        distance: &impl Fn(Cell) -> Cost,
    ) {
        let [x, first] = from.cell();
        let room = self
            .columns
            .scan(first, x, way > 0, false)
            .map_or(0, |wall| wall.abs_diff(first));
        let mut y = first;
        while let Some(next) = self
            .rows
            .next_busy_row(y, way > 0)
            .filter(|next| next.abs_diff(first) < room)
        {
            y = next;
            let cost = from.cost + y.abs_diff(first) as Cost;
            let promise = cost + distance([x, y]);
            if promise > key + SLACK || self.goals.get(x, y) {
                let number = self.trail.pause(Step::new([x, y], [0, way], cost, parent));
                return self.queue.push(promise, number);
            }
            if !(self.run([x, y], -1, cost, parent, distance)
                && self.run([x, y], 1, cost, parent, distance))
            {
                return;
            }
        }
    }
}

/// A sweep goes on this much past the best key, since each pause costs more than a few rows.
const SLACK: Cost = 16;
