//! The rules of a process, applied to one plate of wiring at a time.

use crate::design::{LineEnd, MaskRules, Masks, Plate, Process, Role, ViolationKind};
use crate::geometry::{Nm, Point, Rect, slabs, union_area};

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
    around: Vec<Plate>,
}

/// Metal of more plates than this is taken to have the least area.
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

/// The plates of one mask that are near some place.
struct Scene<'a> {
    rules: &'a MaskRules,
    plates: &'a [Plate],
}

impl Scene<'_> {
    fn over(&self, area: Rect) -> impl Iterator<Item = &Plate> {
        let plates = self.plates.iter();
        plates.filter(move |plate| plate.rect.overlaps(area))
    }

    /// Whether the quarter of the plane that lies towards `x`, `y` from `point` begins with metal.
    fn is_metal(&self, point: Point, x: Nm, y: Nm) -> bool {
        let speck = Rect::new(point, point + Point::new(x, y));
        self.over(speck).next().is_some()
    }

    /// Whether `point` is a free corner that points towards `x`, `y`.
    fn is_convex(&self, point: Point, x: Nm, y: Nm) -> bool {
        let sides = [(x, y), (-x, y), (x, -y)];
        !sides.into_iter().any(|(x, y)| self.is_metal(point, x, y))
    }

    fn is_filled(&self, area: Rect) -> bool {
        let parts = || self.over(area).map(|plate| plate.rect.between(area));
        parts().any(|part| part == area) || union_area(&Vec::from_iter(parts())) == area.area()
    }

    /// Whether the metal is too narrow somewhere across `rect`.
    fn is_thin(&self, rect: Rect) -> bool {
        let least = self.rules.min_width;
        let is_low = |turn: fn(Rect) -> Rect| {
            let near = self.over(rect.grown(least + 1));
            let (rects, rect) = (Vec::from_iter(near.map(|p| turn(p.rect))), turn(rect));
            slabs(&rects).into_iter().any(|slab| {
                slab.height() < least && slab.overlaps(rect) && slab.height() >= rect.height()
            })
        };
        rect.short_side() < least && (is_low(|rect| rect) || is_low(Rect::transposed))
    }

    /// Whether two pieces of metal that meet in `joint` hang together by their corners alone.
    fn is_pinched(&self, joint: Rect) -> bool {
        let [low_left, low_right, up_right, up_left] = joint.corners();
        let rising = self.is_metal(low_left, -1, -1);
        rising == self.is_metal(up_right, 1, 1)
            && rising != self.is_metal(up_left, -1, 1)
            && rising != self.is_metal(low_right, 1, -1)
    }

    /// Whether `gap` between two plates of one net is open, so that the spacing holds for it.
    fn is_notch(&self, a: Rect, b: Rect, gap: Rect) -> bool {
        let gaps = a.gaps(b);
        if gaps.x.min(gaps.y) < 0 {
            return !self.is_filled(gap);
        }
        let x = if b.min.x >= a.max.x { 1 } else { -1 };
        let y = if b.min.y >= a.max.y { 1 } else { -1 };
        self.is_convex(a.nearest_to(b.centre()), x, y)
            && self.is_convex(b.nearest_to(a.centre()), -x, -y)
            && self.over(gap).next().is_none()
    }

    fn between(&self, plate: &Plate, other: &Plate) -> Option<Offence> {
        let (a, b) = (plate.rect, other.rect);
        let (gaps @ Point { x, y }, place) = (a.gaps(b), a.between(b));
        let spacing = self
            .rules
            .spacing_for(plate.width().max(other.width()), -x.min(y));
        if x.max(0).pow(2) + y.max(0).pow(2) >= spacing.pow(2) {
            return None;
        }
        let (mut actual, mut needed) = (a.distance(b), spacing);
        let kind = if plate.net != other.net {
            match other.role {
                Role::Obstruction => ViolationKind::Keepout,
                _ if a.meets(b) => ViolationKind::Short,
                _ => ViolationKind::Clearance,
            }
        } else if !a.meets(b) {
            self.is_notch(a, b, place).then_some(ViolationKind::Notch)?
        } else if plate.level.is_cut() {
            (a != b).then_some(ViolationKind::Notch)?
        } else {
            (actual, needed) = (gaps.length(), self.rules.min_width);
            (actual < needed as f64 && self.is_pinched(place)).then_some(ViolationKind::Width)?
        };
        Some(Offence {
            kind,
            place,
            other: Some(*other),
            actual,
            needed,
        })
    }

    /// Reports the ends of `line` that have metal ahead of them, if `plate` is either of the two.
    fn at_ends(
        &self,
        plate: &Plate,
        line: &Plate,
        rule: &LineEnd,
        report: &mut impl FnMut(Offence),
    ) {
        let [a, b, c, d] = line.rect.corners();
        if line.role == Role::Obstruction || line.rect.short_side() >= rule.width {
            return;
        }
        // Counter-clockwise round the plate, with the way that each side faces.
        for (from, to, (x, y)) in [
            (a, b, (0, -1)),
            (b, c, (1, 0)),
            (c, d, (0, 1)),
            (d, a, (-1, 0)),
        ] {
            let (side, ahead, along) = (Rect::new(from, to), Point::new(x, y), Point::new(-y, x));
            let zone = Rect::new(
                from - along * rule.within,
                to + along * rule.within + ahead * rule.spacing,
            );
            if side.long_side() >= rule.width || line != plate && !plate.rect.overlaps(zone) {
                continue;
            }
            let is_corner = |point, way: Point| self.is_convex(point, way.x, way.y);
            if let Some(first) = self.over(zone).next()
                && !self.over(zone).any(|other| other.rect.meets(side))
                && is_corner(from, ahead - along)
                && is_corner(to, ahead + along)
            {
                let other = if line == plate { first } else { line };
                report(Offence {
                    kind: ViolationKind::LineEnd,
                    place: plate.rect.between(other.rect),
                    other: Some(*other),
                    actual: plate.rect.distance(other.rect),
                    needed: rule.spacing,
                });
            }
        }
    }
}
