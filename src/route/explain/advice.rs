//! Smaller rules that would let an open connection through. Each is tried before it is suggested.

use crate::check::{Cause, Failure, Gap, Passage, islands};
use crate::design::{BodyIndex, Design, Length, NECK_FLOOR};
use crate::geometry::{MM, Nm, to_mm};
use crate::route::engine::Engine;
use crate::route::job::Job;
use crate::route::layout::Layout;
use crate::route::{Observer, Options, Order, Progress, Ripup, Routed, connect_all, finish};

#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "kebab-case")]
enum Rule {
    MinWidth,
    Width,
    Clearance,
}

/// Suggestions are whole multiples of this, and no finer than fine board makers go.
const STEP: Nm = MM / 200;
const FINEST: Nm = 3 * NECK_FLOOR / 4;

/// Up to this many nets are tried one by one, each with its own value. More share one trial.
const MAX_TRIALS: usize = 4;

impl Rule {
    /// The value at which a wire just fits.
    fn value_for(self, gap: &Passage) -> Option<Nm> {
        let [actual, needed] =
            [gap.actual_mm, gap.needed_mm].map(|mm| (mm * MM as f64).round() as Nm);
        let value = match self {
            Self::MinWidth | Self::Width => gap.wire - (needed - actual),
            Self::Clearance => (actual - gap.wire) / 2,
        };
        Some(value / STEP * STEP).filter(|&value| value >= FINEST)
    }

    fn set(self, options: &mut Options, value: Nm) {
        *match self {
            Self::MinWidth => &mut options.min_width,
            Self::Width => &mut options.width,
            Self::Clearance => &mut options.clearance,
        } = Some(Length(value));
    }
}

/// Passes on a stop, but no progress.
struct Quiet<'a>(&'a dyn Observer);

impl Observer for Quiet<'_> {
    fn progress(&self, _: &Progress) {}

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

/// Gives a suggestion to each failure that one helps. What other nets crowd out is tried beside
/// them, and the rest on `unrouted`, the design as it was. Without an observer, nothing is tried.
pub(in crate::route) fn advise(
    routed: &mut Routed,
    unrouted: &Design,
    options: &Options,
    observer: Option<&dyn Observer>,
) {
    let failures = &mut routed.verdict.failures;
    for (is_crowded, design, outcome) in [
        (false, unrouted, "it has a path"),
        (true, &routed.design, "it fits beside the other nets"),
    ] {
        for rule in [Rule::MinWidth, Rule::Width, Rule::Clearance] {
            let value_for = |failure: &Failure| {
                let is_due =
                    failure.suggestion.is_none() && (failure.cause == Cause::Crowded) == is_crowded;
                rule.value_for(failure.gap.as_ref().filter(|_| is_due)?)
            };
            let mut cases: Vec<&mut Failure> = failures
                .iter_mut()
                .filter(|failure| value_for(failure).is_some())
                .collect();
            cases.sort_by_key(|failure| failure.open.net);
            let is_one_net = |a: &&mut Failure, b: &&mut Failure| a.open.net == b.open.net;
            let are_many = cases.chunk_by(is_one_net).count() > MAX_TRIALS;
            for cases in cases.chunk_by_mut(|a, b| are_many || is_one_net(a, b)) {
                let value = cases.iter().filter_map(|failure| value_for(failure)).min();
                if let Some((value, observer)) =
                    value.zip(observer.filter(|observer| !observer.should_stop()))
                {
                    let mut options = options.clone();
                    rule.set(&mut options, value);
                    // Another net may be wider with it.
                    let scope = if matches!(rule, Rule::MinWidth) {
                        ""
                    } else {
                        " for this net"
                    };
                    let suggestion =
                        format!("with --{rule} {}mm{scope} {outcome}", to_mm(value as f64));
                    suggest_if_it_helps(cases, &suggestion, design, options, observer);
                }
            }
        }
    }
    // Between wires there is always some gap, which says nothing unless a smaller rule would do.
    for failure in failures
        .iter_mut()
        .filter(|failure| failure.cause == Cause::Crowded)
    {
        failure.gap.take_if(|_| failure.suggestion.is_none());
        if let Some(gap) = &failure.gap {
            failure.reason += &format!(": it {gap}");
        }
    }
}

/// Routes only the nets of `cases`, with `options`.
fn suggest_if_it_helps(
    cases: &mut [&mut Failure],
    suggestion: &str,
    design: &Design,
    options: Options,
    observer: &dyn Observer,
) {
    let options = Options {
        nets: cases.iter().map(|failure| failure.net.clone()).collect(),
        ripup: Some(Ripup::Blockers),
        order: Order::Auto,
        first: Vec::new(),
        redo: false,
        records_history: false,
        ..options
    };
    let Some(trial) = attempt(design, &options, &Quiet(observer)) else {
        return;
    };
    let islands = islands(&trial, &BodyIndex::new(&trial));
    for failure in cases {
        let Gap { net, pads, .. } = failure.open;
        if islands[net.index()]
            .iter()
            .any(|island| pads.iter().all(|pad| island.pads.contains(pad)))
        {
            failure.suggestion = Some(suggestion.to_owned());
        }
    }
}

/// The design with the legal copper that a quick run gives it.
fn attempt(design: &Design, options: &Options, observer: &dyn Observer) -> Option<Design> {
    let job = Job::new(design, options).ok()?;
    let mut engine = Engine::new(Layout::new(&job), observer);
    connect_all(&mut engine);
    if options.is_automatic() {
        engine.rescue_on_graph();
    }
    Some(finish::legal_design(&mut engine.layout))
}
