//! Typed indices, so that a net cannot be taken for a layer.

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline]
pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(ClassId, LayerId, NetId, PadId, ViaTypeId);

impl ClassId {
    pub const DEFAULT: Self = Self(0);
}
