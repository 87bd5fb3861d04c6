//! The rectangles of a chip's items.

use crate::design::body::Owner;
use crate::design::ids::{NetId, PadId};
use crate::design::model::Design;

use crate::design::process::{CellRect, LayerRect, Mask, MaskRules, Process};
use crate::geometry::{Nm, Point, Rect};

/// A rectangle of metal or a cut, with the item of the design that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MetalRect {
    pub rect: Rect,
    pub mask: Mask,
    pub role: Role,
    pub net: Option<NetId>,
    pub owner: Owner,
    /// The spacing to other nets that a non-default rule gives it, or zero.
    pub spacing: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It stands for metal whose true shape is not known.
    Obstruction,
    /// A pin, or the power grid.
    Fixed,
    /// The special wiring of a net that has no power grid. It is fixed, and joins only what it touches.
    Special,
    /// Routed metal. The check judges only this.
    Wiring,
}

impl MetalRect {
    pub fn new((mask, rect): LayerRect, role: Role, net: Option<NetId>, owner: Owner) -> Self {
        Self {
            rect,
            mask,
            role,
            net,
            owner,
            spacing: 0,
        }
    }

    /// Wiring that is not part of the design yet.
    pub fn draft(net: NetId, rect: LayerRect) -> Self {
        Self::new(rect, Role::Wiring, Some(net), Owner::Draft)
    }

    #[inline]
    pub(super) fn of_cell(
        mask: Mask,
        CellRect {
            rect,
            instance,
            pin,
        }: CellRect,
    ) -> Self {
        let Some((pin, used)) = pin else {
            return Self::new((mask, rect), Role::Obstruction, None, Owner::Cell(instance));
        };
        let owner = used.pad.map_or(Owner::CellPin(instance, pin), Owner::Pad);
        Self::new((mask, rect), Role::Fixed, used.net, owner)
    }

    /// The spacing that it breaks together with `other`, if any.
    #[inline]
    pub fn broken_spacing(&self, other: &Self, rules: &MaskRules) -> Option<Nm> {
        let Point { x, y } = self.rect.gaps(other.rect);
        let own = if self.net == other.net {
            0
        } else {
            self.spacing.max(other.spacing)
        };
        let spacing = rules
            .spacing_for(self.width(rules).max(other.width(rules)), -x.min(y))
            .max(own.into());
        (x.max(0).pow(2) + y.max(0).pow(2) < spacing.pow(2)).then_some(spacing)
    }

    /// Its width as the spacing `rules` see it.
    #[inline]
    pub fn width(&self, rules: &MaskRules) -> Nm {
        match self.role {
            Role::Obstruction if !rules.has_wide_obstructions => 0,
            _ => self.rect.short_side(),
        }
    }
}

impl Design {
    /// Each pad, wire, via, rectangle wiring and obstacle, in this order, with its net.
    pub(crate) fn chip_items(&self) -> impl Iterator<Item = (Owner, Option<NetId>)> {
        let wiring = &self.wiring;
        let pads = self
            .pads
            .iter()
            .zip(0..)
            .map(|(pad, index)| (Owner::Pad(PadId::new(index)), pad.net));
        pads.chain(
            wiring
                .wires
                .iter()
                .zip(0..)
                .map(|(wire, index)| (Owner::Wire(index), wire.net)),
        )
        .chain(
            wiring
                .vias
                .iter()
                .zip(0..)
                .map(|(via, index)| (Owner::Via(index), via.net)),
        )
        .chain(
            wiring
                .rect_wiring
                .iter()
                .zip(0..)
                .map(|(item, index)| (Owner::RectWiring(index), item.net)),
        )
        .chain((0..self.obstacles.len()).map(|index| (Owner::Obstacle(index), None)))
    }

    /// Adds the rectangles of one of the [items](Self::chip_items) to `metal`.
    pub(crate) fn push_rects(&self, process: &Process, owner: Owner, metal: &mut Vec<MetalRect>) {
        let mut add = |rect: LayerRect, role, net| {
            if rect.1.short_side() > 0 {
                metal.push(MetalRect::new(rect, role, net, owner));
            }
        };
        match owner {
            Owner::Pad(id) => {
                let pad = &self.pads[id];
                if let Some((instance, pin)) = process.cells.pin_of(id) {
                    for &(mask, rect) in &pin.rects {
                        add((mask, rect.shifted(instance.at)), Role::Fixed, pad.net);
                    }
                    return;
                }
                for (layers, shape) in &pad.copper {
                    for mask in layers.iter().map(Mask::metal) {
                        add((mask, shape.bounds()), Role::Fixed, pad.net);
                    }
                }
            }
            Owner::Wire(index) => {
                let wire = &self.wiring.wires[index];
                for line in wire.segments() {
                    let rect = line.bounds().grown(wire.width / 2);
                    add((Mask::metal(wire.layer), rect), Role::Wiring, wire.net);
                }
            }
            Owner::Via(index) => {
                let via = &self.wiring.vias[index];
                for rect in process.via_rects(via.kind, via.at) {
                    add(rect, Role::Wiring, via.net);
                }
            }
            Owner::RectWiring(index) => {
                let item = &self.wiring.rect_wiring[index];
                let role = if item.is_fixed {
                    Role::Fixed
                } else {
                    Role::Wiring
                };
                for &rect in &item.rects {
                    add(rect, role, item.net);
                }
            }
            Owner::Obstacle(index) => {
                let obstacle = &self.obstacles[index];
                for mask in obstacle.layers.iter().map(Mask::metal) {
                    add((mask, obstacle.shape.bounds()), Role::Obstruction, None);
                }
            }
            _ => {}
        }
    }

    /// The rectangles of a pin of a chip.
    pub(crate) fn pin_rects(&self, process: &Process, pad: PadId) -> Vec<MetalRect> {
        let mut rects = Vec::new();
        self.push_rects(process, Owner::Pad(pad), &mut rects);
        rects
    }
}
