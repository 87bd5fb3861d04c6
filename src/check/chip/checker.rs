//! The rules of a process, applied to one plate of wiring at a time.

use super::scene::Scene;
use crate::design::{Masks, Plate, Process, Role, ViolationKind};
use crate::geometry::{Nm, Rect, union_area};

/// A rule that a plate breaks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offence {
    pub kind: ViolationKind,
    /// The gap, the overlap or the metal at fault.
    pub place: Rect,
    pub other: Option<Plate>,
    pub actual: f64,
    pub needed: Nm,
}

pub(crate) struct Inspector<'a> {
    process: &'a Process,
    /// All metal is in one of these or among the `drafts`, also the plate that is inspected.
    masks: &'a [&'a Masks],
    pub drafts: Vec<Plate>,
    /// What was gathered last. It is kept so that its memory is reused.
    around: Vec<Plate>,
}

/// Metal of more plates than this is taken to have the least area, which bounds the search.
const MOST_SMALL_PLATES: usize = 32;

impl<'a> Inspector<'a> {
    pub fn new(process: &'a Process, masks: &'a [&'a Masks]) -> Self {
        Self {
            process,
            masks,
            drafts: Vec::new(),
            around: Vec::new(),
        }
    }

    fn gather(&mut self, plate: &Plate, reach: Nm) {
        let (area, around) = (plate.rect.grown(reach), &mut self.around);
        around.clear();
        for masks in self.masks {
            masks.near((plate.level, area), |_, other| around.push(*other));
        }
        let is_near = |other: &&Plate| other.level == plate.level && other.rect.meets(area);
        around.extend(self.drafts.iter().filter(is_near));
    }

    /// Reports each rule of width or spacing that `plate` breaks.
    pub fn inspect(&mut self, plate: &Plate, mut report: impl FnMut(Offence)) {
        let rules = self.process.rules(plate.level);
        let widest = self.masks.iter().map(|masks| masks.widest(plate.level));
        let spacing = rules.reach(widest.fold(plate.width(), Nm::max));
        // Whether a side is a line's end is decided at both of its corners.
        let ends = rules.line_ends.iter();
        let ends = ends.map(|end| end.spacing.max(end.within + end.width));
        self.gather(plate, ends.fold(spacing.max(rules.min_width), Nm::max) + 1);
        let scene = Scene {
            rules,
            plates: &self.around,
        };
        if !plate.level.is_cut() && scene.is_thin(plate.rect) {
            report(Offence {
                kind: ViolationKind::Width,
                place: plate.rect,
                other: None,
                actual: plate.rect.short_side() as f64,
                needed: rules.min_width,
            });
        }
        for other in scene.plates {
            scene.between(plate, other).map(&mut report);
            for rule in &rules.line_ends {
                scene.at_ends(plate, other, rule, &mut report);
            }
        }
    }

    /// Whether `plate` breaks no rule of width or spacing, but for those that are `excused`.
    pub fn passes(&mut self, plate: &Plate, excused: impl Fn(&Offence) -> bool) -> bool {
        let mut passes = true;
        self.inspect(plate, |offence| passes &= excused(&offence));
        passes
    }

    /// The bounds and the area of the metal that `plate` is part of, if that is too small.
    pub fn speck(&mut self, plate: &Plate) -> Option<(Rect, i64)> {
        let least = self.process.rules(plate.level).min_area;
        if plate.rect.area() >= least {
            return None;
        }
        let (mut rects, mut seen) = (vec![plate.rect], 0);
        while let Some(&rect) = rects.get(seen) {
            seen += 1;
            self.gather(&Plate { rect, ..*plate }, 0);
            let joined = |other: &&Plate| other.net == plate.net && other.rect.joins(rect);
            for other in self.around.iter().filter(joined) {
                if other.role != Role::Wiring
                    || other.rect.area() >= least
                    || rects.len() > MOST_SMALL_PLATES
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
