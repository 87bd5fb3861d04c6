//! Collects the LEF and DEF rules that are ignored or approximated, and sums them up for the user.

use std::collections::{BTreeMap, BTreeSet};

use crate::design::Design;

/// The most layers or nets that the warning names for one rule; the rest are counted.
const NAMED: usize = 2;

/// Rules that signal wires of ordinary widths, with single vias, hardly ever break.
const HARMLESS: [&str; 9] = [
    "ACCURRENTDENSITY",
    "ARRAYSPACING",
    "DCCURRENTDENSITY",
    "DENSITYCHECKSTEP",
    "DENSITYCHECKWINDOW",
    "FILLACTIVESPACING",
    "MAXIMUMDENSITY",
    "MAXWIDTH",
    "MINIMUMDENSITY",
];

#[derive(Default)]
pub(super) struct Caveats {
    /// Each rule that is read and not obeyed, with the layers or nets that have it.
    ignored: BTreeMap<String, BTreeSet<String>>,
    pub has_slants: bool,
    pub has_rounded: bool,
}

impl Caveats {
    pub fn ignore(&mut self, rule: &str, subject: &str) {
        let subjects = self.ignored.entry(rule.to_owned()).or_default();
        subjects.insert(subject.to_owned());
    }

    /// Gives `design` its warnings and its rules that are not obeyed, the harmless ones last.
    pub fn report_to(&self, design: &mut Design) {
        let (harmless, serious): (Vec<_>, Vec<_>) = self
            .ignored
            .keys()
            .cloned()
            .partition(|rule| HARMLESS.contains(&rule.as_str()));
        let with_subjects = serious.iter().map(|rule| {
            let subjects = &self.ignored[rule];
            let named = Vec::from_iter(subjects.iter().take(NAMED).cloned()).join(", ");
            match subjects.len().saturating_sub(NAMED) {
                0 => format!("{rule} ({named})"),
                more => format!("{rule} ({named} and {more} more)"),
            }
        });
        let mut parts =
            Vec::from_iter((!serious.is_empty()).then(|| Vec::from_iter(with_subjects).join(", ")));
        parts.extend(
            (!harmless.is_empty())
                .then(|| format!("{}, which signal wires seldom break", harmless.join(", "))),
        );
        let slants = "shapes with slanted sides are taken as the rectangles that cover them";
        let rounded = "lengths that are not whole nanometres are rounded";
        design.warnings.extend(
            (!parts.is_empty()).then(|| format!("read and not obeyed: {}", parts.join("; "))),
        );
        design
            .warnings
            .extend(self.has_slants.then(|| slants.to_owned()));
        design
            .warnings
            .extend(self.has_rounded.then(|| rounded.to_owned()));
        design.rules_not_obeyed = [serious, harmless].concat();
    }
}
