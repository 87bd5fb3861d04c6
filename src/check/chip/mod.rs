//! Checks a chip's wiring against the rules of its process.
//!
//! [`checker`] has the rules between two rectangles. [`merged`], [`cuts`] and [`antenna`] have those on
//! the [`polygons`] that the rectangles of one net form.

mod antenna;
mod checker;
mod cuts;
mod faults;
mod islands;
mod merged;
mod nearby;
mod polygons;
mod report;
mod violation;

pub(crate) use antenna::{AntennaFault, antenna_faults};
pub(crate) use checker::RuleChecker;
pub(crate) use cuts::cut_violations;
pub(crate) use faults::describe;
pub(crate) use islands::{connections, islands};
pub(crate) use merged::{Polygon, polygon_violations};
pub(crate) use polygons::Polygons;
pub(crate) use report::ChipReport;
pub(crate) use violation::Violation;
