//! Where a net with a non-default rule may have ordinary wires and vias, since pins lie too close for others.

use crate::design::ids::{LayerId, NetId};
use crate::design::layer::LayerSet;
use crate::design::model::Design;
use crate::design::process::Process;
use crate::geometry::{Nm, Rect};

/// A taper reaches this many pitches from its pin, and this many layers above it.
const TAPER_PITCHES: Nm = 4;
const TAPER_LAYERS: usize = 2;

/// A box round each pin of one net, with the highest layer on which it holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tapers(Vec<(Rect, LayerId)>);

impl Tapers {
    pub fn new(design: &Design, process: &Process, net: NetId) -> Self {
        let reach = TAPER_PITCHES * design.rules().pitch(None);
        let of_pin = |&pad: &_| {
            let rects = design.pin_rects(process, pad);
            let top = rects.iter().map(|metal| metal.mask.layer().index()).max()?;
            let bounds = rects.iter().map(|metal| metal.rect).reduce(Rect::union)?;
            Some((bounds.grown(reach), LayerId::new(top + TAPER_LAYERS)))
        };
        Self(design.nets[net].pads.iter().filter_map(of_pin).collect())
    }

    /// Whether one taper holds the whole centre `line` of a wire or via on `layers`.
    pub fn cover(&self, layers: LayerSet, line: Rect) -> bool {
        self.0
            .iter()
            .any(|&(area, top)| area.encloses(line) && layers.iter().all(|layer| layer <= top))
    }
}
