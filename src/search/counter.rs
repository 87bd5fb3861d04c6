//! Counts the expansions of a search, traces them, and polls for a request to stop.

use std::cell::RefCell;

use super::node::{Move, Node};
use super::query::{Expansion, Found, Query};

/// Expansions between two looks at whether the search should stop: a few milliseconds.
pub(super) const POLL_INTERVAL: u64 = 1 << 15;

/// Counts expansions, traces them and watches for a stop, for one comparison in the hot loop.
pub(super) struct Tally<'a, C> {
    query: &'a Query<'a, C>,
    count: u64,
    next_look: u64,
}

impl<'a, C> Tally<'a, C> {
    pub fn new(query: &'a Query<'a, C>) -> Self {
        let next_look = if query.trace.is_some() {
            0
        } else {
            POLL_INTERVAL
        };
        Self {
            query,
            count: 0,
            next_look,
        }
    }

    /// False if the search should stop.
    #[inline(always)]
    #[must_use]
    pub fn expand(&mut self, node: Node, arrival: Move, label: u64) -> bool {
        self.count += 1;
        if self.count < self.next_look {
            return true;
        }
        match self.query.trace {
            Some(trace) => note(
                trace,
                Expansion {
                    node,
                    arrival,
                    label,
                },
            ),
            None => self.next_look += POLL_INTERVAL,
        }
        !(self.query.should_stop)()
    }

    pub fn found(&self, path: Option<Vec<Node>>) -> Found {
        Found {
            path,
            expansions: self.count,
        }
    }
}

#[cold]
fn note(trace: &RefCell<Vec<Expansion>>, expansion: Expansion) {
    trace.borrow_mut().push(expansion);
}
