//! Routed pieces as rectangles, and whether two are too close.

use super::die::Die;
use crate::check::chip::RuleChecker;
use crate::design::{Body, LayerId, LayerRect, LayerSet, Mask, MetalRect, NetId, Owner};
use crate::geometry::{Core, Nm, Point, Rect};
use crate::route::copper::{Piece, ViaSpec};

impl Die {
    /// The index of the profile for a wire or via of `net` on `layers` with this centre `line`.
    pub fn profile_at(&self, net: NetId, layers: LayerSet, line: Rect) -> usize {
        self.restrictions(net)
            .map_or(0, |rule| rule.profile_at(layers, line))
    }

    /// The via of `net` from the layer `low` to the next, if it has one there.
    pub fn via(&self, net: NetId, at: Point, low: LayerId) -> Option<Piece> {
        let layers = LayerSet::from_iter([low, LayerId::new(low.index() + 1)]);
        let (kind, _) =
            self.tracks.profiles[self.profile_at(net, layers, Rect::at(at))][low.index()].via?;
        Some(Piece::via(at, ViaSpec { kind, layers }))
    }

    /// The rectangles of `piece`, on all its masks. A marker's has no area.
    pub fn rects(&self, piece: &Piece) -> impl Iterator<Item = LayerRect> + Clone + use<'_> {
        let (metal, via) = match *piece {
            Piece::Wire {
                layer,
                segment,
                width,
            } => (
                Some((Mask::metal(layer), segment.bounds().grown(width / 2))),
                None,
            ),
            Piece::Patch(patch) => (Some((Mask::metal(patch.layer), patch.rect())), None),
            Piece::Via { at, kind, .. } => (None, Some(self.process.via_rects(kind, at))),
        };
        metal.into_iter().chain(via.into_iter().flatten())
    }

    /// The metal of a piece of `net`, with the spacing of the net's rule.
    pub fn metal(&self, net: NetId, piece: &Piece) -> impl Iterator<Item = MetalRect> {
        let profile = match piece {
            _ if self.tracks.profiles.len() == 1 => 0,
            Piece::Patch(_) => 0,
            _ => self.profile_at(net, piece.layers(), piece.segment().bounds()),
        };
        let solid = self.rects(piece).filter(|(_, rect)| rect.short_side() > 0);
        solid.map(move |rect| self.with_spacing(profile, MetalRect::draft(net, rect)))
    }

    fn with_spacing(&self, profile: usize, metal: MetalRect) -> MetalRect {
        let spacing = self.tracks.profiles[profile][metal.mask.layer().index()].spacing;
        MetalRect {
            spacing: if metal.mask.is_cut() {
                0
            } else {
                spacing as i32
            },
            ..metal
        }
    }

    /// Whether any rectangle of the body of a routed piece of `net` passes `test`.
    fn any_rect(&self, net: NetId, body: &Body, mut test: impl FnMut(&MetalRect) -> bool) -> bool {
        let bounds = body.shape.bounds();
        let mut test = |line: Option<Rect>, rect| {
            let profile = line.map_or(0, |line| self.profile_at(net, body.layers, line));
            test(&self.with_spacing(profile, MetalRect::draft(net, rect)))
        };
        match (body.owner, &body.shape.core) {
            (Owner::DraftVia(kind), _) => {
                let at = bounds.centre();
                self.process
                    .via_rects(kind, at)
                    .any(|rect| test(Some(Rect::at(at)), rect))
            }
            (_, core) => {
                let line = if let Core::Segment(line) = core {
                    Some(line.bounds())
                } else {
                    None
                };
                body.layers
                    .iter()
                    .any(|layer| test(line, (Mask::metal(layer), bounds)))
            }
        }
    }

    /// Whether two routed pieces are too close. Faults within one net are left to the patches, which
    /// put a marker on those that they cannot mend. A marker collides with the metal under it.
    pub fn collides(&self, body: &Body, other: &Body) -> bool {
        let is_marker = |body: &Body| body.shape.bounds().long_side() == 0;
        if is_marker(body) || is_marker(other) {
            let meets = body.shape.bounds().meets(other.shape.bounds());
            return body.net == other.net && body.layers.meets(other.layers) && meets;
        }
        let Some((net, other_net)) = body.net.zip(other.net).filter(|(a, b)| a != b) else {
            return false;
        };
        self.any_rect(net, body, |a| {
            self.any_rect(other_net, other, |b| {
                a.mask == b.mask && self.rects_collide(a, b)
            })
        })
    }

    /// Whether two routed rectangles of different nets on one mask are too close. A narrow side counts
    /// as a line end unless fixed metal covers it, as a pin covers the side of a via.
    #[inline]
    pub fn rects_collide(&self, a: &MetalRect, b: &MetalRect) -> bool {
        let rules = self.process.rules(a.mask);
        a.broken_spacing(b, rules).is_some()
            || rules.are_end_on(a.rect, b.rect) && self.is_an_end([*a, *b])
    }

    fn is_an_end(&self, [a, b]: [MetalRect; 2]) -> bool {
        let (mut checker, mut is_hit) = (RuleChecker::new(&self.fixed), false);
        checker.drafts.extend([a, b]);
        for (metal, other) in [(a, b), (b, a)] {
            checker.check(&metal, |violation| is_hit |= violation.other == Some(other));
        }
        is_hit
    }

    /// The centre lines on `mask` that lie in `own`, and would be too close to `other`.
    pub fn overlap(&self, mask: Mask, own: Rect, other: Rect) -> Rect {
        let rules = self.process.rules(mask);
        let reach: Nm = rules.reach(rules.width) + rules.width / 2;
        let zone = other.grown(reach);
        Rect::new(own.nearest_to(zone.min), own.nearest_to(zone.max))
    }
}
