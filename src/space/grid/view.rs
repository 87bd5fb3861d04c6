//! The grid as one net sees it in one search.

use std::cell::Cell;

use super::guide::Guide;
use super::lattice::{Lattice, TILE_NODES, is_inside_tile, step_inside_tile};
use super::lookahead::Lookahead;
use super::occupancy::{Mark, NetKey, NodeState, OccupancyMap};
use super::prices::{DIAGONAL_STEP, Prices};
use super::surcharges::Surcharges;
use super::vias::{ViaMap, Vias};
use super::widths::NarrowMap;
use crate::design::{LayerId, LayerSet};
use crate::geometry::Direction;
use crate::search::{Cost, Maze, Move, Node, Priced, opposite};
use crate::space::moves::{FIRST_VIA_MOVE, via_move, via_origin};
use crate::space::units::{MAX_COST, ONE, STEP};

/// A jump is encoded as this plus the index of its direction.
const FIRST_JUMP_MOVE: Move = 128;
/// A price that was multiplied by two factors in sixteenths is divided by this.
const ONE_SQUARED: u64 = (ONE * ONE) as u64;

#[derive(Clone)]
pub(crate) struct GridView<'a> {
    pub lattice: &'a Lattice,
    pub key: NetKey,
    /// The layers on which wires may run.
    pub layers: LayerSet,
    pub wires: OccupancyMap<'a>,
    /// The widest first.
    pub narrow: &'a [NarrowMap<'a>],
    pub vias: &'a Vias<'a>,
    /// The surcharges for past conflicts. Those of vias are on the lattice's via layer.
    pub history: &'a Surcharges,
    /// Whether the pitch is so large that two diagonal wires can cross between free nodes.
    pub is_coarse: bool,
    /// Whether some regions have rules of their own.
    pub has_regions: bool,
    /// The first and last column, and the first and last row, that the search may expand.
    pub window: [i32; 4],
    /// Set when the search reaches the window's border.
    pub has_met_border: Cell<bool>,
    pub prices: Prices,
    pub lookahead: Lookahead,
    pub guide: Option<&'a Guide<'a>>,
}

