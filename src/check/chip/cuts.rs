//! The rules between a cut and the metal of its net: the enclosure, and the number of cuts on wide metal.

use super::violation::Violation;
use crate::design::{Enclosure, Mask, MetalRect, MinCuts, Process, Role, ViolationKind};
use crate::geometry::{Rect, union_area};

/// Reports each rule that a cut among `rects`, which are those of one net, breaks, with the cut's index.
pub(crate) fn cut_violations(
    process: &Process,
    rects: &[MetalRect],
    mut report: impl FnMut(usize, Violation),
) {
    let is_wide = |metal: &&MetalRect| {
        let mut rules = process.rules(metal.mask).min_cuts.iter();
        rules.any(|rule| metal.rect.short_side() > rule.width)
    };
    let wide = Vec::from_iter(rects.iter().filter(is_wide));
    let mut first = 0;
    for item in rects.chunk_by(|a, b| a.owner == b.owner) {
        let cuts = item
            .iter()
            .zip(first..)
            .filter(|(cut, _)| cut.mask.is_cut() && cut.role == Role::Wiring);
        for (cut, index) in cuts {
            for (side, mask) in cut.mask.joined().into_iter().enumerate() {
                let rules = &process.rules(cut.mask).enclosures[side];
                // The via's own pad nearly always settles it, unless wider metal has a rule of its own.
                let is_settled = rules.iter().all(|rule| rule.width == 0)
                    && is_enclosed(cut.rect, rules, mask, item);
                if !is_settled && !is_enclosed(cut.rect, rules, mask, rects) {
                    report(index, Violation::at(ViolationKind::Enclosure, cut.rect));
                }
                for metal in wide
                    .iter()
                    .filter(|metal| metal.mask == mask && metal.rect.overlaps(cut.rect))
                {
                    let rules = process.rules(mask).min_cuts.iter();
                    // The metal below the cut has it above.
                    let mut rules = rules.filter(|rule| {
                        rule.sides[1 - side] && metal.rect.short_side() > rule.width
                    });
                    if rules.any(|rule| cuts_with(cut, metal.rect, rule, rects) < rule.count) {
                        report(index, Violation::at(ViolationKind::MinCut, cut.rect));
                    }
                }
            }
        }
        first += item.len();
    }
}

/// Whether the metal of `rects` on `mask` overhangs `cut` as one of `rules` asks.
fn is_enclosed(cut: Rect, rules: &[Enclosure], mask: Mask, rects: &[MetalRect]) -> bool {
    let over = |area: Rect| {
        rects
            .iter()
            .filter(move |metal| metal.mask == mask && metal.rect.overlaps(area))
            .map(|metal| metal.rect)
    };
    let width = over(cut).map(Rect::short_side).max().unwrap_or(0);
    let Some(from) = rules
        .iter()
        .map(|rule| rule.width)
        .filter(|&from| from <= width)
        .max()
    else {
        return true;
    };
    let mut areas = rules
        .iter()
        .filter(|rule| rule.width == from)
        .flat_map(|rule| rule.areas(cut));
    areas
        .clone()
        .any(|area| over(area).any(|rect| rect.encloses(area)))
        || areas.any(|area| {
            union_area(&Vec::from_iter(over(area).map(|rect| rect.between(area)))) == area.area()
        })
}

/// How many cuts join `metal` together with `cut`, itself included.
fn cuts_with(cut: &MetalRect, metal: Rect, rule: &MinCuts, rects: &[MetalRect]) -> usize {
    let on_metal = rects
        .iter()
        .filter(|other| other.mask == cut.mask && other.rect.overlaps(metal));
    let mut others = Vec::from_iter(
        on_metal
            .map(|other| other.rect)
            .filter(|&other| other != cut.rect),
    );
    others.sort_unstable();
    others.dedup();
    let mut group = vec![cut.rect];
    let is_near = |group: &[Rect], other: Rect| {
        rule.within
            .is_none_or(|within| group.iter().any(|own| own.distance(other) < within as f64))
    };
    while group.len() < rule.count
        && let Some(index) = others.iter().position(|&other| is_near(&group, other))
    {
        group.push(others.swap_remove(index));
    }
    group.len()
}
