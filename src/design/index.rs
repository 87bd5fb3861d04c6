//! A spatial index of a design's bodies.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::body::Body;
use super::model::Design;
use crate::geometry::Rect;

#[derive(Default)]
pub(crate) struct BodyIndex {
    pub bodies: Vec<Body>,
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl BodyIndex {
    pub fn new(design: &Design) -> Self {
        let bodies = design.bodies();
        let entries = bodies.iter().enumerate().map(|(index, body)| {
            GeomWithData::new(Rectangle::from(body.shape.bounds().envelope()), index)
        });
        let tree = RTree::bulk_load(entries.collect());
        Self { bodies, tree }
    }

    /// The bodies whose boxes meet `area`, each with its index in `bodies`.
    pub fn near(&self, area: Rect) -> impl Iterator<Item = (usize, &Body)> {
        let found = self.tree.locate_in_envelope_intersecting(area.envelope());
        found.map(|entry| (entry.data, &self.bodies[entry.data]))
    }
}
