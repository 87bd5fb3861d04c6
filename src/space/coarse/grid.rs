//! How much copper lies in each cell.

use crate::design::{LayerId, LayerSet};
use crate::geometry::{Nm, Point, Rect, Segment};

/// A line is sampled this often in the width of one cell.
const SAMPLES_PER_CELL: Nm = 4;
/// A load of this much is one line through the whole cell.
pub(super) const ONE_LINE: i32 = 256;

/// The copper in one cell on one layer. All are whole numbers, so that removing copper undoes adding it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Load {
    /// For each of the four axes, how many lines a way through the cell along it would cross.
    pub crossings: [i32; 4],
    /// The share of the cell's area that is taken, where [`ONE_LINE`] is all of it.
    pub taken: i32,
}

#[derive(Clone)]
pub(crate) struct CoarseGrid {
    pub(super) origin: Point,
    /// The width of a cell.
    pub size: Nm,
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) loads: Vec<Load>,
}

impl CoarseGrid {
    /// Cells begin at multiples of `size`. One more ring of them lies round `area`.
    pub fn new(area: Rect, size: Nm, layers: usize) -> Self {
        let origin = area.grown(2 * size).min.snapped(size);
        let count = |length: Nm| (length / size + 2) as usize;
        let (columns, rows) = (count(area.max.x - origin.x), count(area.max.y - origin.y));
        Self {
            origin,
            size,
            columns,
            rows,
            loads: vec![Load::default(); columns * rows * layers],
        }
    }

    pub(super) fn cell_count(&self) -> usize {
        self.columns * self.rows
    }

    /// The cell that has `point`, or the nearest one that has all its neighbours.
    pub(super) fn cell_at(&self, point: Point) -> usize {
        let index =
            |offset: Nm, count: usize| (offset / self.size).clamp(1, count as Nm - 2) as usize;
        index(point.y - self.origin.y, self.rows) * self.columns
            + index(point.x - self.origin.x, self.columns)
    }

    pub(super) fn centre(&self, cell: usize) -> Point {
        let index = Point::new((cell % self.columns) as Nm, (cell / self.columns) as Nm);
        self.origin + index * self.size + Point::new(self.size / 2, self.size / 2)
    }

    pub(super) fn load(&self, cell: usize, layer: LayerId) -> &Load {
        &self.loads[layer.index() * self.cell_count() + cell]
    }

    /// Adds a line that takes `width` with its clearance, or with `sign` −1 removes it.
    pub fn add_line(&mut self, line: Segment, width: Nm, layers: LayerSet, sign: i32) {
        let (along, count) = (
            line.b - line.a,
            line.length() as Nm * SAMPLES_PER_CELL / self.size + 1,
        );
        let share = f64::from(ONE_LINE) / (count * self.size) as f64;
        let axes = [(1, 0), (1, 1), (0, 1), (-1, 1)].map(|(x, y)| Point::new(x, y));
        let load = Load {
            crossings: axes.map(|axis| (share * axis.cross(along).abs()) as i32),
            taken: (share * (line.length() + width as f64) * width as f64 / self.size as f64).ceil()
                as i32,
        };
        for sample in 0..count {
            let at = line.a.towards(line.b, (sample as f64 + 0.5) / count as f64);
            self.add(self.cell_at(at), layers, load, sign);
        }
    }

    /// Takes the room of `area` for good.
    pub fn add_block(&mut self, area: Rect, layers: LayerSet) {
        let [first, last] = [area.min, area.max].map(|corner| self.cell_at(corner));
        for row in first / self.columns..=last / self.columns {
            for column in first % self.columns..=last % self.columns {
                let cell = row * self.columns + column;
                let own = Rect::at(self.centre(cell)).grown(self.size / 2);
                let share = |from: Nm, to: Nm| (to - from).max(0) as f64 / self.size as f64;
                let across = share(area.min.x.max(own.min.x), area.max.x.min(own.max.x));
                let up = share(area.min.y.max(own.min.y), area.max.y.min(own.max.y));
                let taken = (across * up * f64::from(ONE_LINE)) as i32;
                self.add(
                    cell,
                    layers,
                    Load {
                        taken,
                        ..Load::default()
                    },
                    1,
                );
            }
        }
    }

    fn add(&mut self, cell: usize, layers: LayerSet, load: Load, sign: i32) {
        let cells = self.cell_count();
        for layer in layers.iter() {
            let sum = &mut self.loads[layer.index() * cells + cell];
            sum.taken += sign * load.taken;
            for (sum, more) in sum.crossings.iter_mut().zip(load.crossings) {
                *sum += sign * more;
            }
        }
    }
}
