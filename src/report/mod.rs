//! Reports for scripts and for people. Knows nothing of how routing works.

mod comparison;
mod info;
mod json;
mod page;
mod searches;

pub use info::Info;
pub use json::verdict_json;
pub use searches::PathComparison;
