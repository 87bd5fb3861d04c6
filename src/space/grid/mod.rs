//! The full grid: a node at every multiple of one pitch, on every layer.

mod aims;
mod field;
mod lattice;
mod view;
mod window;

pub(crate) use aims::Lookahead;
pub(crate) use field::{NetKey, OccupancyMap};
pub(crate) use lattice::Lattice;
pub(crate) use view::{GridView, Necks, Prices};
