//! Chooses the trials, and gives each failure the best advice that they have shown.

use std::collections::VecDeque;
use std::slice;

use super::moves::Mover;
use super::remedy::{
    IN_PLACE, LIFTS, Remedy, all_applied, for_crowds, for_walls, is_crowded, is_walled_in,
};
use super::trials::{Among, Rerun, Trials, joined};
use super::wording::Change;
use crate::check::{Advice, Cause, Failure};
use crate::choice::OptionsError;
use crate::design::Design;
use crate::route::cost::budget::Odds;
use crate::route::flow::finish::Routed;
use crate::route::observer::Observer;
use crate::route::options::Options;

/// Gives advice to each failure of `routed`, which `rerun` has made of `input` with `options`.
pub(in crate::route::flow) fn suggest(
    routed: &mut Routed,
    input: &Design,
    options: &Options,
    observer: &dyn Observer,
    rerun: Rerun,
) {
    if routed.verdict.failures.is_empty() {
        return;
    }
    let mut adviser = Adviser::new(routed, input, options, observer, rerun);
    if input.process.is_none() {
        adviser.try_without_other_nets(&routed.design);
    }
    let summary = adviser.try_whole_runs(routed);
    if input.process.is_none() {
        adviser.try_on_result(&routed.design);
    }
    adviser.guess(&routed.design);
    routed.verdict.failures = adviser.failures;
    routed.verdict.warnings.extend(summary);
}

/// Gives untried advice to the failures of a repair that none of its runs has explained.
pub(in crate::route::flow) fn guess_the_rest(
    routed: &mut Routed,
    input: &Design,
    options: &Options,
    observer: &dyn Observer,
) {
    if routed.verdict.failures.is_empty() {
        return;
    }
    let no_rerun: Rerun = &|_, _| Err(OptionsError("a guess has no trials".to_owned()));
    let mut adviser = Adviser::new(routed, input, options, observer, no_rerun);
    adviser.guess(&routed.design);
    routed.verdict.failures = adviser.failures;
}

struct Adviser<'a> {
    input: &'a Design,
    options: &'a Options,
    trials: Trials<'a>,
    failures: Vec<Failure>,
    /// The options with all the remedies that have helped.
    best: Options,
    /// The remedies that a finished trial has found to be of no help, each with a failure's index.
    refuted: Vec<(Remedy, usize)>,
}

impl<'a> Adviser<'a> {
    fn new(
        routed: &Routed,
        input: &'a Design,
        options: &'a Options,
        observer: &'a dyn Observer,
        rerun: Rerun<'a>,
    ) -> Self {
        Self {
            trials: Trials::new(routed, options, observer, rerun),
            failures: routed.verdict.failures.clone(),
            best: options.clone(),
            refuted: Vec::new(),
            input,
            options,
        }
    }

    /// The indices of the failures that have no advice yet, and are `wanted`.
    fn due(&self, is_wanted: impl Fn(&Failure) -> bool) -> Vec<usize> {
        let is_due = |failure: &Failure| failure.advice.is_none() && is_wanted(failure);
        Vec::from_iter((0..self.failures.len()).filter(|&index| is_due(&self.failures[index])))
    }

    fn failures(&self, indices: &[usize]) -> Vec<Failure> {
        Vec::from_iter(indices.iter().map(|&index| self.failures[index].clone()))
    }

    /// Finds what lets the connections through that fixed things are in the way of.
    fn try_without_other_nets(&mut self, routed: &Design) {
        if self.due(is_walled_in).is_empty() {
            return;
        }
        // The input's rules, without the wiring that the run has removed.
        let bare = Design {
            wiring: routed.without_new_wiring().wiring,
            ..self.input.clone()
        };
        // Several things may be in the way of one connection.
        let together =
            [&LIFTS[..], &[&LIFTS[..], &[Remedy::DenseVias]].concat()].map(<[_]>::to_vec);
        let singly = for_walls().into_iter().map(|one| vec![one]);
        let mut queue = VecDeque::from_iter(singly.chain(together));
        while let Some(remedies) = queue.pop_front() {
            let helped = self.try_nets(&remedies, &bare, Among::FixedThings);
            if let Some(best) =
                all_applied(&remedies, &self.best, self.input, &self.failures(&helped))
            {
                self.best = best;
            }
            // The nets of one trial may be in each other's way, so the rest get another. It comes last,
            // since a remedy that lets all through at once is more likely to finish the board.
            queue.extend((!helped.is_empty()).then_some(remedies));
        }
    }

    /// Finds what fits a connection in without moving a wire. Even a large board can afford that.
    fn try_on_result(&mut self, routed: &Design) {
        for remedy in IN_PLACE {
            self.try_nets(&[remedy], routed, Among::OtherNets);
        }
    }

