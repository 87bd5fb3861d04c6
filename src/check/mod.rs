//! The design rule and connectivity check. It works from exact geometry alone, and knows nothing of
//! the router's grids or state.

mod advice;
mod air_wires;
pub(crate) mod chip;
mod decimals;
mod failure;
mod fault;
mod faults;
mod indexed;
mod islands;
mod joints;
mod lengths;
mod pairs;
mod planes;
mod pour_faults;
mod totals;
mod verdict;

pub use advice::Advice;
pub(crate) use air_wires::{Gap, gaps, spanning_pairs};
pub(crate) use failure::Explanation;
pub use failure::{Cause, Failure, Passage};
pub(crate) use fault::Standing;
pub(crate) use faults::faults;
pub(crate) use islands::{Island, contacts, islands, islands_with};
pub(crate) use joints::sharp_joint;
pub(crate) use lengths::{
    Deficit, NetWiring, deficits, excess_length, pair_paths, planned_lengths,
};
pub(crate) use pairs::drawn_profile;
pub(crate) use pour_faults::isolated_regions;
pub use verdict::{Antenna, Finding, LengthGroup, NetTotals, Pair, Plane, Smallest, Verdict};

use crate::design::{Design, NetId, ViolationKind};
use crate::fill::FillRegion;
use crate::geometry::to_mm;
use indexed::IndexedDesign;
use lengths::Lengths;

/// How many faults that are no violations get a warning each. The rest are only counted.
const NAMED_FAULTS: usize = 5;

/// Finds the open connections and rule violations of `design`.
///
/// Pads that are too close to each other give warnings, not violations, since no routing can fix
/// them. Once routes have been added to a design, faults in its original wiring are warnings too.
pub fn check(design: &Design) -> Verdict {
    let explain = |gap: &Gap| {
        let [from, to] = gap.ends.map(|end| end.at(design));
        Explanation::new(
            Cause::Unrouted,
            "no wire joins them".to_owned(),
            from.towards(to, 0.5),
        )
    };
    check_nets(design, |_| true, explain).0
}

/// Like [`check`], but counts only the `chosen` nets, and asks `explain` why each connection is
/// open. Also returns the fill of the pours.
pub(crate) fn check_nets(
    design: &Design,
    chosen: impl Fn(NetId) -> bool,
    explain: impl Fn(&Gap) -> Explanation,
) -> (Verdict, Vec<FillRegion>) {
    let (totals, mut indexed) =
        rayon::join(|| totals::by_net(design), || IndexedDesign::new(design));
    let (islands, fill) = indexed.islands();
    let is_open = |net: NetId| {
        let mut with_pads = islands[net.index()]
            .iter()
            .filter(|island| !island.pads.is_empty());
        with_pads.nth(1).is_some()
    };
    let lengths = Lengths::new(design, &is_open);
    let pairs = design
        .pairs()
        .filter(|nets| nets.iter().any(|&net| chosen(net)));
    let mut verdict = Verdict {
        pairs: pairs.map(|nets| pairs::pair_totals(design, nets)).collect(),
        length_groups: lengths.groups(),
        warnings: design.warnings.clone(),
        rules_not_obeyed: design.rules_not_obeyed.clone(),
        smallest: totals::smallest(design),
        planes: planes::planes(design, &fill, &islands),
        connections: indexed.connections(design, &chosen),
        antenna: indexed.antennas(&chosen),
        ..Verdict::default()
    };
    for net in design.net_ids().filter(|&net| chosen(net)) {
        let open = gaps(design, net, &islands[net.index()]);
        let wiring = &totals[net.index()];
        verdict.length_mm += wiring.length;
        verdict.vias += wiring.vias;
        verdict.bends += wiring.bends;
        verdict.unrouted += open.len();
        let strays = islands[net.index()]
            .iter()
            .filter(|island| island.pads.is_empty());
        verdict.connections += strays.count().min(open.len());
        if design.nets[net].pads.len() > 1 {
            verdict.nets.push(NetTotals {
                name: design.nets[net].name.clone(),
                unrouted: open.len(),
                length_mm: to_mm(wiring.length),
                necked_mm: to_mm(wiring.necked),
                narrowest_mm: wiring.narrowest.map(|width| to_mm(width as f64)),
                vias: wiring.vias,
            });
        }
        let failure = |gap: &Gap| explain(gap).into_failure(design, *gap);
        verdict.failures.extend(open.iter().map(failure));
    }
    verdict.length_mm = to_mm(verdict.length_mm);
    let mut findings = indexed.findings(&islands, &fill);
    findings.extend(lengths.findings());
    if let IndexedDesign::Board(_, index) = &indexed {
        findings.extend(pairs::pair_findings(design, index, &is_open));
    }
    add_findings(&mut verdict, findings);
    for (net, at) in indexed
        .dangling_wires(&islands)
        .into_iter()
        .filter(|(net, _)| chosen(*net))
    {
        let (name, [x, y]) = (&design.nets[net].name, design.reported_position(at));
        verdict.warnings.push(format!(
            "a wire of {name} at {x:.3},{y:.3} reaches no pad, and a CAD tool may count it as open"
        ));
    }
    (verdict, fill)
}

/// Sorts the findings into violations, old violations and warnings.
fn add_findings(verdict: &mut Verdict, findings: Vec<(Standing, Finding)>) {
    let those = |wanted: &[Standing]| {
        let chosen = findings
            .iter()
            .filter(|(standing, _)| wanted.contains(standing));
        Vec::from_iter(chosen.map(|(_, finding)| finding.clone()))
    };
    verdict.findings = those(&[Standing::Judged]);
    verdict.violations = verdict.findings.len();
    verdict.old_violations = those(&[Standing::Old]);
    let new_in_fill = those(&[Standing::Possible, Standing::Judged])
        .into_iter()
        .map(|finding| finding.kind);
    verdict.isolated_regions = new_in_fill
        .filter(|&kind| kind == ViolationKind::IsolatedCopper)
        .count();
    // The CAD tool may report these, though they are no violations. They go by its names.
    for (kind, name) in [
        (ViolationKind::StarvedThermal, "starved_thermal"),
        (ViolationKind::IsolatedCopper, "isolated_copper"),
        (ViolationKind::MaskBridge, "solder_mask_bridge"),
    ] {
        let is_new = !verdict.rules_not_obeyed.iter().any(|known| known == name);
        let is_doubtful = is_new
            && those(&[Standing::Possible])
                .iter()
                .any(|finding| finding.kind == kind);
        verdict
            .rules_not_obeyed
            .extend(is_doubtful.then(|| name.to_owned()));
    }
    for (standings, head) in [
        (
            &[Standing::Old, Standing::Placement][..],
            "already in the input",
        ),
        (&[Standing::Doubtful, Standing::Possible], verdict::DOUBT),
    ] {
        let all = those(standings);
        let named = all
            .iter()
            .take(NAMED_FAULTS)
            .map(|finding| format!("{head}: {finding}"));
        let more = all.len().saturating_sub(NAMED_FAULTS);
        verdict.warnings.extend(
            named.chain((more > 0).then(|| format!("{head}: at least {more} more violations"))),
        );
    }
}

/// How many connections the nets of `design` need in all.
pub(crate) fn connections(design: &Design) -> usize {
    match design.process {
        Some(_) => chip::connections(design, &|_| true),
        None => IndexedDesign::new(design).connections(design, &|_| true),
    }
}
