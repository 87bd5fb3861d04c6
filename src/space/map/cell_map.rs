//! [`Map`]: which cells are free, and their weights.

use std::sync::Arc;

use super::geometry::{crossing, unit_steps};
use crate::choice::OptionsError;
use crate::geometry::{Point, Rect};
use crate::search::{BitRows, Cell};

/// A grid of square cells, each free or blocked, with optional weights.
///
/// A cell is a [`Point`] of its column and row, counted from the top left. Everything outside the
/// map is blocked.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// One bit for each free cell, inside a blocked border one cell wide.
    free: BitRows,
    /// One weight for each cell, row by row.
    weights: Option<Arc<[f64]>>,
}

/// The maximum ratio of two weights. It keeps sums of large and small weights accurate enough.
const MAX_WEIGHT_RATIO: f64 = 1e9;
/// With weights in this range, no product or quotient of weights and lengths overflows a float.
const WEIGHT_RANGE: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

impl Map {
    const MAX_CELLS: usize = 1 << 26;
    const MAX_SIDE: usize = 1 << 16;

    /// A map with every cell free. It may have 2²⁶ cells, and 65,536 along a side.
    pub fn new(width: usize, height: usize) -> Result<Self, OptionsError> {
        let mut map = Self::blocked(width, height)?;
        for y in 1..=height {
            (0..map.free.stride).for_each(|word| *map.free.word_mut(word, y) = u64::MAX);
            for x in (width + 1..64 * map.free.stride).chain([0]) {
                map.free.set(x, y, false);
            }
        }
        Ok(map)
    }

    /// A map with every cell blocked.
    pub(crate) fn blocked(width: usize, height: usize) -> Result<Self, OptionsError> {
        let (cells, side) = (Self::MAX_CELLS, Self::MAX_SIDE);
        if width.min(height) == 0
            || width.max(height) > side
            || width.saturating_mul(height) > cells
        {
            return Err(OptionsError(format!(
                "a map has from 1 to {cells} cells, and at most {side} along a side; this is {width} x {height}"
            )));
        }
        Ok(Self {
            free: BitRows::new(width + 2, height + 2),
            weights: None,
        })
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.free.width - 2
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.free.height - 2
    }

    /// Returns `point` if it is a cell of the map, and an error otherwise.
    pub fn admit(&self, point: Point) -> Result<Point, OptionsError> {
        let Point { x, y } = point;
        let Point {
            x: right,
            y: bottom,
        } = self.bounds().max;
        self.cell(point).map(|_| point).ok_or_else(|| {
            OptionsError(format!(
                "{x},{y} is outside the map, which runs from 0,0 to {right},{bottom}"
            ))
        })
    }

    /// Whether a path may use the cell at `point`.
    pub fn is_free(&self, point: Point) -> bool {
        self.cell(point).is_some_and(|[x, y]| self.free.get(x, y))
    }

    /// Frees or blocks a cell. A point outside the map is ignored.
    #[inline]
    pub fn set_free(&mut self, point: Point, is_free: bool) {
        if let Some([x, y]) = self.cell(point) {
            self.free.set(x, y, is_free);
        }
    }

    /// Sets the weight of each cell, row by row: the positive cost of one unit of length in that
    /// cell. No weight may be more than 10⁹ times another.
    pub fn set_weights(&mut self, weights: Vec<f64>) -> Result<(), OptionsError> {
        let (cells, [min, max]) = (self.width() * self.height(), range_of(&weights));
        let message = if weights.len() != cells {
            format!(
                "the map has {cells} cells, but there are {} weights",
                weights.len()
            )
        } else if !weights.iter().all(|&weight| Self::is_weight(weight)) {
            "a weight must be a positive number".to_owned()
        } else if max > min * MAX_WEIGHT_RATIO {
            format!(
                "the weights run from {min} to {max}, over the limit of {MAX_WEIGHT_RATIO:e} to 1"
            )
        } else {
            self.weights = Some(weights.into());
            return Ok(());
        };
        Err(OptionsError(message))
    }

    pub(crate) fn is_weight(weight: f64) -> bool {
        WEIGHT_RANGE.contains(&weight)
    }

    pub(crate) fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    pub(crate) fn bits(&self) -> &BitRows {
        &self.free
    }

    pub(crate) fn bounds(&self) -> Rect {
        Rect::new(
            Point::default(),
            Point::new(self.width() as i64 - 1, self.height() as i64 - 1),
        )
    }

    /// The column and row of `point` in [`bits`](Self::bits), which has a border. `None` if the
    /// point is outside the map.
    #[inline]
    pub(crate) fn cell(&self, point: Point) -> Option<Cell> {
        self.bounds()
            .contains(point)
            .then(|| [point.x as usize + 1, point.y as usize + 1])
    }

    /// The inverse of [`cell`](Self::cell).
    pub(crate) fn point([x, y]: Cell) -> Point {
        Point::new(x as i64 - 1, y as i64 - 1)
    }

    /// The length of a polyline, each part times the weight of the cell that it runs through.
    pub(crate) fn length_of(&self, corners: &[Point]) -> f64 {
        let Some(weights) = self.weights() else {
            return corners
                .windows(2)
                .fold(0.0, |sum, pair| sum + pair[0].distance(pair[1]));
        };
        let mut length = 0.0;
        for (from, step) in unit_steps(corners) {
            for (offset, fraction) in crossing(step) {
                let Point { x, y } = from + offset;
                length +=
                    step.length() * fraction * weights[y as usize * self.width() + x as usize];
            }
        }
        length
    }

    /// The blocked cells as rectangles, whose corners are their first and last cells. Each run of
    /// blocked cells in a row is merged with identical runs in the rows below.
    pub(crate) fn blocks(&self) -> Vec<Rect> {
        let (mut done, mut open) = (Vec::new(), Vec::<Rect>::new());
        for y in 1..=self.height() {
            let row = y as i64 - 1;
            if y > 1 && self.free.row(y) == self.free.row(y - 1) {
                open.iter_mut().for_each(|block| block.max.y = row);
                continue;
            }
            let mut above = std::mem::take(&mut open).into_iter().peekable();
            let next_blocked = |x| self.free.scan(x, y, true, false);
            let next_free = |x| self.free.scan(x, y, true, true);
            let mut x = 0;
            while let Some(first) = next_blocked(x).filter(|&x| x <= self.width()) {
                x = next_free(first).unwrap_or(self.width() + 1);
                let run = Rect::new(Self::point([first, y]), Self::point([x - 1, y]));
                done.extend(std::iter::from_fn(|| {
                    above.next_if(|block| block.min.x < run.min.x)
                }));
                let same =
                    above.next_if(|block| (block.min.x, block.max.x) == (run.min.x, run.max.x));
                open.push(same.map_or(run, |block| block.union(run)));
            }
            done.extend(above);
        }
        done.append(&mut open);
        done
    }
}

/// The minimum and the maximum of `numbers`.
pub(crate) fn range_of(numbers: &[f64]) -> [f64; 2] {
    numbers
        .iter()
        .fold([f64::MAX, f64::MIN], |[min, max], &number| {
            [min.min(number), max.max(number)]
        })
}
