//! The grid as one net sees it in one search.

use std::cell::Cell;

use super::lattice::Lattice;
use super::lookahead::Lookahead;
use super::occupancy::{NetKey, NodeState, OccupancyMap};
use super::prices::{DIAGONAL_STEP, Prices};
use crate::design::LayerSet;
use crate::geometry::Direction;
use crate::search::{Cost, Maze, Move, Node, Priced, opposite};
use crate::space::moves::{FIRST_VIA_MOVE, via_move, via_origin};
use crate::space::units::{MAX_COST, ONE, STEP};

/// A jump is encoded as this plus the index of its direction.
const FIRST_JUMP_MOVE: Move = 128;
/// A price that was multiplied by two factors in sixteenths is divided by this.
const ONE_SQUARED: u64 = (ONE * ONE) as u64;

/// Where a wire may be narrow, and the occupancy map for that width.
#[derive(Clone, Copy)]
pub(crate) struct Necks<'a> {
    pub map: &'a OccupancyMap,
    /// For each cell, whether a neck may lie there.
    pub zone: &'a [bool],
}

#[derive(Clone)]
pub(crate) struct GridView<'a> {
    pub lattice: &'a Lattice,
    pub offsets: [i32; 8],
    pub key: NetKey,
    pub wires: &'a OccupancyMap,
    pub necks: Option<Necks<'a>>,
    /// The via's occupancy map, which has one layer, and the layers that the via joins.
    pub vias: Option<(&'a OccupancyMap, LayerSet)>,
    /// For each node, and then for a via at each cell: the surcharge in sixteenths for past conflicts.
    pub history: &'a [u8],
    /// Whether the pitch is so large that two diagonal wires can cross between free nodes.
    pub is_coarse: bool,
    /// The first and last column, and the first and last row, that the search may expand.
    pub window: [i32; 4],
    /// Set when the search reaches the window's border.
    pub has_met_border: Cell<bool>,
    pub prices: Prices,
    pub lookahead: Lookahead,
}

impl GridView<'_> {
    /// The factor, in sixteenths, on the price of copper at a node. `None` if the node is barred.
    #[inline(always)]
    pub(super) fn factor(&self, state: NodeState, is_occupied: bool) -> Option<Cost> {
        if !state.admits(self.key) {
            return None;
        }
        self.surcharged(state, is_occupied)
    }

    /// The same, for a node that is known not to be blocked.
    #[inline(always)]
    fn surcharged(&self, state: NodeState, is_occupied: bool) -> Option<Cost> {
        let base = if state.is_in_margin() {
            ONE * self.prices.margin_factor
        } else {
            ONE
        };
        if is_occupied {
            Some(base + self.prices.present_cost?)
        } else {
            Some(base)
        }
    }

    /// The factor for a step from `node`, and whether the step is narrow. This is the slow, general
    /// form, for coarse grids and for cells near pads.
    #[inline(never)]
    fn step(&self, node: Node, cell: usize, direction: usize) -> Option<(Cost, bool)> {
        let next = node.wrapping_add_signed(self.offsets[direction]);
        let on = |map: &OccupancyMap, check_start: bool| {
            let (from, to) = (map.at(node), map.at(next));
            if from.is_edge_blocked(direction) || check_start && !from.admits(self.key) {
                return None;
            }
            let is_occupied = to.is_occupied(self.key)
                || check_start && from.is_occupied(self.key)
                || self.is_coarse && self.crosses_diagonal(map, node, direction);
            self.factor(to, is_occupied)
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
        let necked =
            on(necks.map, false).map(|factor| (factor + ONE * (self.prices.neck_factor - 1), true));
        full.into_iter().chain(necked).min()
    }

    /// Where a jump lands, and its price. `step` is the price of one step between free nodes.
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
            let state = self.wires.at(over);
            let factor = self.surcharged(state, state.is_occupied(self.key))?;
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
    fn history_factor(&self, index: usize) -> u64 {
        u64::from(ONE) + u64::from(self.history[index])
    }

    fn crosses_diagonal(&self, map: &OccupancyMap, node: Node, direction: usize) -> bool {
        let flank =
            |turn: usize| map.at(node.wrapping_add_signed(self.offsets[(direction + turn) % 8]));
        direction % 2 == 1 && flank(1).is_occupied(self.key) && flank(7).is_occupied(self.key)
    }

    /// Whether the search took the step from `node` as a neck.
    pub fn is_necked(&self, node: Node, direction: Direction) -> bool {
        let (_, column, row) = self.lattice.locate(node);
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
            _ => self.prices.turns[3],
        }
    }

    /// The price of joining two paths that enter one node by these moves. `None` for an acute corner.
    pub fn joint_price(&self, first: Move, second: Move) -> Option<Cost> {
        if second >= FIRST_VIA_MOVE {
            return Some(0);
        }
        let price = self.turn_price(first, Direction::new(second.into()).reversed());
        (price <= self.prices.turns[2]).then_some(price)
    }

    /// Visits each node that the search can go on to, with the move and its price.
    #[inline(always)]
    fn moves(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let (layer, column, row) = self.lattice.locate(node);
        let [left, right, bottom, top] = self.window;
        if column < left || column > right || row < bottom || row > top {
            self.has_met_border.set(true);
            return;
        }
        let cell = self.lattice.cell(column, row);
        let steps = &self.prices.steps[layer.index()];
        let is_plain = !self.is_coarse && !self.necks.is_some_and(|necks| necks.zone[cell]);
        let here = self.wires.at(node);
        // Visits one step, and says whether it has no surcharge. A closure would not be inlined.
        macro_rules! walk {
            ($direction:expr, $turn:expr) => {{
                let direction = $direction % 8;
                let next = node.wrapping_add_signed(self.offsets[direction]);
                let factor = if !is_plain {
                    self.step(node, cell, direction).map(|(factor, _)| factor)
                } else if here.is_edge_blocked(direction) {
                    None
                } else {
                    let there = self.wires.at(next);
                    self.factor(there, there.is_occupied(self.key))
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
        let [_, half_turn, right_angle, _] = self.prices.turns;
        let ahead = usize::from(arrival);
        if arrival >= FIRST_VIA_MOVE {
            let stride = if self.prices.has_diagonals { 1 } else { 2 };
            for direction in (0..8).step_by(stride) {
                let _ = walk!(direction, 0);
            }
        } else {
            // A right angle is tried only if the 45° turn is not free. Two of those do as well.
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
        let Some((map, layers)) = self.vias.filter(|(_, layers)| layers.contains(layer)) else {
            return;
        };
        let state = map.at(cell as Node);
        if let Some(factor) = self.factor(state, state.is_occupied(self.key)) {
            let history = self.history_factor(self.lattice.node_count() + cell);
            let price = (u64::from(self.prices.via_overlap) * u64::from(factor - ONE)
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
            Some(layer) => self.lattice.node(self.lattice.cell_of(node), layer),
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
        self.lookahead.estimate(self.lattice.locate(node))
    }
}
