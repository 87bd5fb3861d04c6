//! Collects the LEF and DEF rules that are ignored or approximated, and sums them up in a few
//! warnings.

use std::collections::{BTreeMap, BTreeSet};

/// The most layers or nets that one warning names; the rest are counted.
const NAMED: usize = 10;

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

    pub fn warnings(&self) -> Vec<String> {
        // Rules that are ignored for the same layers or nets share one warning.
        let mut lines: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for (rule, subjects) in &self.ignored {
            lines.entry(subjects).or_default().push(rule);
        }
        let lines = lines.into_iter().map(|(subjects, rules)| {
            let mut named = Vec::from_iter(subjects.iter().take(NAMED).cloned());
            let more = subjects.len() - named.len();
            named.extend((more > 0).then(|| format!("and {more} more")));
            format!(
                "read and not obeyed: {} ({})",
                rules.join(", "),
                named.join(", ")
            )
        });
        let slants = "shapes with slanted sides are taken as the rectangles that cover them";
        let rounded = "lengths that are not whole nanometres are rounded";
        let mut warnings = Vec::from_iter(lines);
        warnings.extend(self.has_slants.then(|| slants.to_owned()));
        warnings.extend(self.has_rounded.then(|| rounded.to_owned()));
        warnings
    }
}
