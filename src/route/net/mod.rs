//! The net router, which joins the terminals of one net by one path after another.
//!
//! It only reads the layout, and returns a new tree that its caller keeps or drops. Searches do not
//! see the net's own old copper, so nothing has to be removed before its replacement exists.

mod concessions;
mod forest;
mod params;
mod path_search;
mod reachability;
mod repair;
mod router;
mod targets;

pub(crate) use concessions::Concessions;
pub(crate) use params::NetParams;
pub(crate) use reachability::Reachability;
pub(crate) use repair::Repair;
pub(crate) use router::{NetResult, NetRouter};
