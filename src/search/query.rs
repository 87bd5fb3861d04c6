//! The input and the result of a search.

use std::cell::RefCell;

use super::cost::{Cost, CostType};
use super::node::{Move, NO_MOVE, Node};

/// A source node, with the cost and the direction with which a path begins there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start<C = Cost> {
    pub node: Node,
    pub cost: C,
    pub heading: Move,
}

impl<C: CostType> Start<C> {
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
    /// Whether any node may be a goal, so that `finish` decides. Only `best_first` reads this.
    pub may_end_anywhere: bool,
    /// A priced search ignores paths that cost this much or more.
    pub limit: C,
    pub should_stop: &'a dyn Fn() -> bool,
    /// If given, the search records each expansion here.
    pub trace: Option<&'a RefCell<Vec<Expansion>>>,
}

impl<'a, C: CostType> Query<'a, C> {
    /// A query with no cost limit, no cost at the goals, and no trace.
    pub fn between(starts: &'a [Start<C>], goals: &'a [Node]) -> Self {
        Self {
            starts,
            goals,
            finish: &|_, _| Some(C::default()),
            may_end_anywhere: false,
            limit: C::MAX,
            should_stop: &|| false,
            trace: None,
        }
    }

    /// Whether a path that enters `goal` by `arrival` may end there.
    pub(super) fn ends_at(&self, goal: Node, arrival: Move) -> bool {
        (self.finish)(goal, arrival).is_some()
    }

    /// The sources of a bidirectional search: the starts with their headings, and the usable goals.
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

/// One entry in the trace of a search.
pub(crate) struct Expansion {
    pub node: Node,
    pub arrival: Move,
    /// The label that the algorithm gives the node, such as its wave number or cost.
    pub label: u64,
}

pub(crate) struct Found {
    /// The nodes from a start to a goal. `None` if no path was found.
    pub path: Option<Vec<Node>>,
    pub expansions: u64,
}
