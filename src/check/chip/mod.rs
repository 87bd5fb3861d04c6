//! Checks a chip's wiring against the rules of its process.

mod checker;
mod faults;
mod islands;
mod nearby;
mod violation;

pub(crate) use checker::RuleChecker;
pub(crate) use faults::{describe, faults};
pub(crate) use islands::{connections, islands};
pub(crate) use violation::Violation;
