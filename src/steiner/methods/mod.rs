//! The Steiner tree methods, one to a file. Each takes a network in which the terminals are
//! distinct and connected.

mod exact;
mod forest;
mod grow;
mod join;
mod refine;
mod spanning;
mod torricelli;
mod windows;

pub(crate) use exact::MAX_EXACT_TERMINALS;
pub(super) use exact::check_exact_size;
pub use join::Steiner;
pub(super) use join::join;
pub(super) use spanning::{TreePath, spanning_tree};
pub(super) use windows::Effort;
