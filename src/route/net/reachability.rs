//! Which terminals of a net can be joined at all.

use std::collections::BTreeSet;

/// A net's terminals in groups that fixed obstacles keep apart. No rip-up can join two groups, so
/// no search tries to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reachability {
    /// The group of each terminal. While it is empty, all are taken to be in one group.
    groups: Vec<usize>,
    /// Counted once, because the scheduler asks for it for every net in its queue.
    distinct_groups: usize,
}

impl Reachability {
    pub fn new(groups: Vec<usize>) -> Self {
        Self {
            distinct_groups: BTreeSet::from_iter(&groups).len(),
            groups,
        }
    }

    pub fn group_of(&self, terminal: usize) -> usize {
        self.groups.get(terminal).copied().unwrap_or(0)
    }

    /// How many clusters the net has when all that can be connected is.
    pub fn group_count(&self) -> usize {
        self.distinct_groups.max(1)
    }

    pub fn separates(&self, a: usize, b: usize) -> bool {
        self.group_of(a) != self.group_of(b)
    }
}
