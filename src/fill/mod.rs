//! What a pour really covers, and what that touches. Knows no routing.
//!
//! A CAD tool floods the outline, keeps its distances, and then removes whatever is thinner than the
//! least thickness. What is left is the *core*, the places where a disc of that thickness fits, grown
//! by the disc again. Only the core is worked out here, and a little too small, so that a connection
//! which is found here is also in the tool's fill.

mod area;
mod cover;
mod flood;
mod joints;

use rayon::prelude::*;

use crate::design::{Body, BodyIndex, Design, LayerId, NetId, Owner, PadId};
use crate::geometry::{Nm, Point, Rect};
pub(crate) use area::Area;
use flood::{Flood, SLACK};

/// One connected part of a pour's fill.
pub(crate) struct FillRegion {
    /// Its place among the design's pours.
    pub pour: usize,
    pub net: NetId,
    pub layer: LayerId,
    pub core: Area,
    /// How far the copper reaches beyond the core.
    rim: Nm,
    /// Those that it reaches, by spokes or solidly.
    pads: Vec<PadId>,
    /// The box round it and the pads that it reaches.
    pub bounds: Rect,
}

/// Like [`fill_regions`], for those who have no index.
pub(crate) fn fill_of(design: &Design) -> Vec<FillRegion> {
    match design.pours.is_empty() {
        true => Vec::new(),
        false => fill_regions(design, &BodyIndex::new(design)),
    }
}

/// The fill of all pours round the copper that `design` has.
pub(crate) fn fill_regions(design: &Design, index: &BodyIndex) -> Vec<FillRegion> {
    if design.pours.is_empty() {
        return Vec::new();
    }
    let widest_gap = design.rules().max_clearance_among(&index.bodies);
    let fill = |place: usize| {
        let pour = &design.pours[place];
        let Some(net) = pour.net.filter(|_| pour.is_relied_on) else {
            return Vec::new();
        };
        let flood = Flood::new(design, index, place, widest_gap);
        let region = |core: Area| FillRegion {
            bounds: core.bounds.grown(pour.min_thickness),
            pour: place,
            net,
            layer: pour.layer,
            core,
            rim: pour.min_thickness / 2,
            pads: Vec::new(),
        };
        let mut regions: Vec<FillRegion> = flood.cores().into_iter().map(region).collect();
        for &pad in &design.nets[net].pads {
            joints::join(&flood, &design.pads[pad], pad, &mut regions);
        }
        regions
    };
    (0..design.pours.len())
        .into_par_iter()
        .flat_map_iter(fill)
        .collect()
}

impl FillRegion {
    fn covers(&self, point: Point) -> bool {
        self.core.is_within(point, self.rim)
    }

    /// Whether it conducts to `body`. KiCad 6 looks only at the ends of a wire's centre line.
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

    /// Whether it runs into `other`, a region of another pour.
    pub fn meets(&self, other: &Self) -> bool {
        let reach = self.rim.max(other.rim) + 2 * SLACK;
        let enters = |a: &Self, b: &Self| {
            a.core.sides().any(|side| {
                b.core
                    .is_within(side.a.towards(side.b, 0.5), b.rim + 2 * SLACK)
            })
        };
        (self.net, self.layer) == (other.net, other.layer)
            && self.pour != other.pour
            && self.core.bounds.grown(reach).meets(other.core.bounds)
            && (enters(self, other) || enters(other, self))
    }
}
