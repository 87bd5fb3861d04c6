//! The rules of a process, applied to one plate of wiring at a time.

use super::scene::Scene;
use super::violation::Violation;
use crate::design::{MetalRect, Process, RectIndex, Role, ViolationKind};
use crate::geometry::{Nm, Rect, union_area};

pub(crate) struct RuleChecker<'a> {
    process: &'a Process,
    /// All metal is in one of these or among the `drafts`, also the plate that is inspected.
    masks: &'a [&'a RectIndex],
    pub drafts: Vec<MetalRect>,
    /// What was gathered last. It is kept so that its memory is reused.
    around: Vec<MetalRect>,
}

/// Metal of more rects than this is taken to have the least area, which bounds the search.
const MAX_SMALL_PLATES: usize = 32;

impl<'a> RuleChecker<'a> {
    pub fn new(process: &'a Process, masks: &'a [&'a RectIndex]) -> Self {
        Self {
            process,
            masks,
            drafts: Vec::new(),
            around: Vec::new(),
        }
    }

    fn gather(&mut self, plate: &MetalRect, reach: Nm) {
        let (area, around) = (plate.rect.grown(reach), &mut self.around);
        around.clear();
        for masks in self.masks {
            masks.near((plate.mask, area), |_, other| around.push(*other));
        }
        let is_near = |other: &&MetalRect| other.mask == plate.mask && other.rect.meets(area);
        around.extend(self.drafts.iter().filter(is_near));
    }

    /// Reports each rule of width or spacing that `plate` breaks.
    pub fn check(&mut self, plate: &MetalRect, mut report: impl FnMut(Violation)) {
        let rules = self.process.rules(plate.mask);
        let widest = self.masks.iter().map(|masks| masks.widest(plate.mask));
        let spacing = rules.reach(widest.fold(plate.width(), Nm::max));
        // Whether a side is a line's end is decided at both of its corners.
        let ends = rules.line_ends.iter();
        let ends = ends.map(|end| end.spacing.max(end.within + end.width));
        self.gather(plate, ends.fold(spacing.max(rules.min_width), Nm::max) + 1);
        let scene = Scene {
            rules,
            rects: &self.around,
        };
        if !plate.mask.is_cut() && scene.is_thin(plate.rect) {
            report(Violation {
                kind: ViolationKind::Width,
                place: plate.rect,
                other: None,
                actual: plate.rect.short_side() as f64,
                needed: rules.min_width,
            });
        }
        for other in scene.rects {
            scene.between(plate, other).map(&mut report);
            for rule in &rules.line_ends {
                scene.at_ends(plate, other, rule, &mut report);
            }
        }
    }

    /// Whether `plate` breaks no rule of width or spacing, but for those that are `excused`.
    pub fn passes(&mut self, plate: &MetalRect, excused: impl Fn(&Violation) -> bool) -> bool {
        let mut passes = true;
        self.check(plate, |violation| passes &= excused(&violation));
        passes
    }

    /// The bounds and the area of the metal that `plate` is part of, if that is too small.
    pub fn min_area_fault(&mut self, plate: &MetalRect) -> Option<(Rect, i64)> {
        let least = self.process.rules(plate.mask).min_area;
        if plate.rect.area() >= least {
            return None;
        }
        let (mut rects, mut seen) = (vec![plate.rect], 0);
        while let Some(&rect) = rects.get(seen) {
            seen += 1;
            self.gather(&MetalRect { rect, ..*plate }, 0);
            let joined = |other: &&MetalRect| other.net == plate.net && other.rect.joins(rect);
            for other in self.around.iter().filter(joined) {
                if other.role != Role::Wiring
                    || other.rect.area() >= least
                    || rects.len() > MAX_SMALL_PLATES
                {
                    return None;
                } else if !rects.contains(&other.rect) {
                    rects.push(other.rect);
                }
            }
        }
        let area = union_area(&rects);
        (area < least).then(|| (rects.into_iter().fold(plate.rect, Rect::union), area))
    }
}
