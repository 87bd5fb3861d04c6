//! A chip as rectangles on masks, to be found by place.

use super::{Design, Level, NetId, Owner, PadId, Process, Tile};
use crate::geometry::{Nm, Point, Rect};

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

impl super::Pad {
    /// Its metal, if it is a pin of a chip.
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        self.copper.iter().flat_map(|(layers, shape)| {
            let levels = layers.iter().map(Level::metal);
            levels.map(|level| (level, shape.bounds()))
        })
    }
}

/// Plates in square bins. They cover a chip so evenly that this is much quicker than a tree.
#[derive(Default)]
pub(crate) struct Masks {
    pub plates: Vec<Plate>,
    /// For each level.
    sheets: Vec<Sheet>,
}

#[derive(Clone, Default)]
struct Sheet {
    bounds: Rect,
    /// A bin's side is two to this power.
    shift: u32,
    columns: usize,
    /// Where each bin's entries begin, and then where the last ends.
    starts: Vec<u32>,
    /// Places in `plates`.
    entries: Vec<u32>,
    widest: Nm,
}

/// Bins are made larger until there is at most one for this many plates.
const PLATES_PER_BIN: usize = 2;
/// So few plates share a single bin.
const FEW_PLATES: usize = 24;
/// Bins are also made larger until a plate lies in at most this many on average.
const MOST_BINS_PER_PLATE: usize = 8;

impl Sheet {
    fn new(plates: &[Plate], members: Vec<u32>) -> Self {
        let own = || members.iter().map(|&place| &plates[place as usize]);
        let Some(bounds) = own().map(|plate| plate.rect).reduce(Rect::union) else {
            return Self::default();
        };
        let mut sheet = Self {
            bounds,
            shift: Nm::BITS - 2,
            columns: 1,
            widest: own().map(Plate::width).max().unwrap_or(0),
            ..Self::default()
        };
        if members.len() <= FEW_PLATES {
            (sheet.starts, sheet.entries) = (vec![0, members.len() as u32], members);
            return sheet;
        }
        let count = |sheet: &Self, rect: Rect| {
            let ([left, bottom], [right, top]) = (sheet.bin(rect.min), sheet.bin(rect.max));
            (right - left + 1) * (top - bottom + 1)
        };
        let entries = |sheet: &Self| own().map(|plate| count(sheet, plate.rect)).sum::<usize>();
        sheet.shift = 0;
        while count(&sheet, bounds) * PLATES_PER_BIN > members.len()
            || entries(&sheet) > MOST_BINS_PER_PLATE * members.len()
        {
            sheet.shift += 1;
        }
        sheet.columns = sheet.bin(bounds.max)[0] + 1;
        let mut starts = vec![0; count(&sheet, bounds) + 1];
        for plate in own() {
            sheet.for_bins(plate.rect, |bin, _| starts[bin] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![0; total as usize];
        for &place in members.iter().rev() {
            sheet.for_bins(plates[place as usize].rect, |bin, _| {
                starts[bin] -= 1;
                entries[starts[bin] as usize] = place;
            });
        }
        (sheet.starts, sheet.entries) = (starts, entries);
        sheet
    }

    /// The column and row of a point within the bounds.
    #[inline]
    fn bin(&self, point: Point) -> [usize; 2] {
        let offset = point - self.bounds.min;
        [offset.x, offset.y].map(|length| (length >> self.shift) as usize)
    }

    #[inline]
    fn for_bins(&self, rect: Rect, mut visit: impl FnMut(usize, [usize; 2])) {
        let ([left, bottom], [right, top]) = (self.bin(rect.min), self.bin(rect.max));
        for row in bottom..top + 1 {
            for column in left..right + 1 {
                visit(row * self.columns + column, [column, row]);
            }
        }
    }
}

impl Masks {
    pub fn new(plates: Vec<Plate>) -> Self {
        let levels = plates.iter().map(|plate| plate.level.index() + 1).max();
        let mut members = vec![Vec::new(); levels.unwrap_or(0)];
        for (plate, place) in plates.iter().zip(0..) {
            members[plate.level.index()].push(place);
        }
        let sheets = members.into_iter().map(|own| Sheet::new(&plates, own));
        Self {
            sheets: sheets.collect(),
            plates,
        }
    }

    /// The width of the widest plate on `level`.
    pub fn widest(&self, level: Level) -> Nm {
        let sheet = self.sheets.get(level.index());
        sheet.map_or(0, |sheet| sheet.widest)
    }

    /// Visits each plate that meets `area` once, with its place in `plates`.
    #[inline]
    pub fn near(&self, (level, area): Tile, mut visit: impl FnMut(usize, &Plate)) {
        let sheet = self.sheets.get(level.index());
        let Some(sheet) = sheet.filter(|s| !s.entries.is_empty() && s.bounds.meets(area)) else {
            return;
        };
        let area = area.between(sheet.bounds);
        sheet.for_bins(area, |bin, here| {
            let entries = sheet.starts[bin] as usize..sheet.starts[bin + 1] as usize;
            for &place in &sheet.entries[entries] {
                let plate = &self.plates[place as usize];
                // Of the bins that both lie in, only the first reports it.
                if plate.rect.meets(area) && sheet.bin(plate.rect.between(area).min) == here {
                    visit(place as usize, plate);
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::design::LayerId;

    #[test]
    fn bins_find_what_a_scan_finds() {
        let mut random = ChaCha8Rng::seed_from_u64(7);
        let mut tile = |most: Nm| {
            let corner = Point::new(random.random_range(-900..900), random.random_range(0..900));
            let size = Point::new(random.random_range(1..most), random.random_range(1..60));
            let layer = LayerId::new(random.random_range(0..2));
            (Level::metal(layer), Rect::new(corner, corner + size))
        };
        let plates = (0..600).map(|_| Plate::draft(NetId::new(0), tile(400)));
        let masks = Masks::new(plates.collect());
        for (level, area) in (0..200).map(|_| tile(2000)) {
            let mut found = Vec::new();
            masks.near((level, area), |place, _| found.push(place));
            found.sort_unstable();
            let meets = |plate: &Plate| plate.level == level && plate.rect.meets(area);
            let scanned = (0..600).filter(|&place| meets(&masks.plates[place]));
            assert_eq!(found, Vec::from_iter(scanned));
        }
    }
}
