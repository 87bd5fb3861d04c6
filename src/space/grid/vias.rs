//! The vias among which a search chooses.

use super::occupancy::OccupancyMap;
use crate::design::LayerSet;
use crate::geometry::{Nm, Point};
use crate::search::Cost;

#[derive(Clone, Copy)]
pub(crate) struct ViaMap<'a> {
    pub map: OccupancyMap<'a>,
    /// The layers that the via joins.
    pub layers: LayerSet,
    /// What it costs more than the preferred via.
    pub surcharge: Cost,
}

#[derive(Clone)]
pub(crate) struct Vias<'a> {
    /// The cheapest first.
    pub maps: Vec<ViaMap<'a>>,
    /// Whether a via that joins all usable layers is a node of its own, on the lattice's via layer.
    /// A search then queues one node for it, and not one on each layer.
    pub are_nodes: bool,
    /// No via may lie within the distance of one of these points, where the net has one already.
    pub taken: Vec<(Point, Nm)>,
}
