//! What copper pours change for the router: a wire can end on one, and one can make a wire needless.

mod ports;
mod prune;

pub(super) use ports::add_ports;
pub(super) use prune::prune;
