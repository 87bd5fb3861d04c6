//! Finds a chip's plates by place.

use super::{Level, Plate, Tile};
use crate::geometry::{Nm, Point, Rect};

/// Plates in square bins. They cover a chip so evenly that this is much quicker than a tree.
#[derive(Default)]
pub(crate) struct Masks {
    pub plates: Vec<Plate>,
    /// For each level.
    sheets: Vec<Sheet>,
}

/// The bins of one mask.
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
/// Up to this many plates share a single bin, since a scan of them is as quick.
const FEW_PLATES: usize = 24;
/// Bins are also made larger until a plate lies in at most this many on average.
const MOST_BINS_PER_PLATE: usize = 8;
/// The `shift` of a bin that is larger than any chip.
const SINGLE_BIN: u32 = Nm::BITS - 2;

impl Sheet {
    fn new(plates: &[Plate], members: Vec<u32>) -> Self {
        let own = || members.iter().map(|&place| &plates[place as usize]);
        let Some(bounds) = own().map(|plate| plate.rect).reduce(Rect::union) else {
            return Self::default();
        };
        let mut sheet = Self {
            bounds,
            shift: SINGLE_BIN,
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
        let [last_column, _] = sheet.bin(bounds.max);
        sheet.columns = last_column + 1;
        // A counting sort: `starts` holds the size of each bin, then its end, and at last its start.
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
    use crate::design::{LayerId, NetId};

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
