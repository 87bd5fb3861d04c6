//! The rules that depend on the shape of the surrounding metal: width, notches and line ends.

use super::violation::Violation;
use crate::design::{AdjacentCuts, LineEnd, MaskRules, MetalRect, Role, ViolationKind};
use crate::geometry::{Nm, Point, Rect, slabs, union_area};

/// The rectangles of one mask that lie near the rectangle being checked.
pub(super) struct NearbyMetal<'a> {
    pub rules: &'a MaskRules,
    pub rects: &'a [MetalRect],
}

impl NearbyMetal<'_> {
    fn overlapping(&self, area: Rect) -> impl Iterator<Item = &MetalRect> {
        let rects = self.rects.iter();
        rects.filter(move |metal| metal.rect.overlaps(area))
    }

    /// Whether there is metal right next to `point`, in the quadrant given by the signs `x`, `y`.
    fn is_metal(&self, point: Point, x: Nm, y: Nm) -> bool {
        let probe = Rect::new(point, point + Point::new(x, y));
        self.overlapping(probe).next().is_some()
    }

    /// Whether `point` is a convex corner of the metal that points into the quadrant `x`, `y`.
    fn is_convex(&self, point: Point, x: Nm, y: Nm) -> bool {
        let sides = [(x, y), (-x, y), (x, -y)];
        !sides.into_iter().any(|(x, y)| self.is_metal(point, x, y))
    }

    /// Whether metal covers all of `area`.
    fn is_filled(&self, area: Rect) -> bool {
        let parts = || self.overlapping(area).map(|metal| metal.rect.between(area));
        parts().any(|part| part == area) || union_area(&Vec::from_iter(parts())) == area.area()
    }

    /// Whether the metal is too narrow somewhere across `rect`.
    pub fn is_thin(&self, rect: Rect) -> bool {
        let min_width = self.rules.min_width;
        let is_thin_in_y = |orient: fn(Rect) -> Rect| {
            let near = self.overlapping(rect.grown(min_width + 1));
            let (rects, rect) = (Vec::from_iter(near.map(|p| orient(p.rect))), orient(rect));
            slabs(&rects).into_iter().any(|slab| {
                slab.height() < min_width && slab.overlaps(rect) && slab.height() >= rect.height()
            })
        };
        rect.short_side() < min_width
            && (is_thin_in_y(|rect| rect) || is_thin_in_y(Rect::transposed))
    }

    /// Whether two rectangles that meet in `contact` are connected only corner to corner.
    fn is_pinched(&self, contact: Rect) -> bool {
        let [low_left, low_right, up_right, up_left] = contact.corners();
        let is_metal_low_left = self.is_metal(low_left, -1, -1);
        is_metal_low_left == self.is_metal(up_right, 1, 1)
            && is_metal_low_left != self.is_metal(up_left, -1, 1)
            && is_metal_low_left != self.is_metal(low_right, 1, -1)
    }

    /// Whether the `gap` between two rectangles of one net is a notch, to which the spacing rule
    /// applies. A gap that other metal fills is not.
    fn is_notch(&self, a: Rect, b: Rect, gap: Rect) -> bool {
        let gaps = a.gaps(b);
        if gaps.x.min(gaps.y) < 0 {
            return !self.is_filled(gap);
        }
        let x = if b.min.x >= a.max.x { 1 } else { -1 };
        let y = if b.min.y >= a.max.y { 1 } else { -1 };
        self.is_convex(a.nearest_to(b.centre()), x, y)
            && self.is_convex(b.nearest_to(a.centre()), -x, -y)
            && self.overlapping(gap).next().is_none()
    }

    /// The rule of spacing or width that `metal` breaks together with `other`, if any.
    pub fn pair_violation(&self, metal: &MetalRect, other: &MetalRect) -> Option<Violation> {
        let (a, b) = (metal.rect, other.rect);
        let gaps = a.gaps(b);
        if metal.net == other.net
            && !metal.mask.is_cut()
            && gaps.x.max(gaps.y) <= 0
            && gaps.x.min(gaps.y) <= -self.rules.min_width
        {
            return None;
        }
        let (spacing, place) = (metal.broken_spacing(other, self.rules)?, a.between(b));
        let (mut actual, mut needed) = (a.distance(b), spacing);
        let kind = if metal.net != other.net {
            match other.role {
                Role::Obstruction => ViolationKind::Keepout,
                _ if a.meets(b) => ViolationKind::Short,
                _ => ViolationKind::Clearance,
            }
        } else if !a.meets(b) {
            self.is_notch(a, b, place).then_some(ViolationKind::Notch)?
        } else if metal.mask.is_cut() {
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

    /// The nearest cut to `cut`, if that has so many neighbours that `rule` forbids the distance.
    pub fn crowded_cut(&self, cut: &MetalRect, rule: &AdjacentCuts) -> Option<Violation> {
        let distance = |other: &MetalRect| cut.rect.distance(other.rect);
        let is_adjacent = |other: &&MetalRect| {
            !other.rect.meets(cut.rect) && distance(other) < rule.within as f64
        };
        let mut adjacent = Vec::from_iter(self.rects.iter().filter(is_adjacent));
        adjacent.sort_unstable_by_key(|other| other.rect);
        adjacent.dedup_by_key(|other| other.rect);
        let nearest = adjacent
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        (adjacent.len() >= rule.count && distance(nearest) < rule.spacing as f64).then(|| {
            Violation {
                kind: ViolationKind::Clearance,
                place: cut.rect.between(nearest.rect),
                other: Some(**nearest),
                actual: distance(nearest),
                needed: rule.spacing,
            }
        })
    }

    /// Reports each end of `line` that breaks the end-of-line `rule`, if `metal` is either `line`
    /// itself or the metal in front of that end.
    pub fn check_line_ends(
        &self,
        metal: &MetalRect,
        line: &MetalRect,
        rule: &LineEnd,
        report: &mut impl FnMut(Violation),
    ) {
        let [a, b, c, d] = line.rect.corners();
        if line.role == Role::Obstruction || line.rect.short_side() >= rule.width {
            return;
        }
        // The sides of `line` in counter-clockwise order, each with its outward normal.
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
            if side.long_side() >= rule.width || line != metal && !metal.rect.overlaps(zone) {
                continue;
            }
            let is_corner =
                |point, direction: Point| self.is_convex(point, direction.x, direction.y);
            if let Some(first) = self.overlapping(zone).next()
                && !self.overlapping(zone).any(|other| other.rect.meets(side))
                && is_corner(from, ahead - along)
                && is_corner(to, ahead + along)
            {
                let other = if line == metal { first } else { line };
                report(Violation {
                    kind: ViolationKind::LineEnd,
                    place: metal.rect.between(other.rect),
                    other: Some(*other),
                    actual: metal.rect.distance(other.rect),
                    needed: rule.spacing,
                });
            }
        }
    }
}
