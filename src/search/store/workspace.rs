//! The memory that searches reuse from one query to the next.

use super::labels::Labels;
use super::marks::Marks;
use crate::search::cost::Amount;
use crate::search::queue::NewestFirst;

/// Room for any search. Each part is allocated by the first search that needs it.
#[derive(Default)]
pub(crate) struct Workspace<C: Amount> {
    /// For each end.
    pub(in crate::search) marks: [Marks; 2],
    pub(in crate::search) labels: Labels<C>,
    pub(in crate::search) queue: C::Queue,
    pub(in crate::search) times: Vec<C>,
    pub(in crate::search) two_bits: Vec<u8>,
    pub(in crate::search) headed: (Labels<u64>, NewestFirst),
}
