//! Spatial indexes for a chip's rectangles. They cover it so evenly that square bins are much quicker
//! than an R-tree.

use super::packed_rect::PackedRect;
use super::point::Point;
use super::rect::Rect;
use super::units::Nm;

/// Bins are made larger until there is at most one for this many rectangles.
const RECTS_PER_BIN: usize = 2;
/// Up to this many rectangles share a single bin, since a scan of them is as quick.
const FEW_RECTS: usize = 32;
/// Bins are also made larger until a rectangle lies in at most this many on average.
const MAX_BINS_PER_RECT: usize = 4;
/// The `shift` of a bin that is larger than any chip.
const SINGLE_BIN: u32 = Nm::BITS - 2;

/// Where the bins lie. What is outside `bounds` goes to the bins at the border.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    bounds: Rect,
    /// A bin's side is two to this power.
    shift: u32,
}

impl Frame {
    /// The column and row of a point.
    #[inline]
    fn bin(self, point: Point) -> [usize; 2] {
        let Rect { min, max } = self.bounds;
        let offset = Point::new(point.x.min(max.x).max(min.x), point.y.min(max.y).max(min.y)) - min;
        [
            (offset.x >> self.shift) as usize,
            (offset.y >> self.shift) as usize,
        ]
    }

    fn count(self, rect: Rect) -> usize {
        let ([left, bottom], [right, top]) = (self.bin(rect.min), self.bin(rect.max));
        (right - left + 1) * (top - bottom + 1)
    }

    /// Visits the number, and the column and row, of each bin that `rect` meets.
    #[inline]
    fn for_bins(self, rect: Rect, mut visit: impl FnMut(usize, [usize; 2])) {
        let ([left, bottom], [right, top]) = (self.bin(rect.min), self.bin(rect.max));
        let columns = (self.bounds.width() >> self.shift) as usize + 1;
        for row in bottom..top + 1 {
            for column in left..right + 1 {
                visit(row * columns + column, [column, row]);
            }
        }
    }

    /// Visits each entry that meets `area` once. `entries_of` gives those of a bin.
    #[inline]
    fn near<'a, T: Copy + 'a>(
        self,
        area: Rect,
        entries_of: impl Fn(usize) -> &'a [(PackedRect, T)],
        mut visit: impl FnMut(Rect, T),
    ) {
        let packed = PackedRect::new(area);
        let first = self.bin(area.min);
        self.for_bins(area, |bin, here| {
            // A rectangle and the area may share several bins. Only the first reports it.
            let is_first = |rect: Rect| {
                let own = self.bin(rect.min);
                [own[0].max(first[0]), own[1].max(first[1])] == here
            };
            for &(rect, item) in entries_of(bin) {
                if rect.meets(packed) && (here == first || is_first(rect.unpacked())) {
                    visit(rect.unpacked(), item);
                }
            }
        });
    }
}

/// Rectangles that never change, each with an item.
#[derive(Clone, Debug)]
pub(crate) struct RectBins<T> {
    frame: Frame,
    /// Where each bin's entries begin, and then where the last ends. Empty if there is a single bin.
    starts: Vec<u32>,
    entries: Vec<(PackedRect, T)>,
}

impl<T> Default for RectBins<T> {
    fn default() -> Self {
        Self {
            frame: Frame::default(),
            starts: Vec::new(),
            entries: Vec::new(),
        }
    }
}

