//! Applies the rules of a process to one rectangle of wiring at a time.

use super::nearby::NearbyMetal;
use super::violation::Violation;
use crate::design::{MetalRect, Process, RectIndex, Role, ViolationKind};
use crate::geometry::{Nm, Rect, union_area};

pub(crate) struct RuleChecker<'a> {
    process: &'a Process,
    /// Together with `drafts`, these must hold all metal, including the rectangle being checked.
    indexes: &'a [&'a RectIndex],
    /// Proposed metal that is in no index yet.
    pub drafts: Vec<MetalRect>,
    /// The result of the last `gather`, kept here to reuse its memory.
    around: Vec<MetalRect>,
}

/// A polygon of more rectangles than this is assumed to meet the minimum area. That bounds the
/// search.
const MAX_POLYGON_RECTS: usize = 32;

impl<'a> RuleChecker<'a> {
    pub fn new(process: &'a Process, indexes: &'a [&'a RectIndex]) -> Self {
        Self {
            process,
            indexes,
            drafts: Vec::new(),
            around: Vec::new(),
        }
    }

    /// Collects in `around` the metal on the same mask within `reach` of `metal`.
    fn gather(&mut self, metal: &MetalRect, reach: Nm) {
        let (area, around) = (metal.rect.grown(reach), &mut self.around);
        around.clear();
        for index in self.indexes {
            index.near((metal.mask, area), |_, other| around.push(*other));
        }
        let is_near = |other: &&MetalRect| other.mask == metal.mask && other.rect.meets(area);
        around.extend(self.drafts.iter().filter(is_near));
    }

    /// Reports each rule of width or spacing that `metal` breaks.
    pub fn check(&mut self, metal: &MetalRect, mut report: impl FnMut(Violation)) {
        let rules = self.process.rules(metal.mask);
        let widest = self.indexes.iter().map(|index| index.widest(metal.mask));
        let spacing = rules.reach(widest.fold(metal.width(), Nm::max));
        // An end-of-line rule looks at both corners of a side, so it reaches the side's width
        // farther.
        let ends = rules.line_ends.iter();
        let ends = ends.map(|end| end.spacing.max(end.within + end.width));
        self.gather(metal, ends.fold(spacing.max(rules.min_width), Nm::max) + 1);
        let nearby = NearbyMetal {
            rules,
            rects: &self.around,
        };
        if !metal.mask.is_cut() && nearby.is_thin(metal.rect) {
            report(Violation {
                kind: ViolationKind::Width,
                place: metal.rect,
                other: None,
                actual: metal.rect.short_side() as f64,
                needed: rules.min_width,
            });
        }
        for other in nearby.rects {
            nearby.pair_violation(metal, other).map(&mut report);
            for rule in &rules.line_ends {
                nearby.check_line_ends(metal, other, rule, &mut report);
            }
        }
    }

    /// Whether `metal` meets all rules of width and spacing, ignoring `excused` violations.
    pub fn passes(&mut self, metal: &MetalRect, excused: impl Fn(&Violation) -> bool) -> bool {
        let mut passes = true;
        self.check(metal, |violation| passes &= excused(&violation));
        passes
    }

    /// The bounds and area of the polygon that `metal` is part of, if the polygon is below the
    /// minimum area.
    pub fn min_area_fault(&mut self, metal: &MetalRect) -> Option<(Rect, i64)> {
        let min_area = self.process.rules(metal.mask).min_area;
        if metal.rect.area() >= min_area {
            return None;
        }
        let (mut rects, mut seen) = (vec![metal.rect], 0);
        while let Some(&rect) = rects.get(seen) {
            seen += 1;
            self.gather(&MetalRect { rect, ..*metal }, 0);
            let joined = |other: &&MetalRect| other.net == metal.net && other.rect.joins(rect);
            for other in self.around.iter().filter(joined) {
                if other.role != Role::Wiring
                    || other.rect.area() >= min_area
                    || rects.len() > MAX_POLYGON_RECTS
                {
                    return None;
                } else if !rects.contains(&other.rect) {
                    rects.push(other.rect);
                }
            }
        }
        let area = union_area(&rects);
        (area < min_area).then(|| (rects.into_iter().fold(metal.rect, Rect::union), area))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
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
        let (process, index) = (process(0), RectIndex::new(rects.to_vec()));
        let mut kinds = Vec::new();
        RuleChecker::new(&process, &[&index])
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
            let (process, index) = (process(min_area), RectIndex::new(rects.collect()));
            let fault = RuleChecker::new(&process, &[&index]).min_area_fault(&index.rects[0]);
            let expected = Some(polygon_area(&index.rects)).filter(|&area| area < min_area);
            prop_assert_eq!(fault.map(|(_, area)| area), expected);
        }
    }
}
