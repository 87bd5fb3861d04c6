//! The coarse grid as one search sees it.

use super::grid::{CoarseGrid, ONE_LINE};
use crate::design::{LayerId, LayerSet};
use crate::geometry::Direction;
use crate::search::{Cost, Maze, Move, Node, Priced, opposite};
use crate::space::moves::{via_move, via_origin};

/// The prices of a straight step and of a diagonal one between empty cells.
pub(super) const STEPS: [Cost; 2] = [16, 23];

/// Prices, in sixteenths of a cell's width.
pub(crate) struct CoarsePrices {
    /// The usable layers, and the factor on the length of a wire on each layer.
    pub layers: LayerSet,
    pub layer_factors: Vec<Cost>,
    /// `None` if the connection can have no via.
    pub via: Option<Cost>,
    /// The price of getting past one line of another net.
    pub crossing: Cost,
    /// What a cell that is full costs more, as a multiple of an empty one.
    pub full_cell: Cost,
}

pub(super) struct CoarseView<'a> {
    pub grid: &'a CoarseGrid,
    pub prices: &'a CoarsePrices,
    pub goal: usize,
}

impl CoarseView<'_> {
    pub fn node(&self, cell: usize, layer: LayerId) -> Node {
        (layer.index() * self.grid.cell_count() + cell) as Node
    }

    pub fn place(&self, node: Node) -> (usize, LayerId) {
        let cells = self.grid.cell_count();
        (node as usize % cells, LayerId::new(node as usize / cells))
    }

    fn step(&self, node: Node, direction: usize) -> Node {
        let (x, y) = Direction::STEPS[direction];
        node.wrapping_add_signed(x + y * self.grid.columns as i32)
    }

    /// `price`, raised for the room that is `taken`. It rises slowly at first.
    fn crowded(&self, price: Cost, taken: i32) -> Cost {
        let (share, whole) = (taken.clamp(0, 2 * ONE_LINE) as u64, ONE_LINE as u64);
        price + (u64::from(price * self.prices.full_cell) * share.pow(3) / whole.pow(3)) as Cost
    }
}

impl Maze for CoarseView<'_> {
    type Cost = Cost;

    fn node_count(&self) -> usize {
        self.grid.loads.len()
    }

    fn neighbours(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, Cost)) {
        self.edges(node, arrival, visit);
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        match via_origin(arrival) {
            Some(layer) => self.node(self.place(node).0, layer),
            None => self.step(node, opposite(arrival).into()),
        }
    }

    fn distance(&self, node: Node) -> Cost {
        let ((cell, _), columns) = (self.place(node), self.grid.columns);
        let (x, y) = (
            (cell % columns).abs_diff(self.goal % columns),
            (cell / columns).abs_diff(self.goal / columns),
        );
        x.max(y) as Cost * STEPS[0] + x.min(y) as Cost * (STEPS[1] - STEPS[0])
    }
}

impl Priced for CoarseView<'_> {
    fn edges(&self, node: Node, _: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let (Self { grid, prices, .. }, (cell, layer)) = (self, self.place(node));
        let is_inner = |index: usize, count: usize| (1..count - 1).contains(&index);
        if !is_inner(cell % grid.columns, grid.columns) || !is_inner(cell / grid.columns, grid.rows)
        {
            return;
        }
        for direction in 0..Direction::STEPS.len() {
            let next = self.step(node, direction);
            let load = &grid.loads[next as usize];
            let length = STEPS[direction % 2] * prices.layer_factors[layer.index()];
            let crossings =
                load.crossings[direction % 4].max(0) as Cost * prices.crossing / ONE_LINE as Cost;
            visit(
                next,
                direction as Move,
                self.crowded(length, load.taken) + crossings,
            );
        }
        if let Some(via) = prices.via {
            let fullest = prices
                .layers
                .iter()
                .map(|layer| grid.load(cell, layer).taken)
                .max();
            let price = self.crowded(via, fullest.unwrap_or(0));
            for other in prices.layers.iter().filter(|&other| other != layer) {
                visit(self.node(cell, other), via_move(layer), price);
            }
        }
    }

    fn estimate(&self, node: Node) -> Cost {
        // A quarter more finds a corridor that is nearly as good, and much sooner.
        self.distance(node) * 5 / 4
    }
}
