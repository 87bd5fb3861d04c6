//! One connected part of a pour's fill, and the copper that it touches.

use super::area::Area;
use super::flood::SLACK;
use crate::design::{Body, LayerId, NetId, Owner, PadId, Pour};
use crate::geometry::{Nm, Point, Rect};

/// One connected part of a pour's fill.
pub(crate) struct FillRegion {
    /// The index of its pour in the design.
    pub pour: usize,
    pub net: NetId,
    pub layer: LayerId,
    /// The copper, shrunk by half the pour's minimum thickness.
    pub core: Area,
    /// How far the copper reaches beyond the core.
    half_thickness: Nm,
    /// The pads that the region is connected to, by spokes or solidly.
    pads: Vec<PadId>,
    /// The bounding box of the region and of those pads.
    pub bounds: Rect,
}

impl FillRegion {
    /// A region of `pour` that reaches no pad yet.
    pub(super) fn new(pour_index: usize, pour: &Pour, net: NetId, core: Area) -> Self {
        Self {
            bounds: core.bounds.grown(pour.min_thickness),
            pour: pour_index,
            net,
            layer: pour.layer,
            core,
            half_thickness: pour.min_thickness / 2,
            pads: Vec::new(),
        }
    }

    /// Records that the region is connected to `pad`, whose copper lies in `bounds`.
    pub(super) fn add_pad(&mut self, pad: PadId, bounds: Rect) {
        self.pads.push(pad);
        self.bounds = self.bounds.union(bounds);
    }

    pub(super) fn covers(&self, point: Point) -> bool {
        self.core.is_within(point, self.half_thickness)
    }

    /// Whether the region is connected to `body`. As in KiCad 6, a wire is connected only if an end
    /// of its centre line lies in the copper.
    pub fn touches(&self, body: &Body) -> bool {
        if body.net != Some(self.net) || !body.layers.contains(self.layer) {
            return false;
        }
        if let Owner::Pad(pad) = body.owner {
            return self.pads.contains(&pad);
        }
        let mut ends = body.shape.edges().flat_map(|line| [line.a, line.b]);
        body.is_copper() && ends.any(|end| self.covers(end))
    }

    /// Whether the region touches `other`, a region of another pour of the same net.
    pub fn meets(&self, other: &Self) -> bool {
        let reach = self.half_thickness.max(other.half_thickness) + 2 * SLACK;
        let enters = |a: &Self, b: &Self| {
            a.core.sides().any(|side| {
                b.core
                    .is_within(side.a.towards(side.b, 0.5), b.half_thickness + 2 * SLACK)
            })
        };
        (self.net, self.layer) == (other.net, other.layer)
            && self.pour != other.pour
            && self.core.bounds.grown(reach).meets(other.core.bounds)
            && (enters(self, other) || enters(other, self))
    }
}
