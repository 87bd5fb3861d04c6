//! The per-node state of searches, which is reused from one query to the next.

mod bit_rows;
mod labels;
mod marks;
mod workspace;

pub(crate) use bit_rows::{BitRows, Cell};
pub(crate) use labels::Labels;
pub(super) use marks::Marking;
pub(crate) use workspace::Workspace;
