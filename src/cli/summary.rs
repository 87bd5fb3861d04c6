//! A verdict in a few lines of text.

use std::fmt::Display;

use netloom::{Change, Verdict};

/// How many failures are listed, and how many findings. The JSON report has them all.
const LISTED: usize = 20;

/// The open connections, the violations, and a last line of totals.
pub fn summary(verdict: &Verdict, seconds: f64) -> String {
    let Verdict {
        connections,
        length_mm,
        ..
    } = verdict;
    let routed = connections.saturating_sub(verdict.unrouted);
    let (vias, violations) = (
        counted(verdict.vias, "via"),
        counted(verdict.violations, "violation"),
    );
    let caveats = String::from_iter(caveats(verdict).map(|caveat| format!(", {caveat}")));
    // A small chip has less than a millimetre of wire.
    let decimals = if 0.0 < *length_mm && *length_mm < 1.0 {
        4
    } else {
        1
    };
    let totals = format!(
        "{routed} of {connections} connections routed, {violations}{caveats}, {length_mm:.decimals$} mm of wire, {vias}, {seconds:.2} s\n"
    );
    listed(&verdict.failures)
        + &listed(&verdict.findings)
        + &listed(&verdict.antenna)
        + &pairs_and_lengths(verdict)
        + &totals
}

/// A line for the pairs that have wires, and one for the length groups, if there are any.
fn pairs_and_lengths(verdict: &Verdict) -> String {
    let pairs = Vec::from_iter(verdict.pairs.iter().filter(|pair| pair.length_mm > 0.0));
    let worst = pairs.iter().max_by(|a, b| a.skew_mm.total_cmp(&b.skew_mm));
    let of_pairs = worst.map(|worst| {
        let length: f64 = pairs.iter().map(|pair| pair.length_mm).sum();
        let coupled: f64 = pairs.iter().map(|pair| pair.coupled * pair.length_mm).sum();
        format!(
            "{}, {:.0}% coupled, largest skew {:.3} mm ({})\n",
            counted(pairs.len(), "pair"),
            100.0 * coupled / length,
            worst.skew_mm,
            worst.nets[0]
        )
    });
    let groups = &verdict.length_groups;
    let of_groups = (!groups.is_empty()).then(|| {
        let met = groups.iter().filter(|group| group.met).count();
        format!("{met} of {} met\n", counted(groups.len(), "length group"))
    });
    of_pairs.into_iter().chain(of_groups).collect()
}

/// A line for each net that a repair has changed, and one of totals.
pub fn repairs(changes: &[Change]) -> String {
    if changes.is_empty() {
        return "the repair changed nothing\n".to_owned();
    }
    let removed: f64 = changes.iter().map(|change| change.removed_mm).sum();
    let added: f64 = changes.iter().map(|change| change.added_mm).sum();
    let nets = counted(changes.len(), "net");
    listed(changes)
        + &format!("the repair changed {nets}: removed {removed:.1} mm, added {added:.1} mm\n")
}

/// A line with the smallest sizes, which set a board's price. Empty if there is no wiring.
pub fn smallest_sizes(Verdict { smallest, .. }: &Verdict) -> String {
    let sizes = [
        ("track", smallest.track_mm),
        ("via", smallest.via_mm),
        ("drill", smallest.drill_mm),
    ];
    let sizes = Vec::from_iter(
        sizes
            .iter()
            .filter_map(|(name, size)| Some(format!("{name} {} mm", (*size)?))),
    );
    if sizes.is_empty() {
        String::new()
    } else {
        format!("smallest {}\n", sizes.join(", "))
    }
}

/// The counts that do not change the exit status without `--strict`, if they are not zero.
pub fn caveats(verdict: &Verdict) -> impl Iterator<Item = String> {
    let (old, not_obeyed) = (verdict.old_violations.len(), verdict.rules_not_obeyed.len());
    let old = (old > 0).then(|| counted(old, "old violation"));
    let antennas = verdict.antenna.chunk_by(|a, b| a.net == b.net).count();
    old.into_iter()
        .chain((antennas > 0).then(|| counted(antennas, "net") + " over an antenna ratio"))
        .chain((not_obeyed > 0).then(|| counted(not_obeyed, "rule") + " not obeyed"))
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn listed(items: &[impl Display]) -> String {
    let lines = items.iter().take(LISTED).map(|item| format!("{item}\n"));
    let rest = (items.len() > LISTED).then(|| {
        format!(
            "... and {} more; --json lists them all\n",
            items.len() - LISTED
        )
    });
    lines.chain(rest).collect()
}
