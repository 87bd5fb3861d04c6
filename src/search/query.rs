//! The input and the result of a search.

use std::cell::RefCell;

use super::cost::{Amount, Cost};
use super::node::{Move, NO_MOVE, Node};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Start<C = Cost> {
    pub node: Node,
    pub cost: C,
    pub heading: Move,
}

impl<C: Amount> Start<C> {
    pub fn at(node: Node) -> Self {
        Self {
            node,
            cost: C::default(),
            heading: NO_MOVE,
        }
    }
}

/// What a search is asked for: a path from any start to any goal.
pub(crate) struct Query<'a, C = Cost> {
    pub starts: &'a [Start<C>],
    pub goals: &'a [Node],
    /// The cost of ending at a goal that was entered by a move; `None` if it cannot end there.
    pub finish: &'a dyn Fn(Node, Move) -> Option<C>,
    /// To a priced search, paths that cost this much or more are of no interest.
    pub limit: C,
    pub should_stop: &'a dyn Fn() -> bool,
    /// Where the search notes each node that it expands.
    pub trace: Option<&'a RefCell<Vec<Expansion>>>,
}

impl<'a, C: Amount> Query<'a, C> {
    pub fn between(starts: &'a [Start<C>], goals: &'a [Node]) -> Self {
        Self {
            starts,
            goals,
            finish: &|_, _| Some(C::default()),
            limit: C::MAX,
            should_stop: &|| false,
            trace: None,
        }
    }

    pub(super) fn ends_at(&self, goal: Node, arrival: Move) -> bool {
        (self.finish)(goal, arrival).is_some()
    }

    /// The nodes from which a search from both ends sets out.
    pub fn sides(&self) -> [Vec<(Node, Move)>; 2] {
        let goals = self
            .goals
            .iter()
            .filter(|&&goal| self.ends_at(goal, NO_MOVE));
        [
            self.starts
                .iter()
                .map(|start| (start.node, start.heading))
                .collect(),
            goals.map(|&goal| (goal, NO_MOVE)).collect(),
        ]
    }
}

pub(crate) struct Expansion {
    pub node: Node,
    pub arrival: Move,
    /// The number that the search writes in the cell.
    pub label: u64,
}

pub(crate) struct Found {
    /// From a start to a goal.
    pub path: Option<Vec<Node>>,
    pub expansions: u64,
}
