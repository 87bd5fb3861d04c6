//! The review page of a run.

use super::options::OptionsInForce;
use crate::check::check;
use crate::design::Design;
use crate::render::{Before, RunNotes, review_page};
use crate::route::{Options, Routed, check_under, difference};

/// The page of `netloom route --html`, for the run that has made `routed` of `input`. It is that of
/// [`render_html`](crate::render_html) with the `options` of the run, and after a repair or redo with
/// the board as it was before.
pub fn route_html(input: &Design, routed: &Routed, options: &Options) -> String {
    let result = &routed.design;
    let listed = |options, design| {
        serde_json::to_value(OptionsInForce::new(options, design))
            .expect("options hold only text, numbers and lists")
    };
    let before = (options.repair || options.redo).then(|| Before {
        design: input,
        verdict: check_under(input, options).unwrap_or_else(|_| check(input)),
        removed: difference(result, &input.wiring, &result.wiring),
        added: difference(result, &result.wiring, &input.wiring),
    });
    let patterns = options.supplies.iter().flatten();
    let supplies = patterns.flat_map(|pattern| result.nets_matching(pattern).unwrap_or_default());
    let defaults = Options::default();
    let run = RunNotes {
        options: listed(options, result),
        defaults: listed(&defaults, input),
        supplies: supplies.collect(),
        before,
    };
    review_page(result, &routed.verdict, &run)
}
