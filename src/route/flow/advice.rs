//! Suggests a smaller width or clearance that would let an open connection of a board through. Each
//! suggestion is proven by a trial run first.

use super::finish::{Routed, without_offenders};
use super::pass_lists;
use crate::check::{Cause, Failure, Passage, islands};
use crate::design::{BodyIndex, Design, Length, NECK_FLOOR};
use crate::geometry::{MM, Nm, to_mm};
use crate::route::board::Board;
use crate::route::cost::budget::ADVICE_TRIALS;
use crate::route::observer::Observer;
use crate::route::options::{Options, Order, Ripup};
use crate::route::state::{Carryover, State};

/// Suggested values are whole multiples of this.
const STEP: Nm = MM / 200;
/// No smaller value is suggested, since even fine board makers go no further.
const SMALLEST: Nm = 3 * NECK_FLOOR / 4;

/// An option that can be suggested. It is shown as its flag's name.
#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "kebab-case")]
enum Rule {
    MinWidth,
    Width,
    Clearance,
}

impl Rule {
    /// The value at which a wire just fits the gap of `failure`.
    fn value_for(self, failure: &Failure) -> Option<Nm> {
        let gap: &Passage = failure.gap.as_ref()?;
        let [actual, needed] =
            [gap.actual_mm, gap.needed_mm].map(|mm| (mm * MM as f64).round() as Nm);
        let value = match self {
            Self::MinWidth | Self::Width => gap.wire - (needed - actual),
            Self::Clearance => (actual - gap.wire) / 2,
        };
        Some(value / STEP * STEP).filter(|&value| value >= SMALLEST)
    }

    fn set(self, options: &mut Options, value: Nm) {
        let value = Some(Length(value));
        match self {
            Self::MinWidth => options.min_width = value,
            Self::Width => options.width = value,
            Self::Clearance => options.clearance = value,
        }
    }

    fn suggestion(self, value: Nm, outcome: &str) -> String {
        // A width or clearance for all nets could make another net wider than it is now.
        let scope = match self {
            Self::MinWidth => "",
            Self::Width | Self::Clearance => " for this net",
        };
        format!("with --{self} {}mm{scope} {outcome}", to_mm(value as f64))
    }
}

/// Gives a suggestion to each failure that one helps. `unrouted` is the design before the run.
pub(super) fn suggest(
    routed: &mut Routed,
    unrouted: &Design,
    options: &Options,
    observer: &dyn Observer,
) {
    let failures = routed.verdict.failures.iter_mut();
    let (mut crowded, mut others): (Vec<_>, Vec<_>) =
        failures.partition(|f| f.cause == Cause::Crowded);
    let trials = |design, outcome| Trials {
        design,
        outcome,
        options,
        observer,
    };
    trials(unrouted, "it has a path").run(&mut others);
    trials(&routed.design, "it fits beside the other nets").run(&mut crowded);
}

/// There is always some gap between the wires that crowd a connection out. It is worth reporting
/// only if a smaller rule would pass it, and then it becomes part of the reason.
pub(super) fn drop_unhelpful_gaps(failures: &mut [Failure]) {
    for failure in failures.iter_mut().filter(|f| f.cause == Cause::Crowded) {
        failure.gap.take_if(|_| failure.suggestion.is_none());
        if let Some(gap) = &failure.gap {
            failure.reason += &format!(": it {gap}");
        }
    }
}

/// Trial runs on one design.
struct Trials<'a> {
    design: &'a Design,
    /// What a suggestion promises if its trial succeeds.
    outcome: &'a str,
    options: &'a Options,
    observer: &'a dyn Observer,
}

impl Trials<'_> {
    /// Tries one rule after another, each on the failures that have no suggestion yet.
    fn run(&self, failures: &mut [&mut Failure]) {
        for rule in [Rule::MinWidth, Rule::Width, Rule::Clearance] {
            let is_due = |f: &&mut Failure| f.suggestion.is_none() && rule.value_for(f).is_some();
            let mut due = Vec::from_iter(failures.iter_mut().map(|f| &mut **f).filter(is_due));
            due.sort_by_key(|failure| failure.open.net);
            let is_same_net = |a: &&mut Failure, b: &&mut Failure| a.open.net == b.open.net;
            let share_a_trial = due.chunk_by(is_same_net).count() > ADVICE_TRIALS;
            for group in due.chunk_by_mut(|a, b| share_a_trial || is_same_net(a, b)) {
                let value = group.iter().filter_map(|f| rule.value_for(f)).min();
                if let Some(value) = value.filter(|_| !self.observer.should_stop()) {
                    self.try_value(rule, value, group);
                }
            }
        }
    }

    /// Routes only the nets of `failures`, and suggests `value` to those that get connected.
    fn try_value(&self, rule: Rule, value: Nm, failures: &mut [&mut Failure]) {
        let mut options = Options {
            nets: failures.iter().map(|failure| failure.net.clone()).collect(),
            ripup: Some(Ripup::Blockers),
            order: Order::Auto,
            first: Vec::new(),
            redo: false,
            // A trial must show what its own rule does.
            keep_sizes: true,
            ..self.options.clone()
        };
        rule.set(&mut options, value);
        let Ok(board) = Board::new(self.design, &options) else {
            return;
        };
        let observer = WithoutProgress(self.observer);
        let mut state = State::new(&board, Carryover::default(), &observer);
        pass_lists::board_for_advice(&mut state);
        let routed = without_offenders(&mut state);
        let islands = islands(&routed, &BodyIndex::new(&routed));
        for failure in failures {
            let Some(pads) = failure.open.pads() else {
                continue;
            };
            let mut islands = islands[failure.open.net.index()].iter();
            if islands.any(|island| pads.iter().all(|pad| island.pads.contains(pad))) {
                failure.suggestion = Some(rule.suggestion(value, self.outcome));
            }
        }
    }
}

/// Lets an observer stop a trial run, but shows it no progress.
struct WithoutProgress<'a>(&'a dyn Observer);

impl Observer for WithoutProgress<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
