//! The integer types in which searches count lengths and costs.

use super::queue::{Buckets, NewestFirst, Queue};

/// The cost type for boards and chips. With it, a label takes eight bytes.
pub(crate) type Cost = u32;

/// A whole number that lengths and costs are counted in. Its arithmetic saturates.
pub(crate) trait Amount: Copy + Ord + Default + From<u32> + Into<u64> + 'static {
    const MAX: Self;
    /// The quickest queue for such keys that gives the newest first among equals.
    type Queue: Queue<Self> + Default;

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn saturating_from(value: u64) -> Self;
}

macro_rules! amount {
    ($number:ty, $queue:ty) => {
        impl Amount for $number {
            const MAX: Self = Self::MAX;
            type Queue = $queue;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.saturating_sub(other)
            }

            #[inline(always)]
            fn saturating_from(value: u64) -> Self {
                value.try_into().unwrap_or(Self::MAX)
            }
        }
    };
}

amount!(u32, Buckets);
amount!(u64, NewestFirst);
