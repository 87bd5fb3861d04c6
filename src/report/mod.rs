//! Reports for scripts and for people. Knows nothing of how routing works.

mod comparison;
mod info;
mod json;
mod options;
mod page;
mod review;
mod searches;

pub use info::Info;
pub use json::{route_json, verdict_json};
pub use review::route_html;
pub use searches::PathComparison;
