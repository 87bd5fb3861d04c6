//! A spatial index of a chip's rectangles.

use super::metal::MetalRect;
use crate::design::process::{LayerRect, Mask};
use crate::geometry::{Nm, Point, Rect};

/// Rectangles in square bins. They cover a chip so evenly that bins are much quicker than an R-tree.
#[derive(Default)]
pub(crate) struct RectIndex {
    pub rects: Vec<MetalRect>,
    bins_of_mask: Vec<MaskBins>,
}

/// The bins of one mask.
#[derive(Clone, Default)]
struct MaskBins {
    bounds: Rect,
    /// A bin's side is two to this power.
    shift: u32,
    columns: usize,
    /// Where each bin's entries begin, and then where the last ends.
    starts: Vec<u32>,
    /// Indices into `rects`, bin by bin.
    entries: Vec<u32>,
    widest: Nm,
}

/// Bins are made larger until there is at max_width one for this many rectangles.
const RECTS_PER_BIN: usize = 2;
/// Up to this many rectangles share a single bin, since a scan of them is as quick.
const FEW_RECTS: usize = 24;
/// Bins are also made larger until a rectangle lies in at max_width this many on average.
const MAX_BINS_PER_RECT: usize = 8;
/// The `shift` of a bin that is larger than any chip.
const SINGLE_BIN: u32 = Nm::BITS - 2;

impl MaskBins {
    fn new(rects: &[MetalRect], members: Vec<u32>) -> Self {
        let own = || members.iter().map(|&index| &rects[index as usize]);
        let Some(bounds) = own().map(|metal| metal.rect).reduce(Rect::union) else {
            return Self::default();
        };
        let mut bins = Self {
            bounds,
            shift: SINGLE_BIN,
            columns: 1,
            widest: own().map(MetalRect::width).max().unwrap_or(0),
            ..Self::default()
        };
        if members.len() <= FEW_RECTS {
            (bins.starts, bins.entries) = (vec![0, members.len() as u32], members);
            return bins;
        }
        let count = |bins: &Self, rect: Rect| {
            let ([left, bottom], [right, top]) = (bins.bin(rect.min), bins.bin(rect.max));
            (right - left + 1) * (top - bottom + 1)
        };
        let entries = |bins: &Self| own().map(|metal| count(bins, metal.rect)).sum::<usize>();
        bins.shift = 0;
        while count(&bins, bounds) * RECTS_PER_BIN > members.len()
            || entries(&bins) > MAX_BINS_PER_RECT * members.len()
        {
            bins.shift += 1;
        }
        let [last_column, _] = bins.bin(bounds.max);
        bins.columns = last_column + 1;
        // A counting sort: `starts` holds the size of each bin, then its end, and at last its start.
        let mut starts = vec![0; count(&bins, bounds) + 1];
        for metal in own() {
            bins.for_bins(metal.rect, |bin, _| starts[bin] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![0; total as usize];
        for &index in members.iter().rev() {
            bins.for_bins(rects[index as usize].rect, |bin, _| {
                starts[bin] -= 1;
                entries[starts[bin] as usize] = index;
            });
        }
        (bins.starts, bins.entries) = (starts, entries);
        bins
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

impl RectIndex {
    pub fn new(rects: Vec<MetalRect>) -> Self {
        let masks = rects.iter().map(|metal| metal.mask.index() + 1).max();
        let mut members = vec![Vec::new(); masks.unwrap_or(0)];
        for (metal, index) in rects.iter().zip(0..) {
            members[metal.mask.index()].push(index);
        }
        let bins_of_mask = members.into_iter().map(|own| MaskBins::new(&rects, own));
        Self {
            bins_of_mask: bins_of_mask.collect(),
            rects,
        }
    }

    /// The width of the widest rectangle on `mask`.
    pub fn widest(&self, mask: Mask) -> Nm {
        let bins = self.bins_of_mask.get(mask.index());
        bins.map_or(0, |bins| bins.widest)
    }

    /// Visits each rectangle that meets `area` once, with its index in `rects`.
    #[inline]
    pub fn near(&self, (mask, area): LayerRect, mut visit: impl FnMut(usize, &MetalRect)) {
        let bins = self.bins_of_mask.get(mask.index());
        let Some(bins) = bins.filter(|s| !s.entries.is_empty() && s.bounds.meets(area)) else {
            return;
        };
        let area = area.between(bins.bounds);
        bins.for_bins(area, |bin, here| {
            let entries = bins.starts[bin] as usize..bins.starts[bin + 1] as usize;
            for &index in &bins.entries[entries] {
                let metal = &self.rects[index as usize];
                // A rectangle and the area may share several bins. Only the first reports it.
                if metal.rect.meets(area) && bins.bin(metal.rect.between(area).min) == here {
                    visit(index as usize, metal);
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
        let mut random_rect = |max_width: Nm| {
            let corner = Point::new(random.random_range(-900..900), random.random_range(0..900));
            let size = Point::new(
                random.random_range(1..max_width),
                random.random_range(1..60),
            );
            let layer = LayerId::new(random.random_range(0..2));
            (Mask::metal(layer), Rect::new(corner, corner + size))
        };
        let rects = (0..600).map(|_| MetalRect::draft(NetId::new(0), random_rect(400)));
        let all = RectIndex::new(rects.collect());
        for (mask, area) in (0..200).map(|_| random_rect(2000)) {
            let mut found = Vec::new();
            all.near((mask, area), |index, _| found.push(index));
            found.sort_unstable();
            let meets = |metal: &MetalRect| metal.mask == mask && metal.rect.meets(area);
            let scanned = (0..600).filter(|&index| meets(&all.rects[index]));
            assert_eq!(found, Vec::from_iter(scanned));
        }
    }
}
