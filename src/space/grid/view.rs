//! The grid as one net sees it in one search.

use std::cell::Cell as Flag;

use super::field::Cell;
use super::{Lattice, Lookahead, NetKey, OccupancyMap};
use crate::design::LayerSet;
use crate::geometry::{Axis, Direction};
use crate::search::{Cost, Maze, Move, Node, Priced, opposite};
use crate::space::moves::{FIRST_VIA_MOVE, via_move, via_origin};
use crate::space::prices::{MARGIN_FACTOR, MAX_COST, NECK_FACTOR, ONE, STEP};

/// √2 steps, rounded up.
pub(super) const DIAGONAL_STEP: Cost = 23;

/// Moves from this on are jumps, plus the index of their direction.
const FIRST_JUMP_MOVE: Move = 128;
/// An acute corner costs this many right angles, so it is taken only where nothing else fits.
const ACUTE_FACTOR: Cost = 3;
/// What a price is divided by after two factors in sixteenths.
const ONE_SQUARED: u64 = (ONE * ONE) as u64;

#[derive(Clone)]
pub(crate) struct Prices {
    /// For each layer, of a step in each direction.
    pub steps: Vec<[Cost; 8]>,
    /// Of turning by 0°, 45° and 90°.
    pub turns: [Cost; 3],
    pub via: Cost,
    /// The length of wire that takes as much room as a via.
    pub via_span: Cost,
    /// What a node that another net has taken costs on top, in sixteenths; `None` if it is barred.
    pub overlap: Option<Cost>,
    pub has_diagonals: bool,
}

impl Prices {
    /// `detour` is the surcharge in percent for running across a layer's direction.
    pub fn steps(preferred: Option<Axis>, detour: Cost) -> [Cost; 8] {
        std::array::from_fn(|index| match (Direction::new(index).axis(), preferred) {
            (None, None) => DIAGONAL_STEP,
            (None, Some(_)) => DIAGONAL_STEP * (100 + detour / 2) / 100,
            (Some(axis), Some(preferred)) if axis != preferred => STEP * (100 + detour) / 100,
            (Some(_), _) => STEP,
        })
    }
}

/// Where a wire may be narrow, and the field for that width.
#[derive(Clone, Copy)]
pub(crate) struct Necks<'a> {
    pub field: &'a OccupancyMap,
    /// For each cell.
    pub zone: &'a [bool],
}

#[derive(Clone)]
pub(crate) struct GridView<'a> {
    pub lattice: &'a Lattice,
    pub offsets: [i32; 8],
    pub key: NetKey,
    pub wires: &'a OccupancyMap,
    pub necks: Option<Necks<'a>>,
    /// The field, which has one layer, and the layers that a via joins.
    pub vias: Option<(&'a OccupancyMap, LayerSet)>,
    /// For each node, and then for a via at each cell: the surcharge in sixteenths for past conflicts.
    pub history: &'a [u8],
    /// Whether two diagonal wires can cross with no node of one in reach of the other.
    pub is_coarse: bool,
    /// As [`Lattice::cover`] gives it.
    pub window: [i32; 4],
    /// Set when the search reaches the window's border.
    pub is_confined: Flag<bool>,
    pub prices: Prices,
    pub aims: Lookahead,
}

