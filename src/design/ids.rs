//! Typed indices, so that a net cannot be taken for a layer.

use std::ops::{Index, IndexMut};

use super::{Class, Layer, Net, Pad, ViaType};

macro_rules! id {
    ($name:ident, $item:ty) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$name> for Vec<$item> {
            type Output = $item;
            fn index(&self, id: $name) -> &$item {
                &self[id.index()]
            }
        }

        impl IndexMut<$name> for Vec<$item> {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self[id.index()]
            }
        }
    };
}

id!(ClassId, Class);
id!(LayerId, Layer);
id!(NetId, Net);
id!(PadId, Pad);
id!(ViaTypeId, ViaType);

impl ClassId {
    pub const DEFAULT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerSet(u64);

impl LayerSet {
    /// The most layers that a design may have.
    pub const CAPACITY: usize = 64;
    pub const ALL: Self = Self(u64::MAX);

    pub fn only(layer: LayerId) -> Self {
        Self(1 << layer.0)
    }

    pub fn first(count: usize) -> Self {
        (0..count).map(LayerId::new).collect()
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn contains(self, layer: LayerId) -> bool {
        self.meets(Self::only(layer))
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Top first.
    pub fn iter(self) -> impl Iterator<Item = LayerId> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let layer = (rest != 0).then(|| LayerId(rest.trailing_zeros()))?;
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
