//! A chip as the router's core sees it.
//!
//! All metal is rectangles, and wires run on the process's tracks. [`pin_access`] joins the pins to
//! the tracks, [`track_router`] finds the connections, and [`repair`] patches each finished tree.

mod die;
mod metal;
mod pin_access;
mod ports;
mod repair;
mod technology;
mod track_router;

pub(crate) use technology::Chip;