/// Wires.
impl<'a> GridView<'a> {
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
        let base = match state.has(Mark::Margin) {
            true => ONE * self.prices.margin_factor,
            false => ONE + Cost::from(state.has(Mark::Pour)) * self.prices.pour_cut,
        };
        if is_occupied {
            Some(base + self.prices.present_cost?)
        } else {
            Some(base)
        }
    }

    /// The narrow wires that may lie at `node`, each with its index.
    pub(super) fn narrow_maps_at(
        &self,
        node: Node,
    ) -> impl Iterator<Item = (usize, &NarrowMap<'a>)> {
        let point = self.lattice.point(node);
        let all = self.narrow.iter().enumerate();
        all.filter(move |(_, narrow)| narrow.allows(node, point, self.has_regions))
    }

    /// Whether the fixed obstacles let a narrow wire use `node`.
    pub fn admits_narrow(&self, node: Node) -> bool {
        self.narrow_maps_at(node)
            .any(|(_, narrow)| narrow.map.admits(node, self.key))
    }

    /// The factor for a step, and the index of its narrow wire if it needs one. This is the slow,
    /// general form, for coarse grids and for where a full wire is not free.
    #[inline(never)]
    fn step(&self, [node, next]: [Node; 2], direction: usize) -> Option<(Cost, Option<usize>)> {
        let on = |map: OccupancyMap, checks_start: bool| {
            let (from, to) = (map.at(node), map.at(next));
            if from.is_edge_blocked(direction) || checks_start && !from.admits(self.key) {
                return None;
            }
            let is_occupied = to.is_occupied(self.key)
                || checks_start && from.is_occupied(self.key)
                || self.is_coarse && self.crosses_diagonal(map, node, direction);
            self.factor(to, is_occupied)
        };
        // The path may have come to `node` on a narrow wire.
        let mut best = on(self.wires, !self.narrow.is_empty()).map(|factor| (factor, None));
        for (index, narrow) in self.narrow.iter().enumerate() {
            if best.is_some_and(|(factor, _)| factor <= ONE + narrow.surcharge) {
                break;
            }
            let is_allowed = |node| narrow.allows(node, self.lattice.point(node), self.has_regions);
            if is_allowed(node) && is_allowed(next) {
                let checks_start = index + 1 < self.narrow.len();
                let factor = on(narrow.map, checks_start).map(|factor| factor + narrow.surcharge);
                best = best
                    .into_iter()
                    .chain(factor.map(|factor| (factor, Some(index))))
                    .min();
            }
        }
        best
    }

    /// Where a jump lands, and its price. `step` is the price of one step between free nodes.
    #[cold]
    fn jump(&self, node: Node, arrival: Move, way: Direction, step: Cost) -> Option<(Node, Cost)> {
        let far = self.wires.jump(node, way)?.to;
        let (mut over, mut price) = (node, self.turn_price(arrival, way) + self.prices.turns[1]);
        while over != far {
            over = self.lattice.step(over, way.index());
            let state = self.wires.at(over);
            let factor = self.surcharged(state, state.is_occupied(self.key))?;
            price += with_history(step * factor, self.history.at(over));
        }
        Some((far, price))
    }

    fn crosses_diagonal(&self, map: OccupancyMap, node: Node, direction: usize) -> bool {
        let flank = |turn: usize| map.at(self.lattice.step(node, (direction + turn) % 8));
        direction % 2 == 1 && flank(1).is_occupied(self.key) && flank(7).is_occupied(self.key)
    }

    /// The index of the narrow wire on which the search took the step from `node`, if it took one.
    pub fn narrow_wire(&self, node: Node, direction: Direction) -> Option<usize> {
        let next = self.lattice.step(node, direction.index());
        self.step([node, next], direction.index())?.1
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
        if column < left
            || column > right
            || row < bottom
            || row > top
            || self
                .guide
                .is_some_and(|guide| guide.station(column, row).is_none())
        {
            self.has_met_border.set(true);
            return;
        }
        if layer == self.lattice.via_layer() {
            return self.landings(node, self.layers, self.prices.via / 2, visit);
        }
        let steps = &self.prices.steps[layer.index()];
        let (tile, history) = (self.wires.tile(node), self.history.tile(node));
        let (here, is_inside) = (tile.at(node), is_inside_tile(node));
        let has_narrow = !self.narrow.is_empty();
        let is_plain = !self.is_coarse
            && (!has_narrow || here.admits(self.key) && !here.is_occupied(self.key));
        // Visits one step, and says whether it has no surcharge. A closure would not be inlined.
        macro_rules! walk {
            ($direction:expr, $turn:expr) => {{
                let direction = $direction % 8;
                let (next, there, past) = if is_inside {
                    let next = step_inside_tile(node, direction);
                    (next, tile.at(next), history[next as usize % TILE_NODES])
                } else {
                    let next = self.lattice.step(node, direction);
                    (next, self.wires.at(next), self.history.at(next))
                };
                let mut factor = match here.is_edge_blocked(direction) {
                    true => None,
                    false => self.factor(there, there.is_occupied(self.key)),
                };
                if !is_plain || has_narrow && factor != Some(ONE) {
                    factor = self.step([node, next], direction).map(|(factor, _)| factor);
                }
                if let Some(factor) = factor {
                    let price = with_history(steps[direction] * factor, past);
                    visit(next, direction as Move, price + $turn);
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

        if here.has(Mark::Jump) {
            for direction in (0..8).step_by(2) {
                let way = Direction::new(direction);
                if let Some((far, price)) = self.jump(node, arrival, way, steps[direction]) {
                    visit(far, FIRST_JUMP_MOVE + direction as Move, price);
                }
            }
        }
        self.via_moves(node, layer, visit);
    }
}

/// Vias.
impl GridView<'_> {
    #[inline(always)]
    #[expect(
        clippy::redundant_closure,
        reason = "the closure is what forces inlining"
    )]
    fn via_moves(&self, node: Node, layer: LayerId, mut visit: impl FnMut(Node, Move, Cost)) {
        let mut unreached = self.layers.without(LayerSet::only(layer));
        for via in &self.vias.maps {
            if !via.layers.contains(layer) || !via.layers.meets(unreached) {
                continue;
            }
            let Some(price) = self.via_price(via, node, self.prices.via) else {
                continue;
            };
            if self.vias.are_nodes && self.layers.without(via.layers).is_empty() {
                let next = self.lattice.on_layer(node, self.lattice.via_layer());
                visit(next, via_move(layer), price - self.prices.via / 2);
            } else {
                self.landings(
                    node,
                    via.layers.and(unreached),
                    price,
                    #[inline(always)]
                    |next, step, price| visit(next, step, price),
                );
            }
            // No later via is cheaper than one that is free.
            if price == self.prices.via + via.surcharge {
                unreached = unreached.without(via.layers);
            }
        }
    }

    /// Visits the nodes on `layers` at which a wire can leave a via at `node`.
    #[inline(always)]
    fn landings(
        &self,
        node: Node,
        layers: LayerSet,
        price: Cost,
        mut visit: impl FnMut(Node, Move, Cost),
    ) {
        let step = via_move(self.lattice.locate(node).0);
        for layer in layers.iter() {
            let next = self.lattice.on_layer(node, layer);
            if self.wires.at(next).admits(self.key) || self.admits_narrow(next) {
                visit(next, step, price);
            }
        }
    }

    /// The price of `via` at the position of `node`, if the preferred via costs `base` where it is free.
    #[inline(always)]
    fn via_price(&self, via: &ViaMap, node: Node, base: Cost) -> Option<Cost> {
        let state = via.map.at(self.lattice.cell_of(node));
        let factor = self.factor(state, state.is_occupied(self.key))?;
        let is_taken = |&(at, reach)| self.lattice.point(node).distance(at) < reach as f64;
        if !self.vias.taken.is_empty() && self.vias.taken.iter().any(is_taken) {
            return None;
        }
        let past = self
            .history
            .at(self.lattice.on_layer(node, self.lattice.via_layer()));
        let price = (u64::from(self.prices.via_overlap) * u64::from(factor - ONE)
            + u64::from(base + via.surcharge) * u64::from(ONE))
            * u64::from(ONE + Cost::from(past));
        Some((price / ONE_SQUARED).min(MAX_COST.into()) as Cost)
    }

    /// The price and the index of the cheapest via that joins `layers` at the position of `node`, if
    /// the preferred via costs `base` where it is free.
    pub fn cheapest_via(&self, node: Node, layers: LayerSet, base: Cost) -> Option<(Cost, usize)> {
        let all = self.vias.maps.iter().enumerate();
        let joining = all.filter(|(_, via)| layers.without(via.layers).is_empty());
        joining
            .filter_map(|(index, via)| Some((self.via_price(via, node, base)?, index)))
            .min()
    }
}

/// Both arguments are in sixteenths.
#[inline(always)]
fn with_history(price: Cost, past: u8) -> Cost {
    (u64::from(price) * u64::from(ONE + Cost::from(past)) / ONE_SQUARED) as Cost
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
            let jump = self
                .wires
                .jump(node, Direction::new(opposite(direction).into()));
            return jump.map_or(node, |jump| jump.to);
        }
        match via_origin(arrival) {
            Some(layer) => self.lattice.on_layer(node, layer),
            None => self.lattice.step(node, opposite(arrival).into()),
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
        let place = self.lattice.locate(node);
        if let Some(guide) = self.guide
            && let Some(estimate) = guide.estimate(place)
        {
            return estimate;
        }
        self.lookahead.estimate(place)
    }
}
