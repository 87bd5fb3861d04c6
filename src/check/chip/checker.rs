//! Applies the rules of width and spacing to one rectangle of wiring at a time.

use super::nearby::NearbyMetal;
use super::violation::Violation;
use crate::design::{ChipMetal, MetalRect, Process, ViolationKind};
use crate::geometry::{Nm, PackedRect, Rect, RectBins};

pub(crate) struct RuleChecker<'a> {
    process: &'a Process,
    /// Together with `drafts`, this must hold all metal, including the rectangle being checked.
    chip: Option<&'a ChipMetal>,
    /// Metal that is not in `chip`.
    pub drafts: Vec<MetalRect>,
    /// An index of the first so many drafts.
    indexed: (usize, RectBins<usize>),
    /// The result of the last `gather`, kept here to reuse its memory.
    around: Vec<MetalRect>,
}

/// Fewer drafts than this are scanned, which is quicker than to index them.
const FEW_DRAFTS: usize = 256;

impl<'a> RuleChecker<'a> {
    pub fn new(chip: &'a ChipMetal) -> Self {
        Self {
            chip: Some(chip),
            ..Self::of_drafts(&chip.process, Vec::new())
        }
    }

    /// A checker that knows no metal but `drafts`.
    pub fn of_drafts(process: &'a Process, drafts: Vec<MetalRect>) -> Self {
        Self {
            process,
            chip: None,
            drafts,
            indexed: Default::default(),
            around: Vec::new(),
        }
    }

    /// Speeds up the checks if there are many drafts. The present ones may then no longer be removed.
    pub fn index_drafts(&mut self) {
        if self.drafts.len() > self.indexed.0 + FEW_DRAFTS + self.indexed.0.isqrt() * 16 {
            let rects = self.drafts.iter().map(|metal| PackedRect::new(metal.rect));
            self.indexed = (self.drafts.len(), RectBins::new(rects.zip(0..).collect()));
        }
    }

    /// Collects in `around` the metal that any rule could relate to `metal`.
    fn gather(&mut self, metal: &MetalRect) {
        let rules = self.process.rules(metal.mask);
        let spacing = match self.chip {
            Some(chip) => chip.reach(metal.mask, metal.width(rules)),
            None => rules.reach(Nm::MAX),
        };
        // An end-of-line rule looks at both corners of a side, so it reaches the side's width farther.
        let ends = rules
            .line_ends
            .iter()
            .map(|end| end.spacing.max(end.within + end.width));
        let others = ends.chain(rules.adjacent_cuts.iter().map(|rule| rule.within));
        let reach = others.fold(
            spacing.max(rules.min_width).max(metal.spacing.into()),
            Nm::max,
        );
        let (area, around) = (metal.rect.grown(reach + 1), &mut self.around);
        around.clear();
        self.chip
            .inspect(|chip| chip.near((metal.mask, area), |other| around.push(*other)));
        let (count, bins) = &self.indexed;
        bins.near(area, |_, index| {
            around.extend(Some(self.drafts[index]).filter(|other| other.mask == metal.mask))
        });
        let is_near = |other: &&MetalRect| other.mask == metal.mask && other.rect.meets(area);
        around.extend(self.drafts[*count..].iter().filter(is_near));
    }

    /// Reports each rule of width or spacing that `metal` breaks.
    pub fn check(&mut self, metal: &MetalRect, mut report: impl FnMut(Violation)) {
        self.gather(metal);
        let rules = self.process.rules(metal.mask);
        let nearby = NearbyMetal {
            rules,
            rects: &self.around,
        };
        if !metal.mask.is_cut() && nearby.is_thin(metal.rect) {
            report(Violation {
                actual: metal.rect.short_side() as f64,
                needed: rules.min_width,
                ..Violation::at(ViolationKind::Width, metal.rect)
            });
        }
        for other in nearby.rects {
            nearby.pair_violation(metal, other).map(&mut report);
            for rule in &rules.line_ends {
                nearby.check_line_ends(metal, other, rule, &mut report);
            }
        }
        for rule in &rules.adjacent_cuts {
            nearby.crowded_cut(metal, rule).map(&mut report);
        }
    }

    /// Reports the other nets' metal that is too close to a wide `part` of the polygon of `metal`.
    pub fn check_wide_part(
        &mut self,
        metal: &MetalRect,
        part: Rect,
        mut report: impl FnMut(Violation),
    ) {
        self.check(
            &MetalRect {
                rect: part,
                spacing: 0,
                ..*metal
            },
            |violation| {
                if matches!(
                    violation.kind,
                    ViolationKind::Clearance | ViolationKind::Keepout
                ) {
                    report(violation);
                }
            },
        );
    }

