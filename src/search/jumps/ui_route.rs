//! UI-Route, of Huang, Wu and Wong (2014).
//!
//! Among equally short rectilinear paths, the search follows only those that turn from a row into a
//! column at a breaking node. A* sweeps along columns. From each cell of a column it looks up the
//! next breaking node to the left and to the right.

use super::breaking_nodes::BreakingNodes;
use super::search_tree::{JumpResult, SearchTree, Step};
use crate::search::cost::Cost;
use crate::search::queue::{Buckets, Queue};
use crate::search::store::{BitRows, Cell};

pub(crate) struct UiRoute {
    rows: BreakingNodes,
    /// The free cells, transposed so that a column can be scanned like a row.
    columns: BitRows,
    goals: BitRows,
    tree: SearchTree<Cost>,
    queue: Buckets,
}

/// The corner of a step, which runs along its parent's column first and then along a row.
fn corner_between(from: Cell, to: Cell) -> Cell {
    [from[0], to[1]]
}

impl UiRoute {
    pub fn new(free: BitRows) -> Self {
        Self {
            columns: free.transposed(),
            goals: BitRows::new(free.width, free.height),
            tree: SearchTree::new(free.width, free.height),
            rows: BreakingNodes::new(free),
            queue: Buckets::default(),
        }
    }

    /// Blocks or frees a cell: the paper's Block and Unblock.
    pub fn set(&mut self, [x, y]: Cell, is_free: bool) {
        self.rows.set([x, y], is_free);
        self.columns.set(y, x, is_free);
    }

    /// Finds a shortest path between free cells: the paper's Query. `distance` must never
    /// overestimate the length from a cell to the nearest goal.
    pub fn find(
        &mut self,
        starts: &[Cell],
        goals: &[Cell],
        distance: &impl Fn(Cell) -> Cost,
    ) -> JumpResult {
        self.tree.clear();
        self.queue.clear();
        for &[x, y] in goals {
            self.rows.add_goal([x, y]);
            self.goals.set(x, y, true);
        }
        for &start in starts {
            self.queue.push(distance(start), self.tree.start(start, 0));
        }
        let mut path = None;
        while let Some((key, index)) = self.queue.pop() {
            let Some(step) = self.tree.expand(index) else {
                continue;
            };
            let [x, y] = step.cell();
            if self.goals.get(x, y) {
                path = Some(self.tree.path_to(index, corner_between));
                break;
            }
            let [dx, dy] = step.heading;
            for sign in [-1, 1].into_iter().filter(|&sign| sign != -dx) {
                self.run([x, y], sign, step.cost, index, distance);
            }
            for sign in [-1, 1].into_iter().filter(|&sign| sign != -dy) {
                if dx == 0
                    || self
                        .rows
                        .must_turn(x, dx > 0, y.wrapping_add_signed(sign.into()))
                {
                    self.sweep(&step, sign, (key, index), distance);
                }
            }
        }
        for &[x, y] in goals {
            self.rows.remove_goal([x, y]);
            self.goals.set(x, y, false);
        }
        JumpResult {
            path,
            expansions: self.tree.expansions(),
        }
    }

    /// The steps that the last query expanded, each with its length from the start.
    pub fn explored(&self) -> impl Iterator<Item = ([Cell; 3], f64)> {
        self.tree
            .legs(corner_between)
            .map(|(leg, cost)| (leg, cost.into()))
    }

    /// Queues the next breaking node along the row. Returns false if a path through that node
    /// reaches `from` at less than `cost`, so that the caller's sweep can stop.
    #[inline(always)]
    fn run(
        &mut self,
        from: Cell,
        sign: i8,
        cost: Cost,
        parent: u32,
        distance: &impl Fn(Cell) -> Cost,
    ) -> bool {
        let Some(x) = self.rows.successor(from, sign > 0) else {
            return true;
        };
        let (cell, length) = ([x, from[1]], x.abs_diff(from[0]) as Cost);
        match self.tree.cost_of(cell) {
            Some(known) if known <= cost + length => known + length >= cost,
            _ => {
                let index = self
                    .tree
                    .add(Step::new(cell, [sign, 0], cost + length, parent));
                self.queue.push(cost + length + distance(cell), index);
                true
            }
        }
    }

    /// Walks along a column while its key stays within `SLACK` of `key`, and then queues the rest.
    #[inline(always)]
    fn sweep(
        &mut self,
        from: &Step<Cost>,
        sign: i8,
        (key, parent): (Cost, u32),
        distance: &impl Fn(Cell) -> Cost,
    ) {
        let [x, first] = from.cell();
        let wall_distance = self
            .columns
            .scan(first, x, sign > 0, false)
            .map_or(0, |wall| wall.abs_diff(first));
        let mut y = first;
        while let Some(next) = self
            .rows
            .next_row_with_stops(y, sign > 0)
            .filter(|next| next.abs_diff(first) < wall_distance)
        {
            y = next;
            let cost = from.cost + y.abs_diff(first) as Cost;
            let new_key = cost + distance([x, y]);
            if new_key > key + SLACK || self.goals.get(x, y) {
                let index = self
                    .tree
                    .add_paused(Step::new([x, y], [0, sign], cost, parent));
                return self.queue.push(new_key, index);
            }
            if !(self.run([x, y], -1, cost, parent, distance)
                && self.run([x, y], 1, cost, parent, distance))
            {
                return;
            }
        }
    }
}

/// A sweep continues until its key exceeds the best key by this much, because pausing costs more
/// than a few rows do.
const SLACK: Cost = 16;
