//! A whole run, from the design to the checked result. [`pass_lists`] has the passes in their order.

mod advice;
mod change;
mod chip;
mod finish;
mod judge;
mod lengths;
mod pass_lists;
mod pours;
mod recoupling;
mod redo;
mod remarks;
mod repair;
mod return_vias;
mod round;
mod supplies;

pub use change::Change;
pub use finish::Routed;
pub(crate) use judge::{check_under, design_under};
pub(crate) use repair::difference;

use std::sync::Arc;

use super::board::Board;

use super::observer::Observer;
use super::options::Options;

use crate::choice::OptionsError;
use crate::design::{Design, Process};
use redo::OldWiring;
use round::Round;

/// Whether trial runs look for options that would let the open connections through.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Advice {
    Wanted,
    Skipped,
}

pub(super) fn run(
    input: &Design,
    options: &Options,
    observer: &dyn Observer,
    advice: Advice,
) -> Result<Routed, OptionsError> {
    if input.fill_cache.is_none() && !input.pours.is_empty() {
        let mut input = input.clone();
        input.fill_cache = Some(Arc::default());
        let mut routed = run(&input, options, observer, advice)?;
        routed.design.fill_cache = None;
        return Ok(routed);
    }
    let mut routed = match &input.process {
        None if options.repair => {
            let route = |design: &Design, options: &Options, is_last| {
                route_board(
                    design,
                    options,
                    observer,
                    if is_last { advice } else { Advice::Skipped },
                )
            };
            let mut routed = repair::run(input, options, observer, &route)?;
            if advice == Advice::Wanted {
                advice::guess_the_rest(&mut routed, input, options, observer);
            }
            routed
        }
        Some(process) => route_chip(input, process, options, observer, advice)?,
        None => route_board(input, options, observer, advice)?,
    };
    if options.redo && routed.verdict.unrouted > 0 {
        let old = OldWiring::new(input);
        // A run that was stopped early must not trade working wires for none.
        if old.is_more_complete_than(&routed.verdict) && observer.should_stop() {
            return run(
                input,
                &redo::without_redo(options),
                observer,
                Advice::Skipped,
            );
        }
        routed.verdict.warnings.extend(old.warning(&routed.verdict));
    }
    Ok(routed)
}

fn route_board(
    input: &Design,
    options: &Options,
    observer: &dyn Observer,
    advice: Advice,
) -> Result<Routed, OptionsError> {
    let Round { mut routed, .. } = match input.pours.is_empty() {
        true => Round::first(Board::new(input, options)?, options, observer),
        false => pours::route(input, options, observer)?,
    };
    if advice == Advice::Wanted {
        advice::suggest(
            &mut routed,
            input,
            options,
            observer,
            &|options, observer| route_board(input, options, observer, Advice::Skipped),
        );
    }
    advice::settle_gaps(&mut routed.verdict.failures);
    remarks::add(&mut routed, options);
    Ok(routed)
}

fn route_chip(
    input: &Design,
    process: &Arc<Process>,
    options: &Options,
    observer: &dyn Observer,
    advice: Advice,
) -> Result<Routed, OptionsError> {
    let mut routed = chip::route(input, process, options, observer)?;
    if advice == Advice::Wanted {
        advice::suggest(
            &mut routed,
            input,
            options,
            observer,
            &|options, observer| route_chip(input, process, options, observer, Advice::Skipped),
        );
    }
    Ok(routed)
}
