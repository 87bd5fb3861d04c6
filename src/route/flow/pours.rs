//! Routes a board that has copper pours.
//!
//! A pad that a pour reaches needs no wire, but new wires cut the pour into pieces. So routing goes
//! in rounds. Each round takes the fill as the last one left it, and joins the pieces that have come
//! apart. Other nets keep their wires unless they must give way.

use super::redo::without_redo;
use super::round::Round;
use crate::check::{Cause, Failure};
use crate::choice::OptionsError;
use crate::design::{BodyIndex, Design, NetId};
use crate::fill::fill_regions;
use crate::route::board::Board;
use crate::route::cost::budget::{POUR_ROUNDS, STALE_POUR_ROUNDS};
use crate::route::observer::Observer;
use crate::route::options::Options;
use crate::route::state::Carryover;

pub(super) fn route(
    input: &Design,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Round, OptionsError> {
    let mut best = best_round(Board::new(input, options)?, options, observer)?;
    let could_gain = best.routed.verdict.failures.iter().any(|failure| {
        matches!(failure.cause, Cause::Crowded | Cause::NoPath) || is_cut_off(input, failure)
    });
    let has_outer_pour = input
        .pours
        .iter()
        .any(|pour| !input.is_plane_layer(pour.layer));
    if could_gain && has_outer_pour && !observer.should_stop() {
        // A second attempt relies on the planes alone. Pads in outer pours then get wires from the
        // start, which keep room for themselves. Those that prove needless are pruned.
        let planes_only = |design: &Design, index: &BodyIndex| {
            let mut fill = fill_regions(design, index);
            fill.retain(|region| design.is_plane_layer(region.layer));
            fill
        };
        let second = best_round(
            Board::with_fill(input, options, planes_only)?,
            options,
            observer,
        )?;
        let expansions = best.routed.expansions + second.routed.expansions;
        if open_count(&second) < open_count(&best) {
            best = second;
        }
        best.routed.expansions = expansions;
    }
    if best.routed.design.wiring != input.wiring {
        let warning = "the copper pours must be filled again for the new wiring (in KiCad, press B); stale fills are not written";
        best.routed.verdict.warnings.push(warning.to_owned());
    }
    Ok(best)
}

/// Runs rounds while they may mend a pour, and returns the one with the fewest open connections.
fn best_round(
    board: Board,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Round, OptionsError> {
    let options = without_redo(options);
    let mut last = Round::first(board, &options, observer);
    let input = last.input.clone();
    let (mut best, mut rounds, mut stale_rounds) = (None::<Round>, 0, 0);
    loop {
        rounds += 1;
        log::debug!("round {rounds}: {} open", open_count(&last));
        let is_best = best
            .as_ref()
            .is_none_or(|best| open_count(&last) < open_count(best));
        stale_rounds = if is_best { 0 } else { stale_rounds + 1 };
        // This round's wires may have walled a connection off. Retry it only if the round gained.
        let may_be_mended = |failure: &Failure| {
            is_cut_off(&input, failure) && (is_best || failure.cause != Cause::WalledOff)
        };
        let goes_on = last.routed.verdict.failures.iter().any(may_be_mended)
            && rounds < POUR_ROUNDS
            && stale_rounds < STALE_POUR_ROUNDS
            && !observer.should_stop();
        let next = goes_on.then(|| next_round(&mut last, is_best, &input, &options));
        let expansions = last.routed.expansions;
        let mut kept = match best {
            Some(best) if !is_best => best,
            _ => last,
        };
        let Some((board, carryover)) = next.transpose()? else {
            kept.input = input;
            kept.routed.expansions = expansions;
            return Ok(kept);
        };
        best = Some(kept);
        last = Round::run(board, carryover, observer);
    }
}

/// The board for the round after `last`. The copper of the pours' nets becomes fixed wiring, since
/// those nets will have other terminals.
fn next_round(
    last: &mut Round,
    has_gained: bool,
    input: &Design,
    options: &Options,
) -> Result<(Board, Carryover), OptionsError> {
    let has_pour = |net: Option<NetId>| net.is_some_and(|net| input.has_pour(net));
    // Without a gain, needless wires stay. Otherwise two islands could take turns to be cut off.
    let mut of_pours = match has_gained {
        true => last.routed.design.wiring.clone(),
        false => std::mem::take(&mut last.unpruned),
    };
    of_pours.retain(|net, _| has_pour(net));
    let mut design = input.clone();
    design.wiring.retain(|net, _| !has_pour(net));
    design.wiring.wires.extend(of_pours.wires);
    design.wiring.vias.extend(of_pours.vias);
    let mut board = Board::with_fill(&design, options, |_, _| std::mem::take(&mut last.fill))?;
    // The options have been applied a second time, which would repeat their warnings.
    board.set_warnings(&input.warnings);
    let mut carryover = std::mem::take(&mut last.carryover);
    for net in design.net_ids().filter(|&net| design.has_pour(net)) {
        carryover.mark_net_fixed(net);
    }
    Ok((board, carryover))
}

fn open_count(round: &Round) -> usize {
    round.routed.verdict.unrouted
}

/// Whether `failure` is in a pour's net, and is not the fault of a pad.
fn is_cut_off(design: &Design, failure: &Failure) -> bool {
    let is_at_a_pad = matches!(
        failure.cause,
        Cause::NoExit | Cause::Layer | Cause::OffBoard
    );
    design.has_pour(failure.open.net) && !is_at_a_pad
}
