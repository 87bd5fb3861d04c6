//! The grid as one net sees it in one search.

use std::cell::Cell as Flag;

use super::field::Cell;
use super::{Field, Lattice, Tenant};
use crate::design::{LayerId, LayerSet};
use crate::geometry::{Axis, Direction, Rect};
use crate::search::{Cost, Maze, Move, Node, Priced};
use crate::space::{FIRST_VIA_MOVE, MARGIN_FACTOR, NECK_FACTOR, via_move, via_origin};

/// The price of one straight step over free ground.
pub(crate) const STEP: Cost = 16;
const DIAGONAL_STEP: Cost = 23;

pub(crate) struct Prices {
    /// For each layer, of a step in each direction.
    pub steps: Vec<[Cost; 8]>,
    /// Of turning by 0°, 45° and 90°.
    pub turns: [Cost; 3],
    pub via: Cost,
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
    pub field: &'a Field,
    /// For each cell.
    pub zone: &'a [bool],
}

/// The four boxes that the estimate leads to, stored by side so that they are measured at once.
#[derive(Default)]
pub(crate) struct Aims {
    sides: [[i32; 4]; 4],
    /// For each layer, what a via to each box costs.
    vias: Vec<[i32; 4]>,
    /// In sixteenths. Zero gives Dijkstra's search; above 16 it trades length for speed.
    weight: i32,
    /// What a diagonal step costs less than two straight ones.
    shortcut: i32,
}

impl Aims {
    pub fn new(
        lattice: &Lattice,
        targets: &[(Rect, LayerSet)],
        prices: &Prices,
        weight: Cost,
    ) -> Self {
        let targets: [_; 4] = std::array::from_fn(|i| targets[i % targets.len()]);
        let boxes = targets.map(|(area, _)| lattice.cover(area));
        let via = |layer| {
            targets.map(|(_, layers)| {
                if layers.contains(layer) {
                    0
                } else {
                    prices.via as i32
                }
            })
        };
        Self {
            sides: std::array::from_fn(|side| boxes.map(|sides| sides[side])),
            vias: (0..lattice.layers).map(LayerId::new).map(via).collect(),
            weight: weight as i32,
            shortcut: if prices.has_diagonals {
                (2 * STEP - DIAGONAL_STEP) as i32
            } else {
                0
            },
        }
    }
}

pub(crate) struct GridView<'a> {
    pub lattice: &'a Lattice,
    pub offsets: [i32; 8],
    pub tenant: Tenant,
    pub wires: &'a Field,
    pub necks: Option<Necks<'a>>,
    /// The field, which has one layer, and the layers that a via joins.
    pub vias: Option<(&'a Field, LayerSet)>,
    /// For each node, and then for a via at each cell: the surcharge in sixteenths for past conflicts.
    pub history: &'a [u8],
    /// Whether two diagonal wires can cross with no node of one in reach of the other.
    pub is_coarse: bool,
    /// As [`Lattice::cover`] gives it.
    pub window: [i32; 4],
    /// Set when the search reaches the window's border.
    pub is_confined: Flag<bool>,
    pub prices: Prices,
    pub aims: Aims,
}

