//! Keeps `redo` from silently trading working wires for none.

use rustc_hash::FxHashMap;

use super::{Observer, Options, OptionsError, Routed, run};
use crate::check::check;
use crate::design::Design;

/// A run that was stopped gives the old wiring back if that was better. Any other run that leaves
/// a net more open than it was says so.
pub(super) fn guard(
    input: &Design,
    mut routed: Routed,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Routed, OptionsError> {
    let before = check(input).nets;
    let before: FxHashMap<&str, usize> = before
        .iter()
        .map(|net| (net.name.as_str(), net.unrouted))
        .collect();
    let was_open = |name: &str| before.get(name).copied().unwrap_or(0);
    let nets = &routed.verdict.nets;
    if routed.verdict.unrouted > nets.iter().map(|net| was_open(&net.name)).sum()
        && observer.should_stop()
    {
        return run(
            input,
            &Options {
                redo: false,
                ..options.clone()
            },
            observer,
            false,
        );
    }
    let worse = nets.iter().filter(|net| net.unrouted > was_open(&net.name));
    let worse = Vec::from_iter(worse.map(|net| net.name.as_str())).join(", ");
    if !worse.is_empty() {
        let warning =
            format!("these nets are more open than with the wiring that was replaced: {worse}");
        routed.verdict.warnings.push(warning);
    }
    Ok(routed)
}
