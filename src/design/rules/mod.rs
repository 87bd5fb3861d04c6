//! The one place that says which width, via and clearance apply. The router, the fill and the check
//! all ask here, so they cannot disagree.

mod resolver;
mod spacing;
mod violation;

pub(crate) use resolver::{NECK_FLOOR, NECK_REACH, RuleResolver};
pub use violation::ViolationKind;
