//! A spatial index of rectangular obstacles.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::geometry::{Point, Rect};

pub(super) struct ObstacleIndex<'a> {
    rects: &'a [Rect],
    /// Indices into `rects`. A rectangle without area blocks nothing, and is left out.
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl<'a> ObstacleIndex<'a> {
    pub fn new(rects: &'a [Rect]) -> Self {
        let solid = rects
            .iter()
            .enumerate()
            .filter(|(_, rect)| rect.width() > 0 && rect.height() > 0);
        let entries = solid.map(|(index, rect)| GeomWithData::new(rect.envelope().into(), index));
        Self {
            rects,
            tree: RTree::bulk_load(entries.collect()),
        }
    }

    /// The obstacles that touch `area`, with their indices.
    pub fn near(&self, area: Rect) -> impl Iterator<Item = (usize, Rect)> {
        let found = self.tree.locate_in_envelope_intersecting(area.envelope());
        found.map(|entry| (entry.data, self.rects[entry.data]))
    }

    pub fn is_free(&self, point: Point) -> bool {
        !self
            .near(Rect::at(point))
            .any(|(_, rect)| rect.surrounds(point))
    }
}
