//! The rules of a net against itself. Metal that is too small gets a tail, and notches are filled.

use super::Chip;
use crate::check::chip::{RuleChecker, Violation};
use crate::design::{Mask, MetalRect, NetId, Owner, RectIndex, ViolationKind};
use crate::geometry::{Nm, Point, Rect, round_up_to};
use crate::route::finder::Rivals;
use crate::route::layout::Layout;
use crate::route::piece::{Patch, Piece};
use crate::route::tree::Tree;

/// A filling can make a new notch, which is filled in turn.
const FILLING_ROUNDS: usize = 2;

/// Gives `tree` the patches that it needs, and a mark for each fault that remains. If rivals are
/// barred, the branches that are then in a conflict are removed. Does nothing on a board.
pub(in crate::route) fn mend(layout: &Layout, net: NetId, tree: &mut Tree, rivals: Rivals) {
    let Some(chip) = &layout.job.chip else { return };
    let mender = Mender { layout, chip, net };
    loop {
        tree.pieces.retain(|piece| !piece.is_patch());
        mender.patch(&mut tree.pieces);
        let is_doomed = |piece: &&Piece| {
            matches!(piece, Piece::Patch(patch) if patch.is_mark()) || mender.has_rival(piece)
        };
        let pieces = tree.pieces.iter().filter(|_| rivals == Rivals::Barred);
        let doomed = Vec::from_iter(pieces.filter(is_doomed).copied());
        if doomed.is_empty() {
            return;
        }
        tree.rip(|piece| doomed.contains(piece));
    }
}

struct Mender<'a> {
    layout: &'a Layout<'a>,
    chip: &'a Chip,
    net: NetId,
}

impl Mender<'_> {
    fn has_rival(&self, piece: &Piece) -> bool {
        let body = self.layout.job.body(self.net, piece);
        self.layout.rivals(&body).next().is_some()
    }

    /// The owner of each plate is a wire that stands for the place of its piece.
    fn masks(&self, pieces: &[Piece]) -> RectIndex {
        let plates = pieces.iter().enumerate().flat_map(|(place, piece)| {
            self.chip.solid_tiles(piece).map(move |tile| MetalRect {
                owner: Owner::Wire(place),
                ..MetalRect::draft(self.net, tile)
            })
        });
        RectIndex::new(plates.collect())
    }

    fn patch(&self, pieces: &mut Vec<Piece>) {
        let own = self.masks(pieces);
        let all = [&self.chip.fixed, &own];
        let mut checker = RuleChecker::new(&self.chip.process, &all);
        let line_of = |plate: &MetalRect| match plate.owner {
            Owner::Wire(place) => pieces[place].segment().bounds(),
            _ => plate.rect,
        };
        // Each plate, with the centre line of the piece that answers for it.
        let mut suspects = Vec::from_iter(own.rects.iter().map(|plate| (*plate, line_of(plate))));
        let mut patches = Vec::new();
        for place in 0..suspects.len() {
            let (plate, line) = suspects[place];
            if let Some(min_area_fault) = checker.min_area_fault(&plate) {
                let tail = self.tail(&mut checker, plate.mask, line.min, min_area_fault);
                suspects.extend(self.lay(tail, &mut checker, &mut patches));
            }
        }
        for round in 0..=FILLING_ROUNDS {
            let mut violations = Vec::new();
            for suspect in &suspects {
                checker.check(&suspect.0, |violation| {
                    violations.push((*suspect, violation))
                });
            }
            suspects.clear();
            for (suspect @ (plate, line), violation) in violations {
                let (layer, at) = (
                    plate.mask.layer(),
                    line.nearest_to(violation.place.centre()),
                );
                if round == FILLING_ROUNDS {
                    patches.push(Patch::mark(layer, at));
                } else if let Some(gap) = self.filling(&plate, &violation) {
                    let filling = Patch::new(layer, at, gap);
                    suspects.extend(self.lay(filling, &mut checker, &mut patches));
                }
                suspects.push(suspect);
            }
        }
        pieces.extend(patches.into_iter().map(Piece::Patch));
    }

    /// Adds `patch` unless its like is there. Gives it as a suspect, if it is metal.
    fn lay(
        &self,
        patch: Patch,
        checker: &mut RuleChecker,
        patches: &mut Vec<Patch>,
    ) -> Option<(MetalRect, Rect)> {
        let plate = MetalRect::draft(self.net, (Mask::metal(patch.layer), patch.rect()));
        let is_known = checker.drafts.contains(&plate);
        patches.extend((!is_known).then_some(patch));
        (!is_known && !patch.is_mark()).then(|| {
            checker.drafts.push(plate);
            (plate, Rect::at(patch.at))
        })
    }

    /// The gap between two facing sides of the net's metal, if that is the trouble.
    fn filling(&self, plate: &MetalRect, violation: &Violation) -> Option<Rect> {
        let other = violation.other.filter(|other| other.net == plate.net)?;
        let gaps = plate.rect.gaps(other.rect);
        let (place, design) = (violation.place, &self.layout.job.design);
        let is_writable = |corner: Point| {
            corner.snapped(design.resolution) == corner && design.bounds().contains(corner)
        };
        (matches!(
            violation.kind,
            ViolationKind::Notch | ViolationKind::LineEnd
        ) && !plate.mask.is_cut()
            && gaps.x.min(gaps.y) < 0
            && gaps.x.max(gaps.y) > 0
            && [place.min, place.max].into_iter().all(is_writable))
        .then_some(place)
    }

    /// A length of wire through `at` that gives a min_area_fault the least area: along the track if it can,
    /// and where no other net is. A mark if none fits.
    fn tail(
        &self,
        checker: &mut RuleChecker,
        mask: Mask,
        at: Point,
        (bounds, area): (Rect, i64),
    ) -> Patch {
        let (rules, design) = (self.chip.process.rules(mask), &self.layout.job.design);
        let (layer, snap) = (mask.layer(), design.resolution);
        let lack = round_up_to(
            round_up_to(rules.min_area - area, rules.width) / rules.width,
            snap,
        );
        let half = round_up_to((lack + 1) / 2, snap);
        let plane = self.chip.tracks.plane(layer);
        let end = Rect::at(at).grown(round_up_to(rules.width / 2, snap));
        let tail = |is_along: bool, back: Nm, on: Nm| {
            let turned = |rect| match is_along {
                true => plane.turned(rect),
                false => plane.turned(rect).transposed(),
            };
            let (bounds, mut tail) = (turned(bounds), turned(end));
            if back > 0 {
                tail.min.x = (bounds.min.x - back).div_euclid(snap) * snap;
            }
            if on > 0 {
                tail.max.x = round_up_to(bounds.max.x + on, snap);
            }
            turned(tail)
        };
        let shares = [(half, half), (0, lack), (lack, 0)];
        let mut contested = None;
        for (is_along, (back, on)) in [true, false]
            .into_iter()
            .flat_map(|a| shares.map(|s| (a, s)))
        {
            let rect = tail(is_along, back, on);
            if !design.bounds().encloses(rect) {
                continue;
            }
            let (patch, plate) = (
                Patch::new(layer, at, rect),
                MetalRect::draft(self.net, (mask, rect)),
            );
            checker.drafts.push(plate);
            let fits = checker.passes(&plate, |_| false);
            checker.drafts.pop();
            if fits && !self.has_rival(&Piece::Patch(patch)) {
                return patch;
            }
            contested = contested.or(fits.then_some(patch));
        }
        contested.unwrap_or(Patch::mark(layer, at))
    }
}