    /// Routes only the open nets. Returns the indices of the failures that `remedies` have helped.
    fn try_nets(&mut self, remedies: &[Remedy], design: &Design, among: Among) -> Vec<usize> {
        let (is_wanted, outcome): (fn(&Failure) -> bool, _) = match among {
            Among::FixedThings => (is_walled_in, "it has a path"),
            Among::OtherNets => (is_crowded, "it fits beside the other nets"),
        };
        let suits = |failure: &Failure| remedies.iter().any(|remedy| remedy.suits(failure));
        let due = self.due(|failure| is_wanted(failure) && suits(failure));
        let failures = self.failures(&due);
        let Some(options) = all_applied(remedies, self.options, self.input, &failures) else {
            return Vec::new();
        };
        let Some(trial) = self.trials.of_nets(design, among, &options, &failures) else {
            return Vec::new();
        };
        let mut helped = Vec::new();
        for (index, is_joined) in due.into_iter().zip(trial.are_joined) {
            let failure = &mut self.failures[index];
            let change = Change::between(self.options, &options).for_net(&failure.net);
            if is_joined && !change.is_empty() {
                failure.advise(change.tried(outcome));
                helped.push(index);
            } else if trial.is_finished {
                self.refuted
                    .extend(remedies.iter().map(|&remedy| (remedy, index)));
            }
        }
        helped
    }

    /// Routes the whole design again, and adds one remedy after another while that leaves less open.
    /// Returns a sentence on the best of these runs, if it has gained.
    fn try_whole_runs(&mut self, routed: &Routed) -> Option<String> {
        let gains = |trial: &Routed, best: &Option<Routed>| {
            trial.verdict.unrouted < best.as_ref().unwrap_or(routed).verdict.unrouted
        };
        let mut best = None;
        if self.best != *self.options {
            let trial = self.trials.of_design(&self.best, Odds::Good);
            best = trial.filter(|trial| gains(trial, &None));
        }
        // A repair routes only a part of the design, so it cannot show what starting again would do.
        let can_be_tried = |remedy: &Remedy| *remedy != Remedy::Redo || !self.options.repair;
        let remedies = for_crowds().into_iter().filter(can_be_tried);
        let mut queue = VecDeque::from_iter(remedies.map(|remedy| (remedy, Odds::Unknown)));
        let mut failed = Vec::new();
        while let Some((remedy, odds)) = queue.pop_front() {
            let open = best.as_ref().unwrap_or(routed).verdict.failures.iter();
            let open = Vec::from_iter(open.filter(|f| remedy.suits_whole_run(f)).cloned());
            let Some(options) = remedy.applied(&self.best, self.input, &open) else {
                continue;
            };
            match self.trials.of_design(&options, odds) {
                Some(trial) if gains(&trial, &best) => {
                    (self.best, best) = (options, Some(trial));
                    // What was no help by itself may be one now.
                    self.refuted.retain(|(known, _)| !failed.contains(known));
                    for remedy in failed.drain(..).rev() {
                        queue.push_front((remedy, Odds::Good));
                    }
                }
                trial => {
                    let all = (0..self.failures.len()).filter(|_| trial.is_some());
                    self.refuted.extend(all.map(|index| (remedy, index)));
                    failed.extend((odds == Odds::Unknown).then_some(remedy));
                }
            }
        }
        Some(self.adopt(&best?))
    }

    /// Advises the options of the best whole run for what it has connected.
    fn adopt(&mut self, trial: &Routed) -> String {
        let change = Change::between(self.options, &self.best);
        let (all, open) = (trial.verdict.connections, trial.verdict.unrouted);
        let routed = format!("{} of {all} connections", all.saturating_sub(open));
        let outcome = match open {
            0 => "every connection is routed".to_owned(),
            _ => format!("it is routed, with {routed} in all"),
        };
        // Otherwise a failure is better served by the one remedy that it needs.
        let suits_all = open == 0 && !change.has_tables();
        let are_joined = joined(&trial.design, Some(&trial.verdict), &self.failures);
        for (failure, is_joined) in self.failures.iter_mut().zip(are_joined) {
            if is_joined && (failure.advice.is_none() || suits_all) {
                if failure.cause == Cause::Crowded && !change.narrows() {
                    failure.gap = None;
                }
                failure.advise(change.tried(&outcome));
            }
        }
        format!("a trial {} routed {routed}", change.in_brief())
    }

    /// Gives untried advice to the failures that have none.
    fn guess(&mut self, routed: &Design) {
        let (due, mover) = (self.due(|_| true), Mover::new(routed));
        for index in due {
            let failure = &self.failures[index];
            let advice = match failure.cause {
                Cause::Stopped => Change::more_time().untried(),
                _ => (self.next_remedy(index).map(|change| change.untried()))
                    .unwrap_or_else(|| Advice::untried(mover.advice(failure))),
            };
            self.failures[index].advise(advice);
        }
    }

    /// The first remedy for a failure that no trial has ruled out.
    fn next_remedy(&self, index: usize) -> Option<Change> {
        let failure = &self.failures[index];
        let remedies = match failure {
            _ if is_crowded(failure) => for_crowds(),
            _ if is_walled_in(failure) => [for_walls(), vec![Remedy::Redo]].concat(),
            _ => Vec::new(),
        };
        // Without a trial, nothing says that a finer track would get past other nets.
        let is_wild = |remedy| {
            is_crowded(failure) && matches!(remedy, Remedy::NarrowerTrack | Remedy::FinerTracks)
        };
        let is_left = |&&remedy: &&Remedy| {
            remedy.suits(failure) && !is_wild(remedy) && !self.refuted.contains(&(remedy, index))
        };
        remedies.iter().filter(is_left).find_map(|remedy| {
            let options = remedy.applied(&self.best, self.input, slice::from_ref(failure))?;
            Some(Change::between(self.options, &options).for_net(&failure.net))
        })
    }
}
