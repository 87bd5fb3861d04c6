//! A run on a chip.

use std::sync::Arc;

use super::finish::{Routed, finish};
use super::pass_lists;
use crate::check::{Cause, Explanation, Gap, check_nets};
use crate::choice::OptionsError;
use crate::design::{Design, Process};
use crate::route::chip::{Chip, DetailedRouter};
use crate::route::explain::{crowded_regions, diagnose};
use crate::route::observer::Observer;
use crate::route::options::{Options, Ripup};
use crate::route::state::{Carryover, Recorder, State};
use crate::route::technology::Technology;
use crate::search::Router;
use crate::steiner::Steiner;

/// How often the faults that only the whole check finds go back to the detailed router.
const CHECKS: usize = 4;

pub(super) fn route(
    input: &Design,
    process: &Arc<Process>,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Routed, OptionsError> {
    let chip = Chip::new(input, process, options)?;
    let method = chip.job().method;
    let is_default = (method.router, method.ripup, method.steiner)
        == (Router::Auto, Ripup::Negotiate, Steiner::Auto);
    if !is_default && options.guides.is_some() {
        return Err(OptionsError(
            "guides work only with the default router, steiner and ripup".to_owned(),
        ));
    }
    let (mut state, lost);
    if is_default {
        let mut router = DetailedRouter::new(
            &chip,
            observer,
            options.records_history.then(Recorder::default),
        );
        router.route();
        if let Some(routed) = checked(&mut router, &chip) {
            return Ok(routed);
        }
        let carryover;
        (carryover, lost) = router.hand_over();
        state = State::new(&chip, carryover, observer);
        state.complete_all();
    } else {
        state = State::new(
            &chip,
            Carryover::first_round(options.records_history),
            observer,
        );
        lost = pass_lists::chip(&mut state);
    }
    let diagnoses = diagnose(&mut state, &lost);
    state.stop_updating_router();
    let (mut routed, _) = finish(&mut state, &diagnoses);
    if routed.verdict.unrouted > 0 && !observer.should_stop() {
        routed
            .verdict
            .warnings
            .extend(crowded_regions(&routed.design, &lost));
    }
    Ok(routed)
}

/// The result of `router`, if that is or becomes complete and legal.
fn checked(router: &mut DetailedRouter, chip: &Chip) -> Option<Routed> {
    for _ in 0..CHECKS {
        let mut design = router.complete_design()?;
        let unexplained =
            |gap: &Gap| Explanation::new(Cause::NoPath, String::new(), gap.ends[0].at(&design));
        let (verdict, _) = check_nets(&design, |net| chip.job().spec(net).is_chosen, unexplained);
        if verdict.is_clean() {
            design.history = router.history().map(Arc::new);
            return Some(Routed {
                design,
                verdict,
                expansions: router.expansions(),
                changes: Vec::new(),
            });
        } else if verdict.findings.is_empty() {
            break;
        }
        router.mend(&verdict.findings);
    }
    None
}
