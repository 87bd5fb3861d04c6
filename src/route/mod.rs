//! Connects nets one at a time. Knows no formats, paths, terminals or clocks.
//!
//! There are three loops: a way of ripping up ([`negotiate`] or [`ripup`]) calls the [`net`] router,
//! which calls a [`finder`] for each connection. Then [`improve`] and [`polish`] make the legal
//! result cheaper and neater.

mod access;
mod aims;
mod bins;
mod chain;
mod chip;
mod crew;
mod engine;
mod explain;
mod finder;
mod finish;
mod improve;
mod job;
mod layout;
mod negotiate;
mod net;
mod options;
mod order;
mod piece;
mod planes;
mod polish;
mod recorder;
mod redo;
mod ripup;
mod round;
mod tree;

pub use options::{Angles, Options, Order, Ripup};

use crate::check::Verdict;
use crate::choice::OptionsError;
use crate::design::Design;
use engine::Engine;
use job::Job;
use round::{Round, Start};

/// The result of a run. Its new copper is always legal, though connections may be open.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routed {
    /// The design with its new wires and vias.
    pub design: Design,
    /// The check of the chosen nets, with a reason for each open connection.
    pub verdict: Verdict,
    /// How many nodes the searches expanded: a measure of effort that is the same on any machine.
    pub expansions: u64,
}

/// Watches a run, and can end it.
pub trait Observer: Sync {
    /// Called each time a net has changed.
    fn progress(&self, _progress: &Progress) {}

    /// Asked every few milliseconds. Once true it must stay true; the run then gives the best
    /// legal result that it has.
    fn should_stop(&self) -> bool {
        false
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The pass over the nets, from 1.
    pub pass: usize,
    /// The connections that there are to make.
    pub connections: usize,
    /// Those that have no wire.
    pub unrouted: usize,
    /// The places at which wires still overlap.
    pub conflicts: usize,
}

/// Watches nothing.
impl Observer for () {}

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
    on_threads(options, || run(design, options, observer, true))
}

/// The same copper, without the trials that verify suggestions.
pub(crate) fn route_without_advice(
    design: &Design,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Routed, OptionsError> {
    on_threads(options, || run(design, options, observer, false))
}

/// Fails if a run would.
pub(crate) fn vet(design: &Design, options: &Options) -> Result<(), OptionsError> {
    options.method(design).map(drop)
}

/// No stage can keep more of them busy.
const MAX_THREADS: usize = 64;

fn on_threads(
    options: &Options,
    work: impl FnOnce() -> Result<Routed, OptionsError> + Send,
) -> Result<Routed, OptionsError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.min(MAX_THREADS));
    let pool = pool
        .build()
        .map_err(|error| OptionsError(format!("cannot start threads: {error}")))?;
    pool.install(work)
}

fn run(
    design: &Design,
    options: &Options,
    observer: &dyn Observer,
    advises: bool,
) -> Result<Routed, OptionsError> {
    let Round {
        mut routed,
        unrouted,
        ..
    } = match design.pours.is_empty() {
        true => Round::run(
            Job::new(design, options)?,
            Start::new(options),
            options,
            observer,
        ),
        false => planes::route(design, options, observer)?,
    };
    explain::advise(&mut routed, &unrouted, options, advises.then_some(observer));
    if options.redo && routed.verdict.unrouted > 0 {
        return redo::guard(design, routed, options, observer);
    }
    Ok(routed)
}

fn connect_all(engine: &mut Engine) {
    match engine.layout.job.method.ripup {
        Ripup::None => ripup::one_pass(engine),
        Ripup::Blockers => ripup::tear_out_blockers(engine),
        Ripup::Negotiate => {
            negotiate::negotiate(engine);
            if !engine.is_mending {
                improve::improve(engine);
            }
            // That may have made room.
            ripup::one_pass(engine);
        }
    }
}