    /// Whether `metal` meets all rules of width and spacing, ignoring `excused` violations.
    pub fn passes(&mut self, metal: &MetalRect, excused: impl Fn(&Violation) -> bool) -> bool {
        let mut passes = true;
        self.check(metal, |violation| passes &= excused(&violation));
        passes
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::check::chip::{Polygon, Polygons};
    use crate::design::{LayerId, LineEnd, Mask, MaskRules, NetId};
    use crate::geometry::Point;

    fn metal(net: usize, [x1, y1, x2, y2]: [Nm; 4]) -> MetalRect {
        let rect = Rect::new(Point::new(x1, y1), Point::new(x2, y2));
        MetalRect::draft(NetId::new(net), (Mask::metal(LayerId::new(0)), rect))
    }

    fn process(min_area: i64) -> Process {
        let rules = MaskRules {
            min_width: 10,
            min_area,
            spacing: 10,
            line_ends: vec![LineEnd {
                spacing: 20,
                width: 12,
                within: 2,
            }],
            ..MaskRules::default()
        };
        Process {
            rules: vec![rules],
            ..Process::default()
        }
    }

    /// The rules that the first of `rects` breaks.
    fn broken(rects: &[MetalRect]) -> Vec<ViolationKind> {
        let (process, mut kinds) = (process(0), Vec::new());
        RuleChecker::of_drafts(&process, rects.to_vec())
            .check(&rects[0], |violation| kinds.push(violation.kind));
        kinds
    }

    #[test]
    fn other_nets_keep_the_spacing() {
        let beside = |x| broken(&[metal(0, [0, 0, 20, 50]), metal(1, [x, 0, x + 20, 50])]);
        assert_eq!(beside(30), []);
        assert_eq!(beside(29), [ViolationKind::Clearance]);
        assert_eq!(beside(20), [ViolationKind::Short]);
    }

    #[test]
    fn a_gap_within_a_net_is_a_notch_unless_it_is_filled() {
        let [left, right] = [metal(0, [0, 0, 20, 50]), metal(0, [25, 0, 45, 50])];
        assert_eq!(
            broken(&[left, right, metal(0, [0, 0, 45, 20])]),
            [ViolationKind::Notch]
        );
        assert_eq!(broken(&[left, right, metal(0, [10, 0, 35, 50])]), []);
    }

    #[test]
    fn width_is_measured_on_the_merged_metal() {
        let narrow = metal(0, [0, 0, 6, 50]);
        assert_eq!(broken(&[narrow]), [ViolationKind::Width]);
        assert_eq!(broken(&[narrow, metal(0, [6, 0, 12, 50])]), []);
        let corner_to_corner = [metal(0, [0, 0, 20, 20]), metal(0, [18, 18, 40, 40])];
        assert_eq!(broken(&corner_to_corner), [ViolationKind::Width]);
    }

    #[test]
    fn only_a_narrow_end_needs_the_end_of_line_spacing() {
        let wall = |x| metal(1, [x, -50, x + 20, 50]);
        let [narrow, wide] = [10, 12].map(|width| metal(0, [0, 0, 50, width]));
        assert_eq!(broken(&[narrow, wall(69)]), [ViolationKind::LineEnd]);
        assert_eq!(broken(&[wall(69), narrow]), [ViolationKind::LineEnd]);
        assert_eq!(broken(&[narrow, wall(70)]), []);
        assert_eq!(broken(&[wide, wall(69)]), []);
    }

    /// The area of the polygon that `rects[0]` is part of, by a flood fill of unit cells.
    fn polygon_area(rects: &[MetalRect]) -> i64 {
        let is_metal = |cell: Point| {
            let square = Rect::new(cell, cell + Point::new(1, 1));
            rects.iter().any(|metal| metal.rect.encloses(square))
        };
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![rects[0].rect.min]);
        while let Some(cell) = waiting.pop() {
            if is_metal(cell) && seen.insert(cell) {
                waiting.extend(
                    [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(x, y)| cell + Point::new(x, y)),
                );
            }
        }
        seen.len() as i64
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn the_minimum_area_agrees_with_a_flood_fill(
            rects in vec([0..8i64, 0..8i64, 1..5i64, 1..5i64], 1..8),
            min_area in 1..50i64,
        ) {
            let rects = rects.iter().map(|&[x, y, dx, dy]| metal(0, [x, y, x + dx, y + dy]));
            let (process, rects) = (process(min_area), Vec::from_iter(rects));
            let polygons = Polygons::new(&process, &rects);
            let members = polygons.iter().find(|members| members[0] == 0).unwrap();
            let area = Polygon { rules: &process.rules[0], rects: &rects, members }.too_small();
            let expected = Some(polygon_area(&rects)).filter(|&area| area < min_area);
            prop_assert_eq!(area, expected);
        }
    }
}
