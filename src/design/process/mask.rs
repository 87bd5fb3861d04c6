//! The masks of a chip: its layers of metal, and the cuts between them.

use crate::design::ids::LayerId;
use crate::geometry::Rect;

/// The metal of one layer, or the cuts between it and the next. Masks count from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mask(u8);

impl Mask {
    pub fn metal(layer: LayerId) -> Self {
        Self(2 * layer.index() as u8)
    }

    pub fn cut_above(layer: LayerId) -> Self {
        Self(Self::metal(layer).0 + 1)
    }

    pub fn new(index: usize) -> Self {
        Self(index as u8)
    }

    /// The metal below a cut mask, and the metal above it.
    pub fn joined(self) -> [Self; 2] {
        [Self(self.0 - 1), Self(self.0 + 1)]
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn is_cut(self) -> bool {
        self.0 % 2 == 1
    }

    /// The layer of a metal mask, or the layer below a cut mask.
    pub fn layer(self) -> LayerId {
        LayerId::new(self.index() / 2)
    }
}

/// A rectangle on a mask.
pub(crate) type LayerRect = (Mask, Rect);
