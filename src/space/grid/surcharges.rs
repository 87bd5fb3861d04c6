//! A surcharge for each node, stored only in the tiles that have any.

use std::sync::Arc;

use super::lattice::{Lattice, TILE_NODES, tile_of};
use crate::geometry::Point;
use crate::search::Node;

/// Surcharges in sixteenths. A copy shares its tiles until one of the two changes them.
#[derive(Clone)]
pub(crate) struct Surcharges(Vec<Option<Arc<[u8; TILE_NODES]>>>);

impl Surcharges {
    pub fn new(lattice: &Lattice) -> Self {
        Self(vec![None; lattice.node_count() / TILE_NODES])
    }

    /// Those of the tile that has `node`.
    #[inline(always)]
    pub(super) fn tile(&self, node: Node) -> &[u8; TILE_NODES] {
        self.0[tile_of(node)].as_deref().unwrap_or(&[0; TILE_NODES])
    }

    #[inline(always)]
    pub fn at(&self, node: Node) -> u8 {
        self.tile(node)[node as usize % TILE_NODES]
    }

    /// The same surcharges on the lattice `fine`, whose pitch is that of their own lattice or half of it.
    pub fn refined(&self, own: &Lattice, fine: &Lattice) -> Self {
        let mut refined = Self::new(fine);
        let tiles = self
            .0
            .iter()
            .enumerate()
            .filter_map(|(index, tile)| Some((index, tile.as_deref()?)));
        for (node, &amount) in tiles
            .flat_map(|(index, tile)| (index * TILE_NODES..).zip(tile))
            .filter(|node| *node.1 > 0)
        {
            let (layer, corner) = (own.locate(node as Node).0, own.point(node as Node));
            let steps = || 0..own.pitch / fine.pitch;
            let points =
                steps().flat_map(|x| steps().map(move |y| corner + Point::new(x, y) * fine.pitch));
            points
                .filter_map(|point| fine.node_at(point, layer))
                .for_each(|node| refined.add(node, amount));
        }
        refined
    }

    pub fn add(&mut self, node: Node, amount: u8) {
        let tile = self.0[tile_of(node)].get_or_insert_with(|| Arc::new([0; TILE_NODES]));
        let surcharge = &mut Arc::make_mut(tile)[node as usize % TILE_NODES];
        *surcharge = surcharge.saturating_add(amount);
    }
}
