//! The window of a view as a bitmap with a blocked border, for the searches that need one.

use super::view::GridView;
use crate::design::LayerId;
use crate::search::{BitRows, Cell, Node};

/// Which cells of a bitmap count as passable.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Passable {
    /// Those that a wire of any allowed width may use.
    ForAnyWire,
    /// Those between which a wire of full width may step along rows and columns.
    AtFullWidth,
}

impl GridView<'_> {
    /// The layer of `node` and its cell in the bitmap, if it is in the window.
    pub fn in_window(&self, node: Node) -> Option<(LayerId, Cell)> {
        let ([left, right, bottom, top], (layer, column, row)) =
            (self.window, self.lattice.locate(node));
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
        self.lattice
            .node(layer, left + x as i32 - 1, bottom + y as i32 - 1)
    }

    pub fn bitmap(&self, layer: LayerId, passable: Passable) -> BitRows {
        let is_for_any_wire = passable == Passable::ForAnyWire;
        let [left, right, bottom, top] = self.window;
        let mut bitmap = BitRows::new((right - left + 3) as usize, (top - bottom + 3) as usize);
        for (x, y) in (1..bitmap.height - 1)
            .flat_map(|y| (1..(right - left + 2) as usize).map(move |x| (x, y)))
        {
            let node = self.node_in_window(layer, [x, y]);
            let narrowest = self.narrow_maps_at(node).last().filter(|_| is_for_any_wire);
            let state = narrowest
                .map_or(self.wires, |(_, narrow)| narrow.map)
                .at(node);
            // A bitmap has no edges, so a blocked edge blocks the cell at its west or south end.
            let has_blocked_edge =
                !is_for_any_wire && (state.is_edge_blocked(0) || state.is_edge_blocked(2));
            bitmap.set(
                x,
                y,
                self.layers.contains(layer)
                    && !has_blocked_edge
                    && self.factor(state, state.is_occupied(self.key)).is_some(),
            );
        }
        bitmap
    }
}
