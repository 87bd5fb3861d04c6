//! Routed pieces as rectangles, and whether two are too close.

use super::die::Die;
use crate::check::chip::RuleChecker;
use crate::design::{Body, LayerRect, Mask, MetalRect, NetId, Owner};
use crate::geometry::Rect;
use crate::route::copper::Piece;

impl Die {
    /// The rectangles of `piece`, on all its masks.
    pub fn rects(&self, piece: &Piece) -> impl Iterator<Item = LayerRect> + Clone {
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

    /// The same without markers, which have no area.
    pub fn solid_rects(&self, piece: &Piece) -> impl Iterator<Item = LayerRect> {
        self.rects(piece).filter(|(_, rect)| rect.short_side() > 0)
    }

    /// Whether any rectangle of a routed piece's body passes `test`.
    fn any_rect(&self, body: &Body, mut test: impl FnMut(Mask, Rect) -> bool) -> bool {
        let bounds = body.shape.bounds();
        match body.owner {
            Owner::DraftVia(kind) => {
                let mut rects = self.process.via_rects(kind, bounds.centre());
                rects.any(|(mask, rect)| test(mask, rect))
            }
            _ => body
                .layers
                .iter()
                .any(|layer| test(Mask::metal(layer), bounds)),
        }
    }

    /// Whether two routed pieces are too close. Faults within one net are left to `repair`, which
    /// puts a marker on those that it cannot repair. A marker collides with the metal under it.
    pub fn collides(&self, body: &Body, other: &Body) -> bool {
        let is_marker = |body: &Body| body.shape.bounds().long_side() == 0;
        if is_marker(body) || is_marker(other) {
            let meets = body.shape.bounds().meets(other.shape.bounds());
            return body.net == other.net && body.layers.meets(other.layers) && meets;
        }
        let Some((net, other_net)) = body.net.zip(other.net).filter(|(a, b)| a != b) else {
            return false;
        };
        self.any_rect(body, |mask, rect| {
            self.any_rect(other, |on, other| {
                on == mask && self.rects_collide(mask, [(net, rect), (other_net, other)])
            })
        })
    }

    /// Whether two routed rectangles of different nets are too close. A narrow side counts as a
    /// line end unless fixed metal covers it, as a pin covers the side of a via.
    pub fn rects_collide(&self, mask: Mask, pair: [(NetId, Rect); 2]) -> bool {
        let (rules, [(_, a), (_, b)]) = (self.process.rules(mask), pair);
        let is_an_end = || {
            let (fixed, mut is_hit) = ([&self.fixed], false);
            let mut checker = RuleChecker::new(&self.process, &fixed);
            let pair_metal = pair.map(|(net, rect)| MetalRect::draft(net, (mask, rect)));
            checker.drafts.extend(pair_metal);
            for [metal, other] in [pair_metal, [pair_metal[1], pair_metal[0]]] {
                checker.check(&metal, |violation| is_hit |= violation.other == Some(other));
            }
            is_hit
        };
        rules.are_too_close(a, b) || rules.are_end_on(a, b) && is_an_end()
    }
}
