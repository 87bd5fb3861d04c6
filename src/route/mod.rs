//! The router. It knows no file formats, paths or clocks.
//!
//! To follow one connection from here to its copper:
//!
//! 1. [`flow`] prepares a [`board`] or a [`chip`], and runs a list of [`passes`] on a [`state`].
//! 2. A pass chooses a net, and asks the [`net`] router for a new tree.
//! 3. The net router asks a connection router (see [`connect`]) for one path at a time.
//! 4. The pass keeps or drops the tree. The state puts a kept tree into the [`layout`].
//! 5. [`flow`] turns the layout into a design and checks it. [`explain`] says why anything is open.
//!
//! `docs/architecture.md` has a diagram and a glossary.

mod board;
mod chip;
mod connect;
mod copper;
mod cost;
mod coupling;
mod explain;
mod flow;
mod job;
mod layout;
mod method;
mod net;
mod observer;
mod options;
mod pair;
mod passes;
mod schedule;
mod state;
mod supply;
mod technology;
#[cfg(test)]
mod testing;
mod tuning;

pub use flow::{Change, Routed};
pub(crate) use flow::{check_under, design_under, difference};
pub use observer::{Observer, Progress};
pub use options::{Angles, Effort, Options, Order, Ripup, Stitch};

use crate::choice::OptionsError;
use crate::design::Design;
use flow::Advice;
use method::Method;

/// No pass can keep more threads busy than this.
const MAX_THREADS: usize = 64;

/// Routes `design`. The same design and options always give the same result.
pub fn route(design: &Design, options: &Options) -> Result<Routed, OptionsError> {
    route_observed(design, options, &())
}

/// Like [`route`], with an observer that sees the progress and can stop the run.
pub fn route_observed(
    design: &Design,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Routed, OptionsError> {
    thread_pool(options)?.install(|| flow::run(design, options, observer, Advice::Wanted))
}

/// Like [`route_observed`], but spends no time on suggestions for the open connections.
pub(crate) fn route_without_advice(
    design: &Design,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Routed, OptionsError> {
    thread_pool(options)?.install(|| flow::run(design, options, observer, Advice::Skipped))
}

/// Fails if `options` ask for algorithms that do not go together, or do not suit `design`.
pub(crate) fn validate_options(design: &Design, options: &Options) -> Result<(), OptionsError> {
    Method::new(options, design).map(drop)
}

/// What the two options whose default depends on the others come to.
pub(crate) fn ripup_and_angles(
    design: &Design,
    options: &Options,
) -> Result<(Ripup, Angles), OptionsError> {
    let method = Method::new(options, design)?;
    Ok((
        method.ripup,
        if method.allows_diagonals {
            Angles::Diagonal
        } else {
            Angles::Rectilinear
        },
    ))
}

fn thread_pool(options: &Options) -> Result<rayon::ThreadPool, OptionsError> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads.min(MAX_THREADS))
        .build()
        .map_err(|error| OptionsError(format!("cannot start threads: {error}")))
}