impl GridView<'_> {
    /// The factor, in sixteenths, for copper on `cell`.
    #[inline(always)]
    pub(super) fn factor(&self, cell: Cell, is_taken: bool) -> Option<Cost> {
        if !cell.admits(self.key) {
            return None;
        }
        self.ground(cell, is_taken)
    }

    #[inline(always)]
    fn ground(&self, cell: Cell, is_taken: bool) -> Option<Cost> {
        let ground = if cell.is_in_margin() {
            ONE * MARGIN_FACTOR
        } else {
            ONE
        };
        if is_taken {
            Some(ground + self.prices.overlap?)
        } else {
            Some(ground)
        }
    }

    /// The factor for a step from `node`, and whether the step is necked.
    #[inline(never)]
    fn step(&self, node: Node, cell: usize, direction: usize) -> Option<(Cost, bool)> {
        let next = node.wrapping_add_signed(self.offsets[direction]);
        let on = |field: &OccupancyMap, check_start: bool| {
            let (from, to) = (field.at(node), field.at(next));
            if from.is_cut(direction) || check_start && !from.admits(self.key) {
                return None;
            }
            let is_taken = to.is_taken(self.key)
                || check_start && from.is_taken(self.key)
                || self.is_coarse && self.crosses_diagonal(field, node, direction);
            self.factor(to, is_taken)
        };
        let Some(necks) = self.necks.filter(|necks| necks.zone[cell]) else {
            return Some((on(self.wires, false)?, false));
        };
        let full = on(self.wires, true).map(|factor| (factor, false));
        if full == Some((ONE, false))
            || !necks.zone[cell.wrapping_add_signed(self.offsets[direction] as isize)]
        {
            return full;
        }
        let necked = on(necks.field, false).map(|factor| (factor + ONE * (NECK_FACTOR - 1), true));
        full.into_iter().chain(necked).min()
    }

    /// Where a jump lands, and its price. `step` is the price of one step of it over free ground.
    #[cold]
    fn jump(
        &self,
        node: Node,
        arrival: Move,
        direction: usize,
        step: Cost,
    ) -> Option<(Node, Cost)> {
        let far = self.wires.jump(node, direction)?;
        let (mut over, mut price) = (
            node,
            self.turn_price(arrival, Direction::new(direction)) + self.prices.turns[1],
        );
        while over != far {
            over = over.wrapping_add_signed(self.offsets[direction]);
            let cell = self.wires.at(over);
            let factor = self.ground(cell, cell.is_taken(self.key))?;
            price += self.with_history(step * factor, over);
        }
        Some((far, price))
    }

    /// `price` is in sixteenths.
    #[inline(always)]
    fn with_history(&self, price: Cost, node: Node) -> Cost {
        (u64::from(price) * self.history_factor(node as usize) / ONE_SQUARED) as Cost
    }

    #[inline(always)]
    fn history_factor(&self, place: usize) -> u64 {
        u64::from(ONE) + u64::from(self.history[place])
    }

    fn crosses_diagonal(&self, field: &OccupancyMap, node: Node, direction: usize) -> bool {
        let flank =
            |turn: usize| field.at(node.wrapping_add_signed(self.offsets[(direction + turn) % 8]));
        direction % 2 == 1 && flank(1).is_taken(self.key) && flank(7).is_taken(self.key)
    }

    /// Whether the search took the step from `node` as a neck.
    pub fn is_necked(&self, node: Node, direction: Direction) -> bool {
        let (_, column, row) = self.lattice.place(node);
        let step = self.step(node, self.lattice.cell(column, row), direction.index());
        step.is_some_and(|(_, is_necked)| is_necked)
    }

    pub fn turn_price(&self, arrival: Move, heading: Direction) -> Cost {
        if arrival >= FIRST_VIA_MOVE {
            return 0;
        }
        match (heading.index() + 8 - usize::from(arrival)) % 8 {
            turn @ 0..=2 => self.prices.turns[turn],
            turn @ 6.. => self.prices.turns[8 - turn],
            _ => ACUTE_FACTOR * self.prices.turns[2],
        }
    }

    /// The price of joining two paths that enter one node by these moves, unless the corner is acute.
    pub fn joint_price(&self, first: Move, second: Move) -> Option<Cost> {
        if second >= FIRST_VIA_MOVE {
            return Some(0);
        }
        let price = self.turn_price(first, Direction::new(second.into()).reversed());
        (price <= self.prices.turns[2]).then_some(price)
    }

    #[inline(always)]
    fn moves(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let (layer, column, row) = self.lattice.place(node);
        let [left, right, bottom, top] = self.window;
        if column < left || column > right || row < bottom || row > top {
            self.is_confined.set(true);
            return;
        }
        let cell = self.lattice.cell(column, row);
        let steps = &self.prices.steps[layer.index()];
        let is_plain = !self.is_coarse && !self.necks.is_some_and(|necks| necks.zone[cell]);
        let here = self.wires.at(node);
        // Says whether the step is over free ground.
        macro_rules! walk {
            ($direction:expr, $turn:expr) => {{
                let direction = $direction % 8;
                let next = node.wrapping_add_signed(self.offsets[direction]);
                let factor = if !is_plain {
                    self.step(node, cell, direction).map(|(factor, _)| factor)
                } else if here.is_cut(direction) {
                    None
                } else {
                    let there = self.wires.at(next);
                    self.factor(there, there.is_taken(self.key))
                };
                if let Some(factor) = factor {
                    visit(
                        next,
                        direction as Move,
                        self.with_history(steps[direction] * factor, next) + $turn,
                    );
                }
                factor == Some(ONE)
            }};
        }
        let [_, half_turn, right_angle] = self.prices.turns;
        let ahead = usize::from(arrival);
        if arrival >= FIRST_VIA_MOVE {
            let stride = if self.prices.has_diagonals { 1 } else { 2 };
            for direction in (0..8).step_by(stride) {
                let _ = walk!(direction, 0);
            }
        } else {
            // Where there is room, two half turns stand in for a right angle.
            for (half, full) in [(1, 2), (7, 6)] {
                if !(self.prices.has_diagonals && walk!(ahead + half, half_turn)) {
                    let _ = walk!(ahead + full, right_angle);
                }
            }
            let _ = walk!(ahead, 0);
        }
        if here.has_jump() {
            for direction in (0..8).step_by(2) {
                if let Some((far, price)) = self.jump(node, arrival, direction, steps[direction]) {
                    visit(far, FIRST_JUMP_MOVE + direction as Move, price);
                }
            }
        }
        let Some((field, layers)) = self.vias.filter(|(_, layers)| layers.contains(layer)) else {
            return;
        };
        let site = field.at(cell as Node);
        if let Some(factor) = self.factor(site, site.is_taken(self.key)) {
            let history = self.history_factor(self.lattice.node_count() + cell);
            // A via in the way is as bad as a wire that crosses a few others.
            let price = (u64::from(self.prices.via_span) * u64::from(factor - ONE)
                + u64::from(self.prices.via) * u64::from(ONE))
                * history;
            for other in layers.iter().filter(|&other| other != layer) {
                let next = self.lattice.node(cell, other);
                if self.necks.is_some_and(|necks| necks.zone[cell])
                    || self.wires.admits(next, self.key)
                {
                    let price = (price / ONE_SQUARED).min(MAX_COST.into());
                    visit(next, via_move(layer), price as Cost);
                }
            }
        }
    }
}

