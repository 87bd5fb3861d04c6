//! A chip as a flat list of rectangles on masks.

use crate::design::body::Owner;
use crate::design::ids::{NetId, PadId};
use crate::design::model::Design;
use crate::design::pad::Pad;
use crate::design::process::{LayerRect, Mask, Process};
use crate::geometry::{Nm, Rect};

/// A rectangle of metal or a cut, with the item of the design that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MetalRect {
    pub rect: Rect,
    pub mask: Mask,
    pub role: Role,
    pub net: Option<NetId>,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It stands for metal whose true shape is not known.
    Obstruction,
    /// A pin, or the power grid.
    Fixed,
    /// Routed metal. The check judges only this.
    Wiring,
}

impl MetalRect {
    /// Wiring that is not part of the design yet.
    pub fn draft(net: NetId, (mask, rect): LayerRect) -> Self {
        Self {
            rect,
            mask,
            role: Role::Wiring,
            net: Some(net),
            owner: Owner::Draft,
        }
    }

    /// Its width as the spacing rules see it.
    pub fn width(&self) -> Nm {
        match self.role {
            Role::Obstruction => 0,
            _ => self.rect.short_side(),
        }
    }
}

impl Design {
    /// All rectangles, in this order: pads, wires, vias, rectangle wiring and obstacles. The
    /// rectangles of one item follow each other.
    pub(crate) fn metal(&self, process: &Process) -> Vec<MetalRect> {
        let mut all = Vec::new();
        let mut add = |rects: &mut dyn Iterator<Item = LayerRect>, role, net, owner| {
            let solid = rects.filter(|(_, rect)| rect.short_side() > 0);
            all.extend(solid.map(|(mask, rect)| MetalRect {
                rect,
                mask,
                role,
                net,
                owner,
            }));
        };
        for (index, pad) in self.pads.iter().enumerate() {
            let owner = Owner::Pad(PadId::new(index));
            add(&mut pad.rects(), Role::Fixed, pad.net, owner);
        }
        for (index, wire) in self.wiring.wires.iter().enumerate() {
            let rects = wire.segments().map(|s| s.bounds().grown(wire.width / 2));
            let mut rects = rects.map(|rect| (Mask::metal(wire.layer), rect));
            add(&mut rects, Role::Wiring, wire.net, Owner::Wire(index));
        }
        for (index, via) in self.wiring.vias.iter().enumerate() {
            let mut rects = process.via_rects(via.kind, via.at);
            add(&mut rects, Role::Wiring, via.net, Owner::Via(index));
        }
        for (index, item) in self.wiring.rect_wiring.iter().enumerate() {
            let role = match item.is_fixed {
                true => Role::Fixed,
                false => Role::Wiring,
            };
            let mut rects = item.rects.iter().copied();
            add(&mut rects, role, item.net, Owner::RectWiring(index));
        }
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            let masks = obstacle.layers.iter().map(Mask::metal);
            let mut rects = masks.map(|mask| (mask, obstacle.shape.bounds()));
            add(&mut rects, Role::Obstruction, None, Owner::Obstacle(index));
        }
        all
    }
}

impl Pad {
    /// Its metal, if it is a pin of a chip.
    pub fn rects(&self) -> impl Iterator<Item = LayerRect> {
        self.copper.iter().flat_map(|(layers, shape)| {
            let masks = layers.iter().map(Mask::metal);
            masks.map(|mask| (mask, shape.bounds()))
        })
    }
}
