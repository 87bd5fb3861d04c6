//! The keys that all JSON reports share, and the JSON report of a verdict.

use serde::Serialize;

use crate::check::Verdict;

/// Increases only if a key is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
struct Versioned<'a, T> {
    format_version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
    #[serde(flatten)]
    report: &'a T,
}

pub(super) fn json(report: &impl Serialize, seconds: Option<f64>) -> String {
    let versioned = Versioned {
        format_version: FORMAT_VERSION,
        seconds,
        report,
    };
    serde_json::to_string_pretty(&versioned).expect("reports hold only text, numbers and lists")
        + "\n"
}

/// The JSON report of `netloom route` and `netloom check`, for a run that took `seconds`.
pub fn verdict_json(verdict: &Verdict, seconds: f64) -> String {
    json(verdict, Some((seconds * 1e6).round() / 1e6))
}
