//! What binds a few nets beyond the occupancy: a non-default rule, and the fences that force jumpers.

use crate::design::{LayerId, LayerSet, Tapers};
use crate::geometry::Rect;

#[derive(Clone, Default)]
pub(crate) struct Restrictions {
    /// The index of the net's profile, and where the default one holds instead.
    pub profile: usize,
    pub tapers: Tapers,
    pub fences: Vec<Fence>,
    /// The layers on which the net should have as little wire as it can.
    pub dear_layers: LayerSet,
}

/// A ring that a net may cross only above the layer `top`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fence {
    pub inner: Rect,
    pub outer: Rect,
    pub top: LayerId,
}

impl Restrictions {
    pub fn is_empty(&self) -> bool {
        self.profile == 0 && self.fences.is_empty() && self.dear_layers.is_empty()
    }

    /// Whether a fence bars the wire or via on `layers` that has this centre line.
    pub fn bars(&self, layers: LayerSet, line: Rect) -> bool {
        let is_low = |fence: &Fence| layers.iter().next().is_some_and(|layer| layer <= fence.top);
        self.fences
            .iter()
            .any(|fence| fence.outer.meets(line) && !fence.inner.encloses(line) && is_low(fence))
    }

    /// The index of the profile for that wire or via.
    pub fn profile_at(&self, layers: LayerSet, line: Rect) -> usize {
        if self.profile == 0 || self.tapers.cover(layers, line) {
            0
        } else {
            self.profile
        }
    }
}
