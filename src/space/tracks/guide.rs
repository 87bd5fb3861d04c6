//! The nodes within a net's route guide.

use super::lattice::Tracks;
use super::layer::{TILE_BITS, TILE_NODES};
use crate::design::LayerId;
use crate::geometry::Rect;
use crate::search::Node;

/// A tile has a bit for each square of nodes whose side is two to this power.
const SQUARE_BITS: u32 = TILE_BITS / 2;

/// A set of nodes, which is rounded outwards to squares of a few.
#[derive(Default)]
pub(crate) struct GuideMask {
    tiles: Vec<u16>,
    /// The tiles that are not empty.
    used: Vec<u32>,
}

#[inline(always)]
fn bit(node: Node) -> u16 {
    let square = |index: Node| (index >> SQUARE_BITS) % (1 << SQUARE_BITS);
    1 << (square(node >> TILE_BITS) << SQUARE_BITS | square(node))
}

impl GuideMask {
    /// Makes it the nodes in `areas`.
    pub fn set(&mut self, tracks: &Tracks, areas: impl Iterator<Item = (LayerId, Rect)>) {
        self.used
            .drain(..)
            .for_each(|tile| self.tiles[tile as usize] = 0);
        self.tiles.resize(tracks.node_count() / TILE_NODES, 0);
        for (layer, area) in areas {
            let (layer, Rect { min, max }) =
                (tracks.layer(layer), tracks.layer(layer).oriented(area));
            let squares = |marks: std::ops::Range<usize>| {
                (marks.start >> SQUARE_BITS << SQUARE_BITS..marks.end).step_by(1 << SQUARE_BITS)
            };
            let stops = squares(layer.stops.within(min.x, max.x));
            for track in squares(layer.tracks.within(min.y, max.y)) {
                for node in stops.clone().map(|stop| layer.node(track, stop)) {
                    let tile = &mut self.tiles[node as usize / TILE_NODES];
                    self.used
                        .extend((*tile == 0).then_some(node / TILE_NODES as u32));
                    *tile |= bit(node);
                }
            }
        }
    }

    #[inline(always)]
    pub fn contains(&self, node: Node) -> bool {
        self.tiles[node as usize / TILE_NODES] & bit(node) != 0
    }
}
