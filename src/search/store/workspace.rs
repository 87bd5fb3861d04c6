//! The memory that searches reuse from one query to the next.

use super::labels::Labels;
use super::marks::Marks;
use crate::search::cost::CostType;
use crate::search::queue::NewestFirst;

/// Memory for any search. Each part is allocated by the first search that needs it.
#[derive(Default)]
pub(crate) struct Workspace<C: CostType> {
    /// The second is used only by searches from both ends.
    pub(in crate::search) marks: [Marks; 2],
    pub(in crate::search) labels: Labels<C>,
    pub(in crate::search) queue: C::Queue,
    /// The arrival times of Jan's wave.
    pub(in crate::search) times: Vec<C>,
    /// Akers' labels.
    pub(in crate::search) two_bits: Vec<u8>,
    /// The labels and the queue of the search for the fewest bends.
    pub(in crate::search) axis_states: (Labels<u64>, NewestFirst),
}
