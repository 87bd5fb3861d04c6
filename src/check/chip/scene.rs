//! The shape of the metal near one place, and the rules that depend on it.

use super::violation::Violation;
use crate::design::{LineEnd, MaskRules, MetalRect, Role, ViolationKind};
use crate::geometry::{Nm, Point, Rect, slabs, union_area};

/// The rects of one mask that are near some place.
pub(super) struct Scene<'a> {
    pub rules: &'a MaskRules,
    pub rects: &'a [MetalRect],
}

impl Scene<'_> {
    fn over(&self, area: Rect) -> impl Iterator<Item = &MetalRect> {
        let rects = self.rects.iter();
        rects.filter(move |plate| plate.rect.overlaps(area))
    }

    /// Whether the quarter of the plane that lies towards `x`, `y` from `point` begins with metal.
    fn is_metal(&self, point: Point, x: Nm, y: Nm) -> bool {
        let probe = Rect::new(point, point + Point::new(x, y));
        self.over(probe).next().is_some()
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
    pub fn is_thin(&self, rect: Rect) -> bool {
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

    /// Whether `gap` between two rects of one net is open, so that the spacing holds for it.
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

    /// The rule of spacing or width that `plate` breaks together with `other`, if any.
    pub fn between(&self, plate: &MetalRect, other: &MetalRect) -> Option<Violation> {
        let (a, b) = (plate.rect, other.rect);
        let (gaps, place) = (a.gaps(b), a.between(b));
        let width = plate.width().max(other.width());
        let spacing = self.rules.broken_spacing(gaps, width)?;
        let (mut actual, mut needed) = (a.distance(b), spacing);
        let kind = if plate.net != other.net {
            match other.role {
                Role::Obstruction => ViolationKind::Keepout,
                _ if a.meets(b) => ViolationKind::Short,
                _ => ViolationKind::Clearance,
            }
        } else if !a.meets(b) {
            self.is_notch(a, b, place).then_some(ViolationKind::Notch)?
        } else if plate.mask.is_cut() {
            (a != b).then_some(ViolationKind::Notch)?
        } else {
            (actual, needed) = (gaps.length(), self.rules.min_width);
            (actual < needed as f64 && self.is_pinched(place)).then_some(ViolationKind::Width)?
        };
        Some(Violation {
            kind,
            place,
            other: Some(*other),
            actual,
            needed,
        })
    }

    /// Reports the ends of `line` that have metal ahead of them, if `plate` is either of the two.
    pub fn at_ends(
        &self,
        plate: &MetalRect,
        line: &MetalRect,
        rule: &LineEnd,
        report: &mut impl FnMut(Violation),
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
                report(Violation {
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
