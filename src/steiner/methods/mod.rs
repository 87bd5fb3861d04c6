//! One file a method. Each takes a network on which its terminals are distinct and connected.

mod exact;
mod forest;
mod grow;
mod join;
mod refine;
mod spanning;
mod torricelli;
mod windows;

pub(crate) use exact::MAX_EXACT_TERMINALS;
pub(super) use exact::admit;
pub use join::Steiner;
pub(super) use join::join;
pub(super) use spanning::spanning_tree;
pub(super) use windows::Effort;
