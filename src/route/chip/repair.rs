//! Repairs the faults within one net. Metal below the minimum area gets a tail, and notches are filled.

use super::die::Die;
use crate::check::chip::{RuleChecker, Violation};
use crate::design::{Mask, MetalRect, NetId, Owner, RectIndex, ViolationKind};
use crate::geometry::{Nm, Point, Rect, round_up_to};
use crate::route::connect::OtherNets;
use crate::route::copper::{Patch, Piece, RouteTree};
use crate::route::layout::Layout;

/// A filling can make a new notch, which is filled in turn.
const FILLING_ROUNDS: usize = 2;

/// Gives `tree` the patches that it needs, and a marker for each fault that remains. If other nets
/// are blocked, the branches that then have a marker or a conflict are ripped up.
pub(super) fn repair(
    layout: &Layout,
    die: &Die,
    net: NetId,
    tree: &mut RouteTree,
    other_nets: OtherNets,
) {
    let patcher = Patcher { layout, die, net };
    loop {
        tree.remove_patches();
        patcher.patch(&mut tree.pieces);
        let is_illegal = |piece: &&Piece| {
            matches!(piece, Piece::Patch(patch) if patch.is_marker()) || patcher.collides(piece)
        };
        let pieces = tree
            .pieces
            .iter()
            .filter(|_| other_nets == OtherNets::Blocked);
        let illegal = Vec::from_iter(pieces.filter(is_illegal).copied());
        if illegal.is_empty() {
            return;
        }
        tree.rip_up(|piece| illegal.contains(piece));
    }
}

struct Patcher<'a> {
    layout: &'a Layout<'a>,
    die: &'a Die,
    net: NetId,
}

impl Patcher<'_> {
    fn collides(&self, piece: &Piece) -> bool {
        let body = self.layout.body(self.net, piece);
        self.layout.collisions(&body).next().is_some()
    }

    /// Each rectangle's owner is `Owner::Wire`, with the index of its piece.
    fn index_of(&self, pieces: &[Piece]) -> RectIndex {
        let rects = pieces.iter().enumerate().flat_map(|(index, piece)| {
            self.die.solid_rects(piece).map(move |rect| MetalRect {
                owner: Owner::Wire(index),
                ..MetalRect::draft(self.net, rect)
            })
        });
        RectIndex::new(rects.collect())
    }

    fn patch(&self, pieces: &mut Vec<Piece>) {
        let own = self.index_of(pieces);
        let all = [&self.die.fixed, &own];
        let mut checker = RuleChecker::new(&self.die.process, &all);
        let line_of = |metal: &MetalRect| match metal.owner {
            Owner::Wire(index) => pieces[index].segment().bounds(),
            _ => metal.rect,
        };
        // Each rectangle, with the centre line of the piece that it belongs to.
        let mut unchecked = Vec::from_iter(own.rects.iter().map(|metal| (*metal, line_of(metal))));
        let mut patches = Vec::new();
        for index in 0..unchecked.len() {
            let (metal, line) = unchecked[index];
            if let Some(small) = checker.min_area_fault(&metal) {
                let tail = self.tail(&mut checker, metal.mask, line.min, small);
                unchecked.extend(self.add_patch(tail, &mut checker, &mut patches));
            }
        }
        for round in 0..=FILLING_ROUNDS {
            let mut violations = Vec::new();
            for entry in &unchecked {
                checker.check(&entry.0, |violation| violations.push((*entry, violation)));
            }
            unchecked.clear();
            for (entry @ (metal, line), violation) in violations {
                let (layer, at) = (
                    metal.mask.layer(),
                    line.nearest_to(violation.place.centre()),
                );
                if round == FILLING_ROUNDS {
                    patches.push(Patch::marker(layer, at));
                } else if let Some(gap) = self.filling(&metal, &violation) {
                    let filling = Patch::new(layer, at, gap);
                    unchecked.extend(self.add_patch(filling, &mut checker, &mut patches));
                }
                unchecked.push(entry);
            }
        }
        pieces.extend(patches.into_iter().map(Piece::Patch));
    }

    /// Adds `patch` unless an equal one is there. Returns the new metal to check, with its anchor.
    fn add_patch(
        &self,
        patch: Patch,
        checker: &mut RuleChecker,
        patches: &mut Vec<Patch>,
    ) -> Option<(MetalRect, Rect)> {
        let metal = MetalRect::draft(self.net, (Mask::metal(patch.layer), patch.rect()));
        let is_known = checker.drafts.contains(&metal);
        patches.extend((!is_known).then_some(patch));
        (!is_known && !patch.is_marker()).then(|| {
            checker.drafts.push(metal);
            (metal, Rect::at(patch.at))
        })
    }

    /// The gap between two facing sides of the net's metal, if filling it would end `violation`.
    fn filling(&self, metal: &MetalRect, violation: &Violation) -> Option<Rect> {
        let other = violation.other.filter(|other| other.net == metal.net)?;
        let gaps = metal.rect.gaps(other.rect);
        let (place, design) = (violation.place, &self.layout.job.design);
        let is_writable = |corner: Point| {
            corner.snapped(design.resolution) == corner && design.bounds().contains(corner)
        };
        (matches!(
            violation.kind,
            ViolationKind::Notch | ViolationKind::LineEnd
        ) && !metal.mask.is_cut()
            && gaps.x.min(gaps.y) < 0
            && gaps.x.max(gaps.y) > 0
            && [place.min, place.max].into_iter().all(is_writable))
        .then_some(place)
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
        let (rules, design) = (self.die.process.rules(mask), &self.layout.job.design);
        let (layer, snap) = (mask.layer(), design.resolution);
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
            if !design.bounds().encloses(rect) {
                continue;
            }
            let (patch, metal) = (
                Patch::new(layer, at, rect),
                MetalRect::draft(self.net, (mask, rect)),
            );
            checker.drafts.push(metal);
            let fits = checker.passes(&metal, |_| false);
            checker.drafts.pop();
            if fits && !self.collides(&Piece::Patch(patch)) {
                return patch;
            }
            colliding = colliding.or(fits.then_some(patch));
        }
        colliding.unwrap_or(Patch::marker(layer, at))
    }
}
