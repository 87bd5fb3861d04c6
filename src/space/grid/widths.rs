//! The narrower wires that a search may use where the full width has no room.

use super::occupancy::{Mark, OccupancyMap};
use crate::geometry::{Nm, Point, Shape};
use crate::search::{Cost, Node};

#[derive(Clone, Copy)]
pub(crate) struct NarrowMap<'a> {
    pub map: OccupancyMap<'a>,
    /// What such a wire costs more than a full one, in sixteenths.
    pub surcharge: Cost,
    pub zone: Zone<'a>,
}

/// Where a narrow wire may lie.
#[derive(Clone, Copy)]
pub(crate) enum Zone<'a> {
    Anywhere,
    /// Within `reach` of one of these pads, or where the map marks a free neck.
    Near {
        pads: &'a [&'a Shape],
        reach: Nm,
    },
}

impl NarrowMap<'_> {
    /// Whether the wire may lie at `node`, which is at `point`.
    pub(super) fn allows(&self, node: Node, point: Point, has_regions: bool) -> bool {
        let Zone::Near { pads, reach } = self.zone else {
            return true;
        };
        let is_near = |pad: &&Shape| {
            pad.bounds().grown(reach).contains(point) && -pad.depth(point) < reach as f64
        };
        pads.iter().any(is_near) || has_regions && self.map.at(node).has(Mark::FreeNeck)
    }
}
