//! What searches keep their state in, and reuse from one query to the next.

mod bit_rows;
mod labels;
mod marks;
mod queue;

pub(crate) use bit_rows::BitRows;
pub(crate) use labels::Labels;
pub(super) use marks::Marking;
use marks::Marks;
pub(crate) use queue::{Buckets, Heap, NewestFirst, Queue};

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

/// Room for any search. Each part is allocated by the first search that needs it.
#[derive(Default)]
pub(crate) struct Workspace<C: Amount> {
    /// For each end.
    pub(super) marks: [Marks; 2],
    pub(super) labels: Labels<C>,
    pub(super) queue: C::Queue,
    pub(super) times: Vec<C>,
    pub(super) two_bits: Vec<u8>,
    pub(super) headed: (Labels<u64>, NewestFirst),
}
