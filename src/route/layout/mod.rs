//! All copper as it lies now, in exact geometry, and the conflicts between nets.
//!
//! The layout has the last word on what is legal. Grids and graphs only guide the searches, so they
//! may approximate, and can be replaced in the middle of a run.

mod angles;
mod bins;
mod drc;
mod export;
mod store;

pub(crate) use angles::meets_too_sharply;
pub(crate) use drc::{Drc, body_of};
pub(crate) use export::{net_wiring, routed_design, wiring_of, with_wiring};
pub(crate) use store::{Change, Layout, Obstacles};
