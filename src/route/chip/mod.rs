//! What the router must know of a chip: its fixed metal, its tracks, and the reach of its rules.

mod access;
mod mend;
mod metal;
mod sites;

use std::sync::Arc;

pub(super) use access::PinAccess;
pub(super) use mend::mend;

use super::OptionsError;
use crate::check::Island;
use crate::check::chip::{describe, islands};
use crate::design::{Design, LayerSet, Mask, PadId, Process, RectIndex};
use crate::geometry::Nm;

use crate::space::tracks::Tracks;

pub(super) struct Chip {
    pub process: Arc<Process>,
    /// Everything that routing cannot move.
    pub fixed: RectIndex,
    pub tracks: Tracks,
    /// How many connections all nets lack.
    pub connections: usize,
    /// For each layer, how far a rule between two routed pieces can reach.
    reaches: Vec<Nm>,
}

impl Chip {
    /// With the islands of each net.
    pub fn new(
        design: &Design,
        process: &Arc<Process>,
    ) -> Result<(Self, Vec<Vec<Island>>), OptionsError> {
        let tracks = Tracks::new(design, process).map_err(OptionsError)?;
        let fixed = RectIndex::new(design.metal(process));
        let islands = islands(design, process, &fixed);
        let reach = |layer| {
            let reach_on = |mask: Mask| {
                let usable = tracks.planes.iter().flat_map(|plane| &plane.vias);
                let rects = usable.flat_map(|via| &process.vias[via.index()].rects);
                let widths = rects
                    .filter(|(on, _)| *on == mask)
                    .map(|(_, rect)| rect.long_side());
                let rules = process.rules(mask);
                rules.reach(widths.fold(rules.width, Nm::max))
            };
            reach_on(Mask::metal(layer)).max(reach_on(Mask::cut_above(layer)))
        };
        let chip = Self {
            connections: islands.iter().map(|net| net.len().saturating_sub(1)).sum(),
            reaches: design.all_layers().iter().map(reach).collect(),
            process: Arc::clone(process),
            fixed,
            tracks,
        };
        Ok((chip, islands))
    }

    pub fn reach(&self, layers: LayerSet) -> Nm {
        let reaches = layers.iter().map(|layer| self.reaches[layer.index()]);
        reaches.max().unwrap_or(0)
    }

    /// The names of what is near `pad` on its layers and the next above, nearest first.
    pub fn neighbours(&self, design: &Design, pad: PadId) -> Vec<String> {
        let (pad, mut near) = (&design.pads[pad], Vec::new());
        for (mask, rect) in pad.rects() {
            let layers = design.all_layers().iter().skip(mask.layer().index());
            for layer in layers.take(2) {
                let area = rect.grown(self.reaches[layer.index()] + self.process.width(layer));
                self.fixed.near((Mask::metal(layer), area), |_, plate| {
                    let found = || (plate.rect.distance(rect) as Nm, describe(design, plate));
                    near.extend((plate.net != pad.net).then(found));
                });
            }
        }
        near.sort_unstable();
        near.into_iter().map(|(_, name)| name).collect()
    }
}
