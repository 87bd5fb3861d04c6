//! The window of a view as a plane of bits, with a blocked border.

use super::GridView;
use crate::design::LayerId;
use crate::search::{BitRows, Cell, Node};

impl GridView<'_> {
    pub fn in_window(&self, node: Node) -> Option<(LayerId, Cell)> {
        let ([left, right, bottom, top], (layer, column, row)) =
            (self.window, self.lattice.place(node));
        let is_inside = (left..=right).contains(&column) && (bottom..=top).contains(&row);
        is_inside.then(|| {
            (
                layer,
                [(column - left + 1) as usize, (row - bottom + 1) as usize],
            )
        })
    }

    pub fn node_in_window(&self, layer: LayerId, [x, y]: Cell) -> Node {
        let [left, _, bottom, _] = self.window;
        self.lattice.node(
            self.lattice
                .cell(left + x as i32 - 1, bottom + y as i32 - 1),
            layer,
        )
    }

    /// The cells between which a wire of full width may step along rows and columns or, if it
    /// `is_lenient`, those that any wire may use.
    pub fn plane(&self, layer: LayerId, is_lenient: bool) -> BitRows {
        let [left, right, bottom, top] = self.window;
        let mut plane = BitRows::new((right - left + 3) as usize, (top - bottom + 3) as usize);
        for (x, y) in (1..plane.height - 1)
            .flat_map(|y| (1..(right - left + 2) as usize).map(move |x| (x, y)))
        {
            let node = self.node_in_window(layer, [x, y]);
            let necks = self.necks.filter(|necks| {
                is_lenient && necks.zone[node as usize % self.lattice.cell_count()]
            });
            let cell = necks.map_or(self.wires, |necks| necks.field).at(node);
            // A plane has no edges, so one end of an edge that is cut stands for it.
            let is_cut = !is_lenient && (cell.is_cut(0) || cell.is_cut(2));
            plane.set(
                x,
                y,
                !is_cut && self.factor(cell, cell.is_taken(self.key)).is_some(),
            );
        }
        plane
    }
}
