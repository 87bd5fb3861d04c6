//! Routing with copper pours. A pad that a pour reaches needs no wire, but new wires cut the fill.
//!
//! So routing goes in rounds. Each takes the fill as the last one left it, and joins the parts that
//! have come apart. Other nets keep their wires unless they must yield.

mod prune;
mod sites;

pub(super) use prune::prune;
pub(super) use sites::add_sites;

use super::job::Job;
use super::round::{Round, Start};
use super::{Observer, Options, OptionsError};
use crate::check::{Cause, Failure};
use crate::design::{BodyIndex, Design, NetId};
use crate::fill::fill_regions;

/// Rounds end after this many in all, or this many without a better result.
const MAX_ROUNDS: usize = 16;
const STALE_ROUNDS: usize = 4;

pub(super) fn route(
    input: &Design,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Round, OptionsError> {
    let mut best = in_rounds(Job::new(input, options)?, options, observer)?;
    let could_gain = best.routed.verdict.failures.iter().any(|failure| {
        matches!(failure.cause, Cause::Crowded | Cause::NoPath) || is_cut_off(input, failure)
    });
    let is_outer = |layer| !input.is_plane_layer(layer);
    if could_gain && !observer.should_stop() && input.pours.iter().any(|pour| is_outer(pour.layer))
    {
        // Wires from the start keep room for themselves. Those that prove needless are pruned.
        let planes_only = |design: &Design, index: &BodyIndex| {
            let mut fill = fill_regions(design, index);
            fill.retain(|region| !is_outer(region.layer));
            fill
        };
        let wary = in_rounds(
            Job::with_fill(input, options, planes_only)?,
            options,
            observer,
        )?;
        let expansions = wary.routed.expansions + best.routed.expansions;
        if wary.routed.verdict.unrouted < best.routed.verdict.unrouted {
            best = wary;
        }
        best.routed.expansions = expansions;
    }
    if best.routed.design.wiring != input.wiring {
        let warning = "the copper pours must be filled again for the new wiring (in KiCad, press B); stale fills are not written";
        best.routed.verdict.warnings.push(warning.to_owned());
    }
    Ok(best)
}

/// Whether `failure` is in a pour's net, and not the fault of a pad.
fn is_cut_off(design: &Design, failure: &Failure) -> bool {
    design.has_pour(failure.open.net)
        && !matches!(
            failure.cause,
            Cause::NoExit | Cause::Layer | Cause::OffBoard
        )
}

fn in_rounds(
    first: Job,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Round, OptionsError> {
    let options = Options {
        redo: false,
        ..options.clone()
    };
    let mut last = Round::run(first, Start::new(&options), &options, observer);
    let (unrouted, mut best, mut stale) = (last.unrouted.clone(), None::<Round>, 0);
    let open = |round: &Round| round.routed.verdict.unrouted;
    let mut count = 0;
    loop {
        count += 1;
        let is_best = best.as_ref().is_none_or(|best| open(&last) < open(best));
        // A wall may be the last round's fault, but one that a further round has met too will stay.
        let is_mendable = |failure: &Failure| {
            is_cut_off(&unrouted, failure) && (is_best || failure.cause != Cause::WalledOff)
        };
        let is_cut = last.routed.verdict.failures.iter().any(is_mendable);
        stale = if is_best { 0 } else { stale + 1 };
        log::debug!("round {count}: {} open", open(&last));
        let goes_on =
            is_cut && count < MAX_ROUNDS && stale < STALE_ROUNDS && !observer.should_stop();
        if is_best {
            // Without a gain, needless wires stay, or two islands may take turns to be cut off.
            last.unpruned.clone_from(&last.routed.design.wiring);
        }
        let next = goes_on
            .then(|| next_round(&mut last, &unrouted, &options))
            .transpose()?;
        let expansions = last.routed.expansions;
        let mut kept = best.filter(|_| !is_best).unwrap_or(last);
        let Some((job, start)) = next else {
            (kept.unrouted, kept.routed.expansions) = (unrouted, expansions);
            return Ok(kept);
        };
        (best, last) = (Some(kept), Round::run(job, start, &options, observer));
    }
}

/// The copper of the pours' nets is fixed from now on, since its terminals will not be the same.
fn next_round(
    last: &mut Round,
    unrouted: &Design,
    options: &Options,
) -> Result<(Job, Start), OptionsError> {
    let is_poured = |net: Option<NetId>| net.is_some_and(|net| unrouted.has_pour(net));
    let (mut design, mut poured) = (unrouted.clone(), std::mem::take(&mut last.unpruned));
    design.wiring.retain(|net, _| !is_poured(net));
    poured.retain(|net, _| is_poured(net));
    design.wiring.wires.extend(poured.wires);
    design.wiring.vias.extend(poured.vias);
    let mut job = Job::with_fill(&design, options, |_, _| std::mem::take(&mut last.fill))?;
    job.design.warnings.clone_from(&unrouted.warnings);
    let mut start = std::mem::take(&mut last.state);
    design
        .net_ids()
        .filter(|&net| design.has_pour(net))
        .for_each(|net| start.fix(net));
    Ok((job, start))
}
