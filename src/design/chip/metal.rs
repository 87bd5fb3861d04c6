//! A chip as a flat list of rectangles on masks.

use super::{Design, Level, NetId, Owner, Pad, PadId, Process, Tile};
use crate::geometry::{Nm, Rect};

/// A rectangle of metal or a cut, and whose it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plate {
    pub rect: Rect,
    pub level: Level,
    pub role: Role,
    pub net: Option<NetId>,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It stands for metal whose true shape is not known.
    Obstruction,
    /// A pin, or the power grid.
    Given,
    /// What a router has laid, and the rules judge.
    Wiring,
}

impl Plate {
    /// Wiring that is not part of the design yet.
    pub fn draft(net: NetId, (level, rect): Tile) -> Self {
        Self {
            rect,
            level,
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
    /// Pads first, then wires, vias, inlays and obstacles. Those of one owner follow each other.
    pub(crate) fn plates(&self, process: &Process) -> Vec<Plate> {
        let mut plates = Vec::new();
        let mut add = |tiles: &mut dyn Iterator<Item = Tile>, role, net, owner| {
            let solid = tiles.filter(|(_, rect)| rect.short_side() > 0);
            plates.extend(solid.map(|(level, rect)| Plate {
                rect,
                level,
                role,
                net,
                owner,
            }));
        };
        for (index, pad) in self.pads.iter().enumerate() {
            let owner = Owner::Pad(PadId::new(index));
            add(&mut pad.tiles(), Role::Given, pad.net, owner);
        }
        for (index, wire) in self.wiring.wires.iter().enumerate() {
            let rects = wire.segments().map(|s| s.bounds().grown(wire.width / 2));
            let mut tiles = rects.map(|rect| (Level::metal(wire.layer), rect));
            add(&mut tiles, Role::Wiring, wire.net, Owner::Wire(index));
        }
        for (index, via) in self.wiring.vias.iter().enumerate() {
            let mut tiles = process.via_tiles(via.kind, via.at);
            add(&mut tiles, Role::Wiring, via.net, Owner::Via(index));
        }
        for (index, inlay) in self.wiring.inlays.iter().enumerate() {
            let role = match inlay.is_given {
                true => Role::Given,
                false => Role::Wiring,
            };
            let mut tiles = inlay.tiles.iter().copied();
            add(&mut tiles, role, inlay.net, Owner::Inlay(index));
        }
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            let levels = obstacle.layers.iter().map(Level::metal);
            let mut tiles = levels.map(|level| (level, obstacle.shape.bounds()));
            add(&mut tiles, Role::Obstruction, None, Owner::Obstacle(index));
        }
        plates
    }
}

impl Pad {
    /// Its metal, if it is a pin of a chip.
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        self.copper.iter().flat_map(|(layers, shape)| {
            let levels = layers.iter().map(Level::metal);
            levels.map(|level| (level, shape.bounds()))
        })
    }
}
