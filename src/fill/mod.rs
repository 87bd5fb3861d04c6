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
mod region;

use rayon::prelude::*;

pub(crate) use region::FillRegion;

use crate::design::{BodyIndex, Design};
use flood::Flood;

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
        let region = |core| FillRegion::new(place, pour, net, core);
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