impl<T: Copy> RectBins<T> {
    pub fn new(items: Vec<(PackedRect, T)>) -> Self {
        let rects = || items.iter().map(|(rect, _)| rect.unpacked());
        let bounds = rects().reduce(Rect::union).unwrap_or_default();
        let mut frame = Frame {
            bounds,
            shift: SINGLE_BIN,
        };
        if items.len() <= FEW_RECTS {
            return Self {
                frame,
                starts: Vec::new(),
                entries: items,
            };
        }
        frame.shift = 0;
        while frame.count(bounds) * RECTS_PER_BIN > items.len()
            || rects().map(|rect| frame.count(rect)).sum::<usize>()
                > MAX_BINS_PER_RECT * items.len()
        {
            frame.shift += 1;
        }
        // A counting sort: `starts` holds the size of each bin, then its end, and at last its start.
        let mut starts = vec![0; frame.count(bounds) + 1];
        for rect in rects() {
            frame.for_bins(rect, |bin, _| starts[bin] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![items[0]; total as usize];
        for &item in items.iter().rev() {
            frame.for_bins(item.0.unpacked(), |bin, _| {
                starts[bin] -= 1;
                entries[starts[bin] as usize] = item;
            });
        }
        Self {
            frame,
            starts,
            entries,
        }
    }

    /// Visits each rectangle that meets `area` once.
    #[inline]
    pub fn near(&self, area: Rect, visit: impl FnMut(Rect, T)) {
        if self.entries.is_empty() || !self.frame.bounds.meets(area) {
            return;
        }
        let entries_of = |bin: usize| match self.starts.get(bin..bin + 2) {
            Some(&[start, end]) => &self.entries[start as usize..end as usize],
            _ => &self.entries[..],
        };
        self.frame
            .near(area.between(self.frame.bounds), entries_of, visit);
    }
}

/// Rectangles that come and go, each with an item.
#[derive(Debug)]
pub(crate) struct LiveBins<T> {
    frame: Frame,
    bins: Vec<Vec<(PackedRect, T)>>,
}

impl<T: Copy + PartialEq> LiveBins<T> {
    /// Bins that cover `bounds`, and whose side is at least `side`.
    pub fn new(bounds: Rect, side: Nm) -> Self {
        let frame = Frame {
            bounds,
            shift: (side.max(1) as u64).next_power_of_two().ilog2(),
        };
        Self {
            frame,
            bins: vec![Vec::new(); frame.count(bounds)],
        }
    }

    pub fn insert(&mut self, rect: Rect, item: T) {
        let entry = (PackedRect::new(rect), item);
        self.frame
            .for_bins(rect, |bin, _| self.bins[bin].push(entry));
    }

    pub fn remove(&mut self, rect: Rect, item: T) {
        let entry = (PackedRect::new(rect), item);
        self.frame.for_bins(rect, |bin, _| {
            if let Some(index) = self.bins[bin].iter().position(|other| *other == entry) {
                self.bins[bin].swap_remove(index);
            }
        });
    }

    /// Visits each rectangle that meets `area` once.
    #[inline]
    pub fn near(&self, area: Rect, visit: impl FnMut(Rect, T)) {
        let area = area.between(Rect::default().grown(i32::MAX.into()));
        self.frame.near(area, |bin| &self.bins[bin], visit);
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn rect() -> impl Strategy<Value = Rect> {
        [-900..900i64, 0..900, 0..400, 0..60]
            .prop_map(|[x, y, dx, dy]| Rect::new(Point::new(x, y), Point::new(x + dx, y + dy)))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn bins_find_what_a_scan_finds(rects in vec(rect(), 0..300), areas in vec(rect(), 20)) {
            let is_kept = |index: &usize| !index.is_multiple_of(3);
            let kept = (0..rects.len()).filter(is_kept);
            let fixed = RectBins::new(kept.clone().map(|index| (PackedRect::new(rects[index]), index)).collect());
            let mut live = LiveBins::new(Rect::default().grown(500), 50);
            rects.iter().zip(0..).for_each(|(&rect, index)| live.insert(rect, index));
            (0..rects.len()).step_by(3).for_each(|index| live.remove(rects[index], index));
            for area in areas {
                let scanned = Vec::from_iter(kept.clone().filter(|&index| rects[index].meets(area)));
                let [mut in_fixed, mut in_live] = [Vec::new(), Vec::new()];
                fixed.near(area, |_, index| in_fixed.push(index));
                live.near(area, |_, index| in_live.push(index));
                for mut found in [in_fixed, in_live] {
                    found.sort_unstable();
                    prop_assert_eq!(&found, &scanned);
                }
            }
        }
    }
}
