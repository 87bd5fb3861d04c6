//! Ends a path in the fill of a pour: wherever a wire runs into it, or a via fits over it.

use crate::design::{LayerSet, NetId};
use crate::route::job::{Job, PourArea};
use crate::search::{Cost, Node};
use crate::space::cost_of;
use crate::space::grid::GridView;

pub(super) struct PourEnds<'a> {
    view: &'a GridView<'a>,
    /// Each area, with the price of a via into it.
    areas: Vec<(&'a PourArea, Cost)>,
}

pub(super) struct PourEnd<'a> {
    pub price: Cost,
    pub area: &'a PourArea,
    /// The index of its via among the view's, unless the path is on the pour's own layer.
    pub via: Option<usize>,
}

impl<'a> PourEnds<'a> {
    pub fn new(job: &Job, net: NetId, view: &'a GridView, areas: &[&'a PourArea]) -> Self {
        let spec = job.spec(net);
        let priced = |area: &&'a PourArea| {
            let is_plane = job.design.is_plane_layer(area.region.layer);
            (
                *area,
                cost_of(
                    spec.costs.via.onto_pour(spec.pitch, is_plane),
                    view.lattice.pitch,
                ),
            )
        };
        Self {
            view,
            areas: areas.iter().map(priced).collect(),
        }
    }

    /// The cheapest way to end at `node`.
    pub fn at(&self, node: Node) -> Option<PourEnd<'a>> {
        let lattice = self.view.lattice;
        let (layer, point) = (lattice.locate(node).0, lattice.point(node));
        let mut best = None::<PourEnd>;
        for &(area, base) in self.areas.iter().filter(|_| layer != lattice.via_layer()) {
            let region = &area.region;
            if !region.core.bounds.contains(point) {
                continue;
            }
            let layers = LayerSet::from_iter([layer, region.layer]);
            let (price, via) = match self.view.cheapest_via(node, layers, base) {
                _ if layer == region.layer => (0, None),
                Some((price, via)) => (price, Some(via)),
                None => continue,
            };
            if best.as_ref().is_none_or(|best| price < best.price) && region.core.contains(point) {
                best = Some(PourEnd { price, area, via });
            }
        }
        best
    }
}
