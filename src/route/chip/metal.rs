//! Routed pieces as rectangles, and whether two are too close.

use super::Chip;
use crate::check::chip::RuleChecker;
use crate::design::{Body, LayerRect, Mask, MetalRect, NetId, Owner};
use crate::geometry::Rect;
use crate::route::piece::Piece;

impl Chip {
    pub fn rects(&self, piece: &Piece) -> impl Iterator<Item = LayerRect> + Clone {
        let (tile, via) = match *piece {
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
        tile.into_iter().chain(via.into_iter().flatten())
    }

    /// Those that are metal, which a mere mark is not.
    pub fn solid_tiles(&self, piece: &Piece) -> impl Iterator<Item = LayerRect> {
        self.rects(piece).filter(|(_, rect)| rect.short_side() > 0)
    }

    /// Calls `test` with the rectangles of a routed piece's body until it says yes.
    fn any_tile(&self, body: &Body, mut test: impl FnMut(Mask, Rect) -> bool) -> bool {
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

    /// Whether two routed pieces are too close. The rules of a net against itself are left to
    /// [`mend`](super::mend()), which marks what it cannot repair: such a mark clashes with what it lies on.
    pub fn clash(&self, body: &Body, other: &Body) -> bool {
        let is_mark = |body: &Body| body.shape.bounds().long_side() == 0;
        if is_mark(body) || is_mark(other) {
            let meets = body.shape.bounds().meets(other.shape.bounds());
            return body.net == other.net && body.layers.meets(other.layers) && meets;
        }
        let Some((net, other_net)) = body.net.zip(other.net).filter(|(a, b)| a != b) else {
            return false;
        };
        self.any_tile(body, |mask, rect| {
            self.any_tile(other, |on, other| {
                on == mask && self.crowds(mask, [(net, rect), (other_net, other)])
            })
        })
    }

    /// Whether two routed rectangles of different nets are too close. A narrow side counts as a
    /// line's end unless fixed metal hides it, as a pin does that of a via.
    pub fn crowds(&self, mask: Mask, pair: [(NetId, Rect); 2]) -> bool {
        let (rules, [(_, a), (_, b)]) = (self.process.rules(mask), pair);
        let is_an_end = || {
            let (fixed, mut is_hit) = ([&self.fixed], false);
            let mut checker = RuleChecker::new(&self.process, &fixed);
            let plates = pair.map(|(net, rect)| MetalRect::draft(net, (mask, rect)));
            checker.drafts.extend(plates);
            for [plate, other] in [plates, [plates[1], plates[0]]] {
                checker.check(&plate, |violation| is_hit |= violation.other == Some(other));
            }
            is_hit
        };
        rules.are_too_close(a, b) || rules.are_end_on(a, b) && is_an_end()
    }
}
