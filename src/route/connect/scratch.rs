//! The memory that one thread's searches reuse.

use crate::route::job::SizeStep;
use crate::search::{Cost, Front, Heap, Workspace};

#[derive(Default)]
pub(crate) struct Scratch {
    /// For a search from the start, and for one from the goal.
    pub fronts: [Front; 2],
    pub heap: Heap,
    pub maze: Workspace<Cost>,
    /// The nodes that searches have expanded since this count was last taken.
    pub expansions: u64,
    /// The smallest sizes to which fixed obstacles have forced a path since this was last taken.
    pub forced_sizes: SizeStep,
}
