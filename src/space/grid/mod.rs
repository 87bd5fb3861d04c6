//! The full grid: a node at every multiple of one pitch, on every layer.

mod aims;
mod field;
mod lattice;
mod view;
mod window;

pub(crate) use aims::Aims;
pub(crate) use field::{Field, Tenant};
pub(crate) use lattice::Lattice;
pub(crate) use view::{GridView, Necks, Prices};
