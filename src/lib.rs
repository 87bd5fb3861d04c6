//! An autorouter for circuit boards and chips.
//!
//! Read a [`Document`], [`route()`] its [`Design`], and write the result or draw it.
//!
//! ```
//! use netloom::{Document, Options, route};
//!
//! let document = Document::parse("demo.loom", "board 20 10\nnet clock 2,5 18,5\n")?;
//! let routed = route(document.design(), &Options::default())?;
//! assert!(routed.verdict.is_clean());
//! let file = String::from_utf8(document.write(&routed.design))?;
//! assert!(file.ends_with("wire clock top 0.25 2,5 18,5\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The searches also work on their own: a [`PathFinder`] finds paths on a [`Map`], and
//! [`steiner_tree`] and [`steiner_tree_on_map`] join many terminals.

mod check;
mod choice;
mod compare;
mod design;
mod fill;
mod formats;
mod geometry;
mod path;
mod render;
mod report;
mod route;
mod search;
mod space;
mod steiner;
#[cfg(test)]
mod testing;

pub use check::{
    Advice, Antenna, Cause, Failure, Finding, LengthGroup, NetTotals, Pair, Passage, Plane,
    Smallest, Verdict, check,
};
pub use choice::OptionsError;
pub use compare::{Comparison, Run};
pub use design::{Design, Guides, Length, ParseLengthError, ViaKind, ViaSize, ViolationKind};
pub use formats::{Document, Excerpt, Format, ReadError, Settings};
pub use geometry::{Point, Rect};
pub use path::{Operation, PathFinder, PathOptions, PathRun, Search};
pub use render::{
    RenderError, RenderOptions, render_html, render_path_svg, render_svg, render_tree_svg,
};
pub use report::{Info, PathComparison, route_html, route_json, verdict_json};
pub use route::{
    Angles, Change, Effort, Observer, Options, Order, Progress, Ripup, Routed, Stitch, route,
    route_observed,
};
pub use search::{Router, Space};
pub use space::{ConnectionGraph, Geometry, Map};
pub use steiner::{Steiner, SteinerInstance, SteinerTree, steiner_tree, steiner_tree_on_map};
