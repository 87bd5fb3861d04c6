//! A chip as the router sees it.
//!
//! All metal is rectangles, and wires run on the process's tracks. [`pin_access`] joins the pins to the
//! tracks, and [`patches`] mends each finished net. By default the [`global`] and [`detailed`] routers do the rest. For
//! other methods, and for what it leaves open, [`track_router`] serves the core that boards use too.

mod detailed;
mod die;
mod global;
mod metal;
mod patches;
mod patterns;
mod pin_access;
mod ports;
mod stub;
mod technology;
mod track_router;

pub(crate) use detailed::DetailedRouter;
pub(crate) use technology::Chip;
