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

mod check;
mod design;
mod formats;
mod geometry;
mod render;
mod report;
mod route;
mod search;
mod space;

pub use check::{Failure, Finding, NetTotals, Verdict, check};
pub use design::{Design, Length, ParseLengthError, ViolationKind};
pub use formats::{Document, Excerpt, Format, ReadError};
pub use geometry::{Point, Rect};
pub use render::{RenderError, RenderOptions, render_svg};
pub use report::{Info, verdict_json};
pub use route::{
    Angles, Observer, Options, OptionsError, Order, Progress, Ripup, Routed, Router, Space, route,
    route_observed,
};
pub use space::ConnectionGraph;
