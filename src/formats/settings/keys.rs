//! The keys above the tables: one for each routing option, by its long name.

use std::time::Duration;

use super::entry::{Entry, Parsed};
use super::model::{FORMAT, Settings};
use crate::design::ViaKind;
use crate::route::{Angles, Effort, Order, Ripup};
use crate::search::{Router, Space};
use crate::steiner::Steiner;

/// Makes the list of the keys and the function that reads them from one table, so they cannot differ.
macro_rules! keys {
    ($settings:ident, $entry:ident; $($key:literal => $action:expr,)*) => {
        pub(super) const KEYS: &[&str] = &[$($key),*];

        /// Does nothing for an entry whose key is not among [`KEYS`].
        pub(super) fn set($settings: &mut Settings, $entry: Entry) -> Parsed {
            match $entry.key() {
                $($key => $action,)*
                _ => {}
            }
            Ok(())
        }
    };
}

keys! { to, entry;
    "format" => check_format(entry)?,
    "router" => to.options.router = entry.one_of(Router::NAMES)?,
    "space" => to.options.space = entry.one_of(Space::NAMES)?,
    "overpull" => to.options.overpull = Some(entry.such_as("a number")?),
    "steiner" => to.options.steiner = entry.one_of(Steiner::NAMES)?,
    "order" => set_order(to, entry)?,
    "ripup" => to.options.ripup = Some(entry.one_of(Ripup::NAMES)?),
    "angles" => to.options.angles = Some(entry.one_of(Angles::NAMES)?),
    "nets" => to.options.nets = entry.names()?,
    "skip" => to.options.skip = entry.names()?,
    "layers" => to.options.layers = entry.names()?,
    "redo" => to.options.redo = entry.switch()?,
    "repair" => to.options.repair = entry.switch()?,
    "no-neck" => to.options.no_neck = globs_or_all(entry)?,
    "min-width" => to.options.min_width = Some(entry.size()?),
    "width" => to.options.width = Some(entry.size()?),
    "clearance" => to.options.clearance = Some(entry.parsed()?),
    "edge-clearance" => to.options.edge_clearance = Some(entry.parsed()?),
    "via-cost" => to.options.via_cost = Some(entry.parsed()?),
    "planes" => to.options.planes = Some(names_or_none(entry)?),
    "pairs" => to.options.pairs = Some(names_or_none(entry)?),
    "max-skew" => to.options.max_skew = Some(entry.parsed()?),
    "supplies" => to.options.supplies = Some(names_or_none(entry)?),
    "stitch" => to.options.stitch = entry.parsed()?,
    "via" => to.options.vias = entry.list(Entry::parsed)?,
    "via-kinds" => to.options.via_kinds = entry.list(|kind| kind.one_of(ViaKind::NAMES))?,
    "via-in-pad" => to.options.via_in_pad = globs_or_all(entry)?,
    "keep-sizes" => to.options.keep_sizes = entry.switch()?,
    "guides" => to.guide_file = Some(entry.text()?.into()),
    "effort" => to.options.effort = entry.one_of(Effort::NAMES)?,
    "seed" => to.options.seed = entry.count()?,
    "threads" => to.options.threads = entry.count()?,
    "time-limit" => to.time_limit = Some(seconds(entry)?),
    "strict" => to.is_strict = entry.switch()?,
}

fn check_format(entry: Entry) -> Parsed {
    match entry.count()? {
        FORMAT => Ok(()),
        other => Err(entry.error(format!(
            "this netloom reads format {FORMAT}, and not {other}"
        ))),
    }
}

fn set_order(settings: &mut Settings, entry: Entry) -> Parsed {
    match entry.text()?.strip_prefix('@') {
        Some(file) if !file.is_empty() => settings.order_file = Some(file.into()),
        _ => settings.options.order = entry.one_of(&[Order::NAMES, &["@FILE"]].concat())?,
    }
    Ok(())
}

/// `true` stands for the flag without a value.
fn globs_or_all(entry: Entry) -> Parsed<Vec<String>> {
    match entry.is_switch() {
        true => Ok(Vec::from_iter(entry.switch()?.then(|| "*".to_owned()))),
        false => entry.names(),
    }
}

fn names_or_none(entry: Entry) -> Parsed<Vec<String>> {
    let mut names = entry.names()?;
    if matches!(&names[..], [only] if only.eq_ignore_ascii_case("none")) {
        names.clear();
    }
    Ok(names)
}

fn seconds(entry: Entry) -> Parsed<Duration> {
    const WHAT: &str = "a number of seconds, such as 60 or 0.5";
    Duration::try_from_secs_f64(entry.such_as(WHAT)?)
        .map_err(|_| entry.error(format!("expected {WHAT}")))
}
