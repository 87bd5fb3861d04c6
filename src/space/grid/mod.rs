//! The full grid: a node at every multiple of one pitch, on every layer. It is stored in square
//! tiles, and only where searches go.

mod bitmap;
mod guide;
mod lattice;
mod lookahead;
mod occupancy;
mod prices;
mod raster;
mod surcharges;
mod vias;
mod view;
mod widths;

pub(crate) use bitmap::Passable;
pub(crate) use guide::Guide;
pub(crate) use lattice::{Lattice, TILE_NODES, TILE_SIDE, tile_of};
pub(crate) use lookahead::Lookahead;
pub(crate) use occupancy::{Jump, Mark, NetKey, OccupancyMap, Tile, TileSource};
pub(crate) use prices::Prices;
pub(crate) use raster::Raster;
pub(crate) use surcharges::Surcharges;
pub(crate) use vias::{ViaMap, Vias};
pub(crate) use view::GridView;
pub(crate) use widths::{NarrowMap, Zone};
