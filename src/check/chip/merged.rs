//! The rules on a whole polygon: its area, its holes, its short edges and its wide parts.

use super::violation::Violation;
use crate::design::{MaskRules, MetalRect, MinStep, Role, Turn, ViolationKind};
use crate::geometry::{
    Nm, Point, Rect, Segment, borders, has_loop, ring_edges, signed_area, union_area, wide_rects,
};

/// The wide parts of a polygon of more rectangles are not looked for, since that takes quadratic time.
const MAX_RECTS: usize = 4096;

/// One of the [`Polygons`](super::Polygons) of a net.
#[derive(Clone, Copy)]
pub(crate) struct Polygon<'a> {
    pub rules: &'a MaskRules,
    /// All rectangles of the net, and the indices of those in this polygon.
    pub rects: &'a [MetalRect],
    pub members: &'a [usize],
}

impl Polygon<'_> {
    fn metal(&self) -> impl Iterator<Item = &MetalRect> + Clone {
        self.members.iter().map(|&index| &self.rects[index])
    }

    fn shapes(&self) -> Vec<Rect> {
        self.metal().map(|metal| metal.rect).collect()
    }

    pub fn bounds(&self) -> Rect {
        self.metal()
            .map(|metal| metal.rect)
            .reduce(Rect::union)
            .unwrap_or_default()
    }

    /// The index of the last rectangle of wiring that meets `place`. New wiring comes after old.
    fn wiring_at(&self, place: Rect) -> Option<usize> {
        let is_it = |&index: &usize| {
            self.rects[index].role == Role::Wiring && self.rects[index].rect.meets(place)
        };
        self.members.iter().copied().rfind(is_it)
    }

    /// Its area, if that is below the minimum. A pin or the power grid is taken to be large enough.
    pub fn too_small(&self) -> Option<i64> {
        let least = self.rules.min_area;
        if self
            .metal()
            .any(|metal| metal.role != Role::Wiring || metal.rect.area() >= least)
        {
            return None;
        }
        let area = match self.members {
            [only] => self.rects[*only].rect.area(),
            &[a, b] => {
                let [a, b] = [a, b].map(|index| self.rects[index].rect);
                a.area() + b.area() - a.between(b).area()
            }
            _ => union_area(&self.shapes()),
        };
        (area < least).then_some(area)
    }

    /// The rectangles that are wide enough to need more spacing, and that only several of its own make
    /// together. Each comes with the index of some wiring in it.
    pub fn wide_parts(&self) -> Vec<(usize, Rect)> {
        let Some(width) = self
            .rules
            .wide_from()
            .filter(|_| (2..=MAX_RECTS).contains(&self.members.len()))
        else {
            return Vec::new();
        };
        let needs_room = |rect: Rect| {
            self.rules.spacing_for(rect.short_side(), rect.long_side()) > self.rules.spacing.max(1)
        };
        if !needs_room(self.bounds()) {
            return Vec::new();
        }
        let is_new = |&rect: &Rect| {
            let fixed = self
                .metal()
                .filter(|metal| metal.role != Role::Wiring && metal.rect.overlaps(rect));
            needs_room(rect)
                && !self.metal().any(|metal| metal.rect == rect)
                && union_area(&Vec::from_iter(fixed.map(|metal| metal.rect.between(rect))))
                    < rect.area()
        };
        let wide = wide_rects(&self.shapes(), width).into_iter().filter(is_new);
        wide.filter_map(|rect| Some((self.wiring_at(rect.grown(-1))?, rect)))
            .collect()
    }

    /// A small hole needs two rectangles that face each other closely along x, and two along y. One that is
    /// narrower than the spacing is a notch anyway.
    fn may_have_hole(&self) -> bool {
        const MAX_COMPARED: usize = 64;
        let longest = self.rules.min_hole / self.rules.spacing.max(1);
        let mut is_facing = [self.members.len() > MAX_COMPARED; 2];
        for (a, count) in self.metal().zip(0..).take(MAX_COMPARED) {
            for Point { x, y } in self.metal().take(count).map(|b| a.rect.gaps(b.rect)) {
                is_facing[0] |= (1..=longest).contains(&x) && y < 0;
                is_facing[1] |= (1..=longest).contains(&y) && x < 0;
            }
        }
        is_facing == [true; 2] && has_loop(&self.shapes())
    }
}

/// Reports each hole that is too small, and each row of edges that are too short, with the index of some
/// wiring there. The violation's place is the box round the hole or the edges.
pub(crate) fn polygon_violations(polygon: Polygon, mut report: impl FnMut(usize, Violation)) {
    let rules = polygon.rules;
    let checks_holes = rules.min_hole > 0 && polygon.members.len() >= 4 && polygon.may_have_hole();
    if !checks_holes && rules.min_steps.is_empty() {
        return;
    }
    for border in borders(&polygon.shapes()) {
        let sides = Vec::from_iter(ring_edges(&border));
        let mut report_along = |kind, sides: &[Segment], needed| {
            let place = Rect::around(sides.iter().flat_map(|side| [side.a, side.b]));
            // A fault of a pin alone is not the router's.
            if let Some(index) = sides
                .iter()
                .find_map(|side| polygon.wiring_at(side.bounds()))
            {
                report(
                    index,
                    Violation {
                        needed,
                        ..Violation::at(kind, place)
                    },
                );
            }
        };
        if (1..rules.min_hole).contains(&-signed_area(&border)) {
            report_along(ViolationKind::EnclosedArea, &sides, 0);
        }
        for rule in &rules.min_steps {
            short_edges(&sides, rule, |row| {
                report_along(ViolationKind::MinStep, row, rule.length)
            });
        }
    }
}

/// Visits each row of `sides`, which are those of a border, that breaks `rule`.
fn short_edges(sides: &[Segment], rule: &MinStep, mut visit: impl FnMut(&[Segment])) {
    let length = |side: &Segment| side.bounds().long_side();
    let is_too_many = |row: &[Segment]| {
        row.len() > rule.max_edges && row.iter().map(length).sum::<Nm>() > rule.max_sum
    };
    let Some(first) = sides.iter().position(|side| length(side) >= rule.length) else {
        if is_too_many(sides) {
            visit(sides);
        }
        return;
    };
    // Begins and ends with the same long side.
    let round = [&sides[first..], &sides[..=first]].concat();
    let long =
        Vec::from_iter((0..round.len()).filter(|&index| length(&round[index]) >= rule.length));
    for (&before, &after) in long.iter().zip(&long[1..]) {
        let turns = round[before..=after].windows(2).map(|pair| {
            (pair[0].b - pair[0].a)
                .cross(pair[1].b - pair[1].a)
                .signum() as i32
        });
        let turn = match turns.sum() {
            ..0 => Turn::InsideCorner,
            0 => Turn::Step,
            1.. => Turn::OutsideCorner,
        };
        let row = &round[before + 1..after];
        if rule.turn.is_none_or(|only| only == turn) && is_too_many(row) {
            visit(row);
        }
    }
}
