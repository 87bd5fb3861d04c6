//! The integer types in which searches count lengths and costs.

use super::queue::{Buckets, NewestFirst, Queue};

/// The cost type for boards and chips. With it, a label takes eight bytes.
pub(crate) type Cost = u32;

/// An unsigned integer for lengths and costs. Its arithmetic saturates.
pub(crate) trait CostType: Copy + Ord + Default + From<u32> + Into<u64> + 'static {
    const MAX: Self;
    /// The fastest queue for such keys that pops the newest entry first among equal keys.
    type Queue: Queue<Self> + Default;

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn saturating_from(value: u64) -> Self;
}

macro_rules! impl_cost_type {
    ($number:ty, $queue:ty) => {
        impl CostType for $number {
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

impl_cost_type!(u32, Buckets);
impl_cost_type!(u64, NewestFirst);
