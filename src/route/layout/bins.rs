//! A spatial index of square bins. It is quicker than an R-tree for copper that comes and goes.

use crate::design::LayerSet;
use crate::geometry::{Core, Nm, Rect, Shape};

#[derive(Clone)]
pub(super) struct Bins {
    area: Rect,
    size: Nm,
    columns: usize,
    bins: Vec<Vec<Entry>>,
}

#[derive(Clone, Copy)]
struct Entry {
    bounds: Rect,
    layers: LayerSet,
    item: usize,
}

impl Bins {
    /// Shapes outside `area` go to the bins at its border.
    pub fn new(area: Rect, size: Nm) -> Self {
        let [columns, rows] = [area.width(), area.height()].map(|side| (side / size + 1) as usize);
        Self {
            area,
            size,
            columns,
            bins: vec![Vec::new(); columns * rows],
        }
    }

    /// The bins within `reach` of `shape`, and perhaps a few more.
    fn near(&self, shape: &Shape, reach: Nm) -> impl Iterator<Item = usize> + use<> {
        let Self {
            area,
            size,
            columns,
            ..
        } = *self;
        let column = move |x: Nm| ((x.clamp(area.min.x, area.max.x) - area.min.x) / size) as usize;
        let row = move |y: Nm| ((y.clamp(area.min.y, area.max.y) - area.min.y) / size) as usize;
        let (bounds, reach) = (shape.bounds().grown(reach), reach + shape.radius + 1);
        // A long diagonal wire touches few of the bins in its bounding box.
        let slanted = match shape.core {
            Core::Segment(line)
                if bounds.short_side() > 2 * (reach + size) && area.encloses(line.bounds()) =>
            {
                Some(line)
            }
            _ => None,
        };
        (row(bounds.min.y)..=row(bounds.max.y)).flat_map(move |row| {
            let (mut from, mut to) = (bounds.min.x, bounds.max.x);
            if let Some(line) = slanted {
                let bottom = area.min.y + row as Nm * size;
                let x_at = |y: Nm| {
                    line.a
                        .towards(line.b, (y - line.a.y) as f64 / (line.b.y - line.a.y) as f64)
                        .x
                };
                let (a, b) = (x_at(bottom - reach), x_at(bottom + size + reach));
                (from, to) = (from.max(a.min(b) - reach), to.min(a.max(b) + reach));
            }
            row * columns + column(from)..=row * columns + column(to)
        })
    }

    pub fn insert(&mut self, shape: &Shape, layers: LayerSet, item: usize) {
        for bin in self.near(shape, 0) {
            self.bins[bin].push(Entry {
                bounds: shape.bounds(),
                layers,
                item,
            });
        }
    }

    pub fn remove(&mut self, shape: &Shape, item: usize) {
        for bin in self.near(shape, 0) {
            self.bins[bin].retain(|entry| entry.item != item);
        }
    }

    /// The items on `layers` that may be within `reach` of `shape`. An item may be listed twice.
    pub fn items_near(
        &self,
        shape: &Shape,
        layers: LayerSet,
        reach: Nm,
    ) -> impl Iterator<Item = usize> + use<'_> {
        let area = shape.bounds().grown(reach);
        let entries = self.near(shape, reach).flat_map(|bin| &self.bins[bin]);
        let near =
            entries.filter(move |entry| entry.layers.meets(layers) && entry.bounds.meets(area));
        near.map(|entry| entry.item)
    }
}
