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
