//! Every price and every budget of the router.
//!
//! A price is the length of plain wire that is as bad, so a via, a bend and a detour can be added
//! up. A budget counts passes and expanded nodes, never seconds, so that the result is the same on
//! any machine.
//!
//! | module | says |
//! |---|---|
//! | [`model`] | what one net's wires, bends and vias cost; all passes start from this |
//! | [`moves`] | what a search adds for direction and for the board's margin |
//! | [`congestion`] | what a search adds for other nets in the way, now and in the past |
//! | [`shape`] | what the polish adds for ugly corners |
//! | [`budget`] | when each pass gives up |

pub(crate) mod budget;
pub(crate) mod congestion;
pub(crate) mod model;
pub(crate) mod moves;
pub(crate) mod shape;
