//! Mends the faults within one net. Metal below the minimum area gets a tail, and notches, holes and steps
//! are filled.

use super::die::Die;
use crate::check::chip::{
    Polygon, Polygons, RuleChecker, Violation, cut_violations, polygon_violations,
};
use crate::design::{Mask, MetalRect, NetId, Owner, ViolationKind};
use crate::geometry::{Nm, Point, Rect, round_up_to};
use crate::route::copper::{Patch, Piece};

/// A filling can make a new notch, which is filled in turn.
const FILLING_ROUNDS: usize = 3;
/// The two sides of a notch ask for the same patch, with at most about this many others between.
const RECENT_PATCHES: usize = 256;

pub(super) struct Patcher<'a> {
    pub die: &'a Die,
    pub net: NetId,
    /// The step of the coordinates that can be written.
    pub snap: Nm,
    /// Whether a patch would be too close to another net's routed metal.
    pub collides: &'a dyn Fn(Patch) -> bool,
}

/// A net's metal with its patches.
pub(super) struct Patched {
    /// Each with the index of the piece that needs it. A fault that no patch mends has a marker.
    pub patches: Vec<(usize, Patch)>,
    /// The net's fixed rectangles, and then those of the pieces and patches.
    pub rects: Vec<MetalRect>,
    /// For each of `rects`, whether it lies within a fixed one, and so adds no metal.
    pub is_covered: Vec<bool>,
    /// The polygons of `rects`, if they are known.
    pub polygons: Option<Polygons>,
}

/// The index of the piece that `metal` belongs to, unless it is fixed.
pub(super) fn piece_of(metal: &MetalRect) -> Option<usize> {
    match metal.owner {
        Owner::DraftPiece(index) => Some(index),
        _ => None,
    }
}

