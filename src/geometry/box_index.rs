//! Finds the items of a list by their bounding boxes.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::rect::Rect;

pub(crate) struct BoxIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl BoxIndex {
    /// The positions in the list of the boxes that meet `area`, in no particular order.
    pub fn near(&self, area: Rect) -> impl Iterator<Item = usize> + use<'_> {
        let found = self.0.locate_in_envelope_intersecting(area.envelope());
        found.map(|entry| entry.data)
    }

    /// The same, in the order of the list.
    pub fn near_in_order(&self, area: Rect) -> Vec<usize> {
        let mut found = Vec::from_iter(self.near(area));
        found.sort_unstable();
        found
    }
}

impl FromIterator<Rect> for BoxIndex {
    fn from_iter<I: IntoIterator<Item = Rect>>(boxes: I) -> Self {
        let entry = |(index, rect): (usize, Rect)| GeomWithData::new(rect.envelope().into(), index);
        Self(RTree::bulk_load(
            boxes.into_iter().enumerate().map(entry).collect(),
        ))
    }
}
