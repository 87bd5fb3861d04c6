//! A sorted list of coordinates, called marks, with a quick lookup by value.

use std::ops::Range;

use crate::geometry::Nm;
use crate::search::Cost;
use crate::space::units::cost_of;

pub(crate) struct Ruler {
    pub marks: Vec<Nm>,
    /// Each mark's distance from the die's corner, in units of cost.
    pub(super) costs: Vec<Cost>,
    /// The span of the marks is cut into equal buckets. This is the first mark in or after each.
    firsts: Vec<u32>,
    /// A bucket is two to this power long.
    shift: u32,
}

impl Ruler {
    pub(super) fn new(marks: Vec<Nm>, origin: Nm, pitch: Nm) -> Self {
        let first = marks.first().copied().unwrap_or(0);
        let span = marks.last().map_or(0, |last| last - first);
        let shift = (span / (marks.len() as Nm + 1)).max(1).ilog2();
        let firsts = (0..=span >> shift)
            .map(|bucket| marks.partition_point(|&mark| mark < first + (bucket << shift)) as u32);
        Self {
            costs: marks
                .iter()
                .map(|mark| cost_of(mark - origin, pitch))
                .collect(),
            firsts: firsts.collect(),
            marks,
            shift,
        }
    }

    pub fn len(&self) -> usize {
        self.marks.len()
    }

    /// How many marks are less than `value`.
    #[inline]
    pub fn below(&self, value: Nm) -> usize {
        let offset = self.marks.first().map_or(0, |first| (value - first).max(0));
        let first = self.firsts.get((offset >> self.shift) as usize);
        let mut index = first.map_or(self.len(), |&first| first as usize);
        while self.marks.get(index).is_some_and(|&mark| mark < value) {
            index += 1;
        }
        index
    }

    /// The marks from `low` to `high`, both included.
    #[inline]
    pub fn within(&self, low: Nm, high: Nm) -> Range<usize> {
        self.below(low)..self.below(high + 1)
    }

    /// The same, and the next mark on either side unless one lies right at that end.
    pub fn around(&self, low: Nm, high: Nm) -> Range<usize> {
        self.below(low + 1).saturating_sub(1)..(self.below(high) + 1).min(self.len())
    }

    pub fn find(&self, value: Nm) -> Option<usize> {
        Some(self.below(value)).filter(|&index| self.marks.get(index) == Some(&value))
    }

    pub fn nearest(&self, value: Nm) -> Option<usize> {
        let near = self.around(value, value);
        near.min_by_key(|&index| self.marks[index].abs_diff(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_found_however_uneven() {
        let marks = vec![-70, -69, -68, 0, 5, 400, 1000];
        let ruler = Ruler::new(marks.clone(), -100, 10);
        for value in -200..1200 {
            assert_eq!(
                ruler.below(value),
                marks.partition_point(|&mark| mark < value)
            );
        }
        assert_eq!((ruler.around(1, 400), ruler.nearest(300)), (3..6, Some(5)));
        assert_eq!(Ruler::new(Vec::new(), 0, 10).nearest(3), None);
    }
}