impl Patcher<'_> {
    pub fn patch(&self, pieces: &[Piece]) -> Patched {
        let (die, fixed) = (self.die, self.die.fixed.of_net(self.net));
        let mut rects = Vec::with_capacity(fixed.len() + 3 * pieces.len());
        rects.extend(fixed);
        for (index, piece) in pieces.iter().enumerate() {
            rects.extend(die.metal(self.net, piece).map(|metal| MetalRect {
                owner: Owner::DraftPiece(index),
                ..metal
            }));
        }
        let (mut checker, mut patches) = (RuleChecker::new(&die.fixed), Vec::new());
        let (first_patch, mut round) = (rects.len(), 0);
        loop {
            checker
                .drafts
                .extend(&rects[fixed.len() + checker.drafts.len()..]);
            checker.index_drafts();
            let (polygons, mut is_covered, suspects) = self.survey(&rects);
            let mut violations = Vec::new();
            // Nothing has kept the last round's patches from other metal.
            let patched = if round == 0 {
                0..0
            } else {
                first_patch..rects.len()
            };
            for index in suspects.into_iter().chain(patched) {
                checker.check(&rects[index], |violation| {
                    violations.push((index, violation))
                });
            }
            let (known, mut may_have_faults, mut implied) = (patches.len(), false, Vec::new());
            let anchor = |index: usize, near: Point| {
                Some((
                    piece_of(&rects[index])?,
                    pieces[piece_of(&rects[index])?]
                        .segment()
                        .bounds()
                        .nearest_to(near),
                ))
            };
            let mut add =
                |checker: &mut RuleChecker, piece: usize, patch: Patch| {
                    let is_new = !patches.iter().rev().take(RECENT_PATCHES).any(
                        |&(_, other): &(_, Patch)| {
                            (other.layer, other.rect()) == (patch.layer, patch.rect())
                        },
                    );
                    if is_new {
                        patches.push((piece, patch));
                        checker
                            .drafts
                            .extend((!patch.is_marker()).then(|| self.metal_of(piece, patch)));
                        checker.index_drafts();
                    }
                };
            for members in polygons
                .iter()
                .filter(|members| !rects[members[0]].mask.is_cut())
            {
                let (last, mask) = (members[members.len() - 1], rects[members[0]].mask);
                let polygon = Polygon {
                    rules: die.process.rules(mask),
                    rects: &rects,
                    members,
                };
                if let Some(area) = polygon.too_small().filter(|_| round == 0)
                    && let Some((piece, at)) = anchor(last, rects[last].rect.min)
                {
                    let tail = self.tail(&mut checker, mask, at, (polygon.bounds(), area));
                    add(&mut checker, piece, tail);
                    let may_be_wide = polygon
                        .rules
                        .wide_from()
                        .is_some_and(|width| width < polygon.bounds().short_side());
                    may_have_faults |= may_be_wide || !polygon.rules.min_steps.is_empty();
                }
                polygon_violations(polygon, |index, violation| {
                    violations.push((index, violation))
                });
                for (index, part) in polygon.wide_parts() {
                    checker.check_wide_part(&rects[index], part, |violation| {
                        violations.push((index, violation))
                    });
                    implied.extend(
                        anchor(index, part.centre()).map(|(piece, at)| {
                            (piece, Patch::new(mask.layer(), at, part).implied())
                        }),
                    );
                }
            }
            if die.process.has_rules_for_wide_vias() {
                cut_violations(&die.process, &rects, |index, violation| {
                    violations.push((index, violation))
                });
            }
            for (index, violation) in violations {
                let Some((piece, at)) = anchor(index, violation.place.centre()) else {
                    continue;
                };
                let layer = rects[index].mask.layer();
                if round == FILLING_ROUNDS {
                    add(&mut checker, piece, Patch::marker(layer, at));
                } else if let Some(gap) = self
                    .filling(&rects[index], &violation)
                    .or_else(|| self.widening(&rects, rects[index].mask, &violation))
                {
                    add(&mut checker, piece, Patch::new(layer, at, gap));
                }
                may_have_faults = true;
            }
            rects.extend(&checker.drafts[rects.len() - fixed.len()..]);
            if round == FILLING_ROUNDS || !may_have_faults {
                let polygons = (patches.len() == known).then_some(polygons);
                rects.extend(
                    implied
                        .iter()
                        .map(|&(piece, patch)| self.metal_of(piece, patch)),
                );
                patches.append(&mut implied);
                is_covered.resize(rects.len(), false);
                return Patched {
                    patches,
                    rects,
                    is_covered,
                    polygons,
                };
            }
            round += 1;
        }
    }

    /// The polygons of `rects`, which of the routed ones are covered, and which may break a rule of width
    /// or spacing. The tracks and pin access keep those from other nets' fixed metal, so only the net's own
    /// can be in their way.
    fn survey(&self, rects: &[MetalRect]) -> (Polygons, Vec<bool>, Vec<usize>) {
        let (process, mut is_covered, mut pairs) =
            (&self.die.process, vec![false; rects.len()], Vec::new());
        let polygons = Polygons::with_pairs(
            process,
            rects,
            |mask| self.die.reach_on(mask),
            |a, b| {
                let (old, new) = (a.min(b), a.max(b));
                let (a, b, rules) = (&rects[old], &rects[new], process.rules(rects[old].mask));
                let Point { x, y } = a.rect.gaps(b.rect);
                let is_suspect = match x.max(y) <= 0 {
                    _ if piece_of(b).is_none() => false,
                    true if a.mask.is_cut() => a.rect != b.rect,
                    true => {
                        is_covered[new] |= piece_of(a).is_none() && a.rect.encloses(b.rect);
                        x.min(y) > -rules.min_width
                    }
                    false => {
                        a.broken_spacing(b, rules).is_some() || rules.are_end_on(a.rect, b.rect)
                    }
                };
                pairs.extend(is_suspect.then_some([old, new]));
            },
        );
        let bare = pairs
            .iter()
            .filter(|pair| !is_covered[pair[0]] && !is_covered[pair[1]]);

        let mut suspects = Vec::from_iter(bare.map(|pair| pair[1]));
        suspects.sort_unstable();
        suspects.dedup();
        (polygons, is_covered, suspects)
    }

    fn metal_of(&self, piece: usize, patch: Patch) -> MetalRect {
        MetalRect {
            owner: Owner::DraftPiece(piece),
            ..MetalRect::draft(self.net, (Mask::metal(patch.layer), patch.rect()))
        }
    }

    fn is_writable(&self, rect: Rect) -> bool {
        [rect.min, rect.max]
            .iter()
            .all(|&corner| corner.snapped(self.snap) == corner)
            && self.die.bounds.encloses(rect)
    }

    /// The area that must be filled to end `violation`, if that would do it.
    fn filling(&self, metal: &MetalRect, violation: &Violation) -> Option<Rect> {
        let is_fillable = match violation.kind {
            ViolationKind::EnclosedArea | ViolationKind::MinStep => {
                violation.place.short_side() > 0
            }
            ViolationKind::Notch | ViolationKind::LineEnd => {
                let gaps = metal
                    .rect
                    .gaps(violation.other.filter(|other| other.net == metal.net)?.rect);
                gaps.x.min(gaps.y) < 0 && gaps.x.max(gaps.y) > 0
            }
            _ => false,
        };
        (is_fillable && !metal.mask.is_cut() && self.is_writable(violation.place))
            .then_some(violation.place)
    }

    /// For a step of one short edge: the rectangle that stands out there, such as a via's pad, made to stand
    /// out far enough.
    fn widening(&self, rects: &[MetalRect], mask: Mask, violation: &Violation) -> Option<Rect> {
        let (edge, is_step) = (violation.place, violation.kind == ViolationKind::MinStep);
        let lack = round_up_to(violation.needed - edge.long_side(), self.snap);
        let own = rects.iter().filter(|metal| {
            is_step && edge.short_side() == 0 && metal.mask == mask && metal.rect.encloses(edge)
        });
        let mut widened = own.filter_map(|metal| {
            let (tip, foot) = [(edge.min, edge.max), (edge.max, edge.min)]
                .into_iter()
                .find(|(tip, _)| metal.rect.corners().contains(tip))?;
            let outwards = Point::new((tip.x - foot.x).signum(), (tip.y - foot.y).signum());
            Some(metal.rect.union(Rect::at(tip + outwards * lack)))
        });
        widened.find(|&rect| self.is_writable(rect))
    }

    /// A patch through `at` that brings metal of these `bounds` and `area` up to the minimum area.
    /// It prefers to run along the track, and clear of other nets. It is a marker if none fits.
    fn tail(
        &self,
        checker: &mut RuleChecker,
        mask: Mask,
        at: Point,
        (bounds, area): (Rect, i64),
    ) -> Patch {
        let (rules, layer, snap) = (self.die.process.rules(mask), mask.layer(), self.snap);
        let lack = round_up_to(
            round_up_to(rules.min_area - area, rules.width) / rules.width,
            snap,
        );
        let half = round_up_to((lack + 1) / 2, snap);
        let tracks = self.die.tracks.layer(layer);
        let end = Rect::at(at).grown(round_up_to(rules.width / 2, snap));
        let tail = |is_along: bool, back: Nm, on: Nm| {
            let orient = |rect| match is_along {
                true => tracks.oriented(rect),
                false => tracks.oriented(rect).transposed(),
            };
            let (bounds, mut tail) = (orient(bounds), orient(end));
            if back > 0 {
                tail.min.x = (bounds.min.x - back).div_euclid(snap) * snap;
            }
            if on > 0 {
                tail.max.x = round_up_to(bounds.max.x + on, snap);
            }
            orient(tail)
        };
        let shares = [(half, half), (0, lack), (lack, 0)];
        let mut colliding = None;
        for (is_along, (back, on)) in [true, false]
            .into_iter()
            .flat_map(|a| shares.map(|s| (a, s)))
        {
            let rect = tail(is_along, back, on);
            if !self.die.bounds.encloses(rect) {
                continue;
            }
            let (patch, metal) = (
                Patch::new(layer, at, rect),
                MetalRect::draft(self.net, (mask, rect)),
            );
            let is_clear = !(self.collides)(patch);
            if !is_clear && colliding.is_some() {
                continue;
            }
            checker.drafts.push(metal);
            let fits = checker.passes(&metal, |_| false);
            checker.drafts.pop();
            if fits && is_clear {
                return patch;
            }
            colliding = colliding.or(fits.then_some(patch));
        }
        colliding.unwrap_or(Patch::marker(layer, at))
    }
}