impl GridView<'_> {
    /// The factor, in sixteenths, for copper on `cell`.
    #[inline(always)]
    fn factor(&self, cell: Cell, is_taken: bool) -> Option<Cost> {
        if !cell.admits(self.tenant) {
            return None;
        }
        let ground = if cell.is_in_margin() {
            16 * MARGIN_FACTOR
        } else {
            16
        };
        if is_taken {
            Some(ground + self.prices.overlap?)
        } else {
            Some(ground)
        }
    }

    /// The factor for a step from `node`, and whether the step is necked.
    #[inline(always)]
    fn step(&self, node: Node, cell: usize, direction: usize) -> Option<(Cost, bool)> {
        let next = node.wrapping_add_signed(self.offsets[direction]);
        let on = |field: &Field, check_start: bool| {
            let (from, to) = (field.at(node), field.at(next));
            if from.is_cut(direction) || check_start && !from.admits(self.tenant) {
                return None;
            }
            let is_taken = to.is_taken(self.tenant)
                || check_start && from.is_taken(self.tenant)
                || self.is_coarse && self.crosses_diagonal(field, node, direction);
            self.factor(to, is_taken)
        };
        let Some(necks) = self.necks.filter(|necks| necks.zone[cell]) else {
            return Some((on(self.wires, false)?, false));
        };
        let full = on(self.wires, true).map(|factor| (factor, false));
        if full == Some((16, false))
            || !necks.zone[cell.wrapping_add_signed(self.offsets[direction] as isize)]
        {
            return full;
        }
        let necked = on(necks.field, false).map(|factor| (factor + 16 * (NECK_FACTOR - 1), true));
        full.into_iter().chain(necked).min()
    }

    fn crosses_diagonal(&self, field: &Field, node: Node, direction: usize) -> bool {
        let flank =
            |turn: usize| field.at(node.wrapping_add_signed(self.offsets[(direction + turn) % 8]));
        direction % 2 == 1 && flank(1).is_taken(self.tenant) && flank(7).is_taken(self.tenant)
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
            _ => 3 * self.prices.turns[2],
        }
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
        let mut walk = |direction: usize, turn: Cost| {
            if let Some((factor, _)) = self.step(node, cell, direction) {
                let next = node.wrapping_add_signed(self.offsets[direction]);
                let history = 16 + Cost::from(self.history[next as usize]);
                visit(
                    next,
                    direction as Move,
                    ((steps[direction] * factor * history) >> 8) + turn,
                );
            }
        };
        let [_, half_turn, right_angle] = self.prices.turns;
        let ahead = usize::from(arrival);
        if arrival >= FIRST_VIA_MOVE {
            let stride = if self.prices.has_diagonals { 1 } else { 2 };
            (0..8)
                .step_by(stride)
                .for_each(|direction| walk(direction, 0));
        } else {
            walk((ahead + 2) % 8, right_angle);
            walk((ahead + 6) % 8, right_angle);
            if self.prices.has_diagonals {
                walk((ahead + 1) % 8, half_turn);
                walk((ahead + 7) % 8, half_turn);
            }
            walk(ahead, 0);
        }
        let Some((field, layers)) = self.vias.filter(|(_, layers)| layers.contains(layer)) else {
            return;
        };
        let site = field.at(cell as Node);
        if let Some(factor) = self.factor(site, site.is_taken(self.tenant)) {
            let history = 16 + u64::from(self.history[self.lattice.node_count() + cell]);
            // A via in the way is about as bad as a wire half its price in length.
            let price = (u64::from(self.prices.via + 4 * STEP) * u64::from(factor - 16) / 2
                + u64::from(self.prices.via) * 16)
                * history;
            for other in layers.iter().filter(|&other| other != layer) {
                let next = self.lattice.node(cell, other);
                if self.necks.is_some_and(|necks| necks.zone[cell])
                    || self.wires.admits(next, self.tenant)
                {
                    visit(next, via_move(layer), (price >> 8).min(1 << 28) as Cost);
                }
            }
        }
    }
}

impl Maze for GridView<'_> {
    fn node_count(&self) -> usize {
        self.lattice.node_count()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move)) {
        self.moves(node, arrival, |next, step, _| visit(next, step));
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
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
        let (layer, column, row) = self.lattice.place(node);
        let Aims {
            sides: [left, right, bottom, top],
            vias,
            weight,
            shortcut,
        } = &self.aims;
        let vias = &vias[layer.index()];
        let to_each: [i32; 4] = std::array::from_fn(|i| {
            let dx = (left[i] - column).max(column - right[i]).max(0);
            let dy = (bottom[i] - row).max(row - top[i]).max(0);
            (dx + dy) * STEP as i32 - dx.min(dy) * shortcut + vias[i]
        });
        let nearest = to_each[0].min(to_each[1]).min(to_each[2].min(to_each[3]));
        ((i64::from(nearest) * i64::from(*weight)) >> 4) as Cost
    }
}
