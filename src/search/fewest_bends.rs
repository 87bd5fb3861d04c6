//! Finds, among the shortest paths, one with the fewest bends. This is A* over states, each a node
//! and the axis along which it was entered. Costs compare by length first and then by bends.

use super::best_first::best_first;
use super::maze::{Maze, Priced};
use super::node::{COMPASS_MOVES, Move, NO_MOVE, Node, axis_of};
use super::query::{Found, Query, Start};
use super::store::Workspace;

/// A cost holds the length above this bit, and the number of bends below it.
const LENGTH_SHIFT: u32 = 26;

/// A rectilinear space with two states for each node: `2 * node + axis`. Rectilinear moves are
/// even, so the move plus one encodes the same move after a bend.
struct AxisStates<'a, S>(&'a S);

fn without_bend(step: Move) -> Move {
    if step < COMPASS_MOVES {
        step & !1
    } else {
        step
    }
}

impl<S: Maze> Maze for AxisStates<'_, S> {
    type Cost = u64;

    fn node_count(&self) -> usize {
        2 * self.0.node_count()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, u64)) {
        let old_axis = (node % 2) as Move;
        self.0
            .neighbours(node / 2, without_bend(arrival), |next, step, length| {
                let axis = axis_of(step).unwrap_or(old_axis);
                let bend = axis ^ old_axis;
                visit(
                    2 * next + Node::from(axis),
                    step + bend,
                    length.into() << LENGTH_SHIFT | u64::from(bend),
                );
            });
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        let bend = Node::from(arrival != without_bend(arrival));
        2 * self.0.back(node / 2, without_bend(arrival)) + ((node % 2) ^ bend)
    }

    fn distance(&self, node: Node) -> u64 {
        self.0.distance(node / 2).into() << LENGTH_SHIFT
    }
}

impl<S: Maze> Priced for AxisStates<'_, S> {
    fn edges(&self, node: Node, arrival: Move, visit: impl FnMut(Node, Move, u64)) {
        self.neighbours(node, arrival, visit);
    }

    fn estimate(&self, node: Node) -> u64 {
        self.distance(node)
    }
}

pub(super) fn fewest_bends<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    let states_of = |node: Node| [2 * node, 2 * node + 1];
    let starts: Vec<_> = query
        .starts
        .iter()
        .flat_map(|start| states_of(start.node).map(Start::at))
        .collect();
    let goals: Vec<_> = query.goals.iter().copied().flat_map(states_of).collect();
    let state_query = Query {
        finish: &|node, _| query.ends_at(node / 2, NO_MOVE).then_some(0),
        should_stop: query.should_stop,
        trace: query.trace,
        ..Query::between(&starts, &goals)
    };
    let (labels, queue) = &mut work.axis_states;
    let mut found = best_first(&AxisStates(space), &state_query, labels, queue);
    found.path.iter_mut().flatten().for_each(|node| *node /= 2);
    if let Some(trace) = query.trace {
        for step in trace.borrow_mut().iter_mut() {
            (step.node, step.arrival) = (step.node / 2, without_bend(step.arrival));
            step.label >>= LENGTH_SHIFT;
        }
    }
    found
}
