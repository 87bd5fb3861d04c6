//! An access point of a pin: the via and the short wires that lead from the pin to a node.

use super::die::Die;
use crate::design::{LayerId, LayerSet, Mask, ViaTypeId};
use crate::geometry::{Nm, Point, Rect};
use crate::route::connect::AccessPoint;
use crate::route::copper::{LayerPoint, Piece, ViaSpec};
use crate::search::Node;

/// It is small, since a chip has millions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stub {
    pub node: Node,
    /// Where it starts on the pin.
    contact: [i32; 2],
    contact_layer: u8,
    /// Whether its wire runs along the tracks first, and not across them.
    bends_late: bool,
    via: Option<ViaTypeId>,
    /// Whether it adds metal on the pin's own layer.
    pub widens_pin: bool,
    /// Its cost, as a length.
    pub cost: u32,
}

impl Stub {
    pub fn new(
        (at, layer): LayerPoint,
        via: Option<ViaTypeId>,
        bends_late: bool,
        node: Node,
    ) -> Self {
        Self {
            node,
            contact: [at.x as i32, at.y as i32],
            contact_layer: layer.index() as u8,
            bends_late,
            via,
            widens_pin: false,
            cost: 0,
        }
    }

    pub fn contact(&self) -> LayerPoint {
        (
            Point::new(self.contact[0].into(), self.contact[1].into()),
            LayerId::new(self.contact_layer.into()),
        )
    }

    pub fn has_pieces_of(&self, other: &Self) -> bool {
        *self
            == Self {
                widens_pin: self.widens_pin,
                cost: self.cost,
                ..*other
            }
    }

    pub fn has_via(&self) -> bool {
        self.via.is_some()
    }

    /// The layer of its wires, and their corners from the contact to the node.
    pub fn line(&self, die: &Die) -> (LayerId, [Point; 3]) {
        let ((entry, layer), (contact, _)) = (die.tracks.point(self.node), self.contact());
        let tracks = die.tracks.layer(layer);
        let (from, to) = (tracks.oriented_point(contact), tracks.oriented_point(entry));
        let corner = if self.bends_late {
            Point::new(to.x, from.y)
        } else {
            Point::new(from.x, to.y)
        };
        (layer, [contact, tracks.oriented_point(corner), entry])
    }

    /// Its via and its wires, from the pin on. They have the default sizes.
    pub fn pieces(&self, die: &Die) -> impl Iterator<Item = Piece> + use<> {
        let (layer, [contact, corner, entry]) = self.line(die);
        let layers = LayerSet::from_iter([layer, self.contact().1]);
        let wire = |a, b| (a != b).then(|| Piece::wire(layer, a, b, die.process.width(layer)));
        let via = self
            .via
            .map(|kind| Piece::via(contact, ViaSpec { kind, layers }));
        [via, wire(contact, corner), wire(corner, entry)]
            .into_iter()
            .flatten()
    }

    /// Visits the metal that it adds on the layer of its node and on that of the pin, without its cuts.
    #[inline]
    pub fn for_metal(&self, die: &Die, mut visit: impl FnMut(Mask, Rect)) {
        let (layer, [contact, corner, entry]) = self.line(die);
        for &(mask, rect) in self
            .via
            .map_or(&[][..], |via| &die.process.vias[via.index()].rects)
        {
            if !mask.is_cut() && (self.widens_pin || mask.layer() == layer) {
                visit(mask, rect.shifted(contact));
            }
        }
        for (a, b) in [(contact, corner), (corner, entry)] {
            if a != b {
                visit(
                    Mask::metal(layer),
                    Rect::new(a, b).grown(die.process.width(layer) / 2),
                );
            }
        }
    }

    /// The same stub in a cell that lies `by` farther on, if there is a node for it.
    pub fn shifted(&self, die: &Die, by: Point) -> Option<Self> {
        let ((entry, layer), at) = (die.tracks.point(self.node), self.contact().0 + by);
        Some(Self {
            node: die.tracks.layer(layer).node_at(entry + by)?,
            contact: [at.x as i32, at.y as i32],
            ..*self
        })
    }

    /// The same in the form that the router's core takes.
    pub fn access_point(&self, die: &Die) -> AccessPoint {
        let ((entry, layer), (contact, contact_layer)) =
            (die.tracks.point(self.node), self.contact());
        AccessPoint {
            entry,
            layer,
            contact,
            contact_layer,
            pieces: self.pieces(die).collect(),
            heading: None,
            cost: Nm::from(self.cost),
            is_covered: false,
        }
    }
}
