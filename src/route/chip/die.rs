//! What routing cannot change on a chip: its process, its fixed metal and its tracks.

use std::sync::Arc;

use crate::check::chip::describe;
use crate::choice::OptionsError;
use crate::design::{Design, LayerSet, Mask, PadId, Process, RectIndex};
use crate::geometry::Nm;
use crate::space::tracks::Tracks;

pub(super) struct Die {
    pub process: Arc<Process>,
    /// Pins, obstructions, the power grid and old wiring.
    pub fixed: RectIndex,
    pub tracks: Tracks,
    /// For each layer, the largest distance that a rule demands between two routed pieces.
    reaches: Vec<Nm>,
}

impl Die {
    /// Fails if the tracks have too many crossings.
    pub fn new(design: &Design, process: &Arc<Process>) -> Result<Self, OptionsError> {
        let tracks = Tracks::new(design, process).map_err(OptionsError)?;
        let reach_on = |mask: Mask| {
            let vias = tracks.layers.iter().flat_map(|layer| &layer.vias);
            let rects = vias.flat_map(|via| &process.vias[via.index()].rects);
            let widths = rects
                .filter(|(on, _)| *on == mask)
                .map(|(_, rect)| rect.long_side());
            let rules = process.rules(mask);
            rules.reach(widths.fold(rules.width, Nm::max))
        };
        let reach = |layer| reach_on(Mask::metal(layer)).max(reach_on(Mask::cut_above(layer)));
        Ok(Self {
            reaches: design.all_layers().iter().map(reach).collect(),
            process: Arc::clone(process),
            fixed: RectIndex::new(design.metal(process)),
            tracks,
        })
    }

    /// The largest distance that a rule demands between two routed pieces on `layers`.
    pub fn reach(&self, layers: LayerSet) -> Nm {
        let reaches = layers.iter().map(|layer| self.reaches[layer.index()]);
        reaches.max().unwrap_or(0)
    }

    /// The names of other nets' metal near a pin, on its layers and the next above. Nearest first.
    pub fn neighbours(&self, design: &Design, pad: PadId) -> Vec<String> {
        let (pad, mut near) = (&design.pads[pad], Vec::new());
        for (mask, rect) in pad.rects() {
            let layers = design.all_layers().iter().skip(mask.layer().index());
            for layer in layers.take(2) {
                let area = rect.grown(self.reaches[layer.index()] + self.process.width(layer));
                self.fixed.near((Mask::metal(layer), area), |_, metal| {
                    if metal.net != pad.net {
                        near.push((metal.rect.distance(rect) as Nm, describe(design, metal)));
                    }
                });
            }
        }
        near.sort_unstable();
        near.into_iter().map(|(_, name)| name).collect()
    }
}
