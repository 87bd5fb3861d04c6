//! Counts the expansions of a search, traces them, and polls for a request to stop.

use std::cell::RefCell;

use super::node::{Move, Node};
use super::query::{Expansion, Found, Query};

/// The number of expansions between two calls of `should_stop`: a few milliseconds of work.
pub(super) const POLL_INTERVAL: u64 = 1 << 15;

/// Tracing and polling share one threshold, so the hot loop pays for a single comparison.
pub(super) struct ExpansionCounter<'a, C> {
    query: &'a Query<'a, C>,
    count: u64,
    /// The count at which `expand` next takes its slow path. It stays zero while tracing.
    next_poll: u64,
}

impl<'a, C> ExpansionCounter<'a, C> {
    pub fn new(query: &'a Query<'a, C>) -> Self {
        let next_poll = if query.trace.is_some() {
            0
        } else {
            POLL_INTERVAL
        };
        Self {
            query,
            count: 0,
            next_poll,
        }
    }

    /// Counts one expansion. Returns false if the search should stop.
    #[inline(always)]
    #[must_use]
    pub fn expand(&mut self, node: Node, arrival: Move, label: u64) -> bool {
        self.count += 1;
        if self.count < self.next_poll {
            return true;
        }
        match self.query.trace {
            Some(trace) => record(
                trace,
                Expansion {
                    node,
                    arrival,
                    label,
                },
            ),
            None => self.next_poll += POLL_INTERVAL,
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
fn record(trace: &RefCell<Vec<Expansion>>, expansion: Expansion) {
    trace.borrow_mut().push(expansion);
}
