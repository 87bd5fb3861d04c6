//! Copper layers, and sets of them.

use super::ids::LayerId;
use crate::geometry::Axis;

#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub name: String,
    /// False for a power layer.
    pub takes_wires: bool,
    /// The preferred direction of its wires, if the design names one.
    pub direction: Option<Axis>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerSet(u64);

impl LayerSet {
    /// The most layers that a design may have.
    pub const CAPACITY: usize = 64;
    pub const ALL: Self = Self(u64::MAX);

    #[inline]
    pub fn only(layer: LayerId) -> Self {
        Self(1 << layer.index())
    }

    pub fn first(count: usize) -> Self {
        (0..count).map(LayerId::new).collect()
    }

    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn contains(self, layer: LayerId) -> bool {
        self.meets(Self::only(layer))
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The layers in the design's order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = LayerId> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let layer = (rest != 0).then(|| LayerId::new(rest.trailing_zeros() as usize))?;
            rest &= rest - 1;
            Some(layer)
        })
    }

    /// The same layers as seen from the back of a board of `count` layers.
    pub fn flipped(self, count: usize) -> Self {
        let flip = |layer: LayerId| LayerId::new(count - 1 - layer.index());
        self.iter().map(flip).collect()
    }
}

impl FromIterator<LayerId> for LayerSet {
    fn from_iter<I: IntoIterator<Item = LayerId>>(layers: I) -> Self {
        let sets = layers.into_iter().map(Self::only);
        sets.fold(Self::default(), Self::or)
    }
}