impl Maze for GridView<'_> {
    type Cost = Cost;

    fn node_count(&self) -> usize {
        self.lattice.node_count()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        self.moves(node, arrival, |next, step, _| {
            let is_diagonal = step < FIRST_VIA_MOVE && step % 2 == 1;
            visit(next, step, if is_diagonal { DIAGONAL_STEP } else { STEP });
        });
    }

    fn distance(&self, node: Node) -> Cost {
        self.estimate(node)
    }

    fn step_range(&self) -> [Cost; 2] {
        [STEP, DIAGONAL_STEP]
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        if let Some(direction) = arrival.checked_sub(FIRST_JUMP_MOVE) {
            return self
                .wires
                .jump(node, opposite(direction).into())
                .unwrap_or(node);
        }
        match via_origin(arrival) {
            Some(layer) => self
                .lattice
                .node(node as usize % self.lattice.cell_count(), layer),
            None => node.wrapping_add_signed(-self.offsets[usize::from(arrival)]),
        }
    }
}

impl Priced for GridView<'_> {
    #[inline(always)]
    fn edges(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, Cost)) {
        self.moves(node, arrival, visit);
    }

    #[inline(always)]
    fn estimate(&self, node: Node) -> Cost {
        self.aims.estimate(self.lattice.place(node))
    }
}
