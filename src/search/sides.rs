//! The state that the bidirectional wave and Mikami's line search share: marks from both ends.

use super::cost::CostType;
use super::maze::Maze;
use super::node::Node;
use super::query::Query;
use super::store::{Marking, Workspace};

/// The marks of the search from the starts (side 0), and of that from the goals (side 1).
pub(super) struct Sides<'a>([Marking<'a>; 2]);

impl<'a> Sides<'a> {
    /// Marks both ends of `query`. Also returns the source nodes of each side, and a node that
    /// belongs to both, if there is one.
    pub fn begin<C: CostType>(
        space: &impl Maze,
        query: &Query<C>,
        work: &'a mut Workspace<C>,
    ) -> (Self, [Vec<Node>; 2], Option<Node>) {
        let mut marks = work
            .marks
            .each_mut()
            .map(|marks| marks.begin(space.node_count(), &[]));
        let sides = query.sides();
        let ends = [0, 1].map(|side| marks[side].starts(sides[side].iter().copied()));
        let meeting = ends[0].iter().copied().find(|&node| marks[1].has(node));
        (Self(marks), ends, meeting)
    }

    /// The marks of `side`, and the marks of the other side.
    #[inline(always)]
    pub fn own_and_other(&mut self, side: usize) -> (&mut Marking<'a>, &Marking<'a>) {
        let [first, second] = &mut self.0;
        if side == 0 {
            (first, second)
        } else {
            (second, first)
        }
    }

    /// The path from a start to a goal through `node`, which both sides have reached.
    pub fn path_through(&self, node: Node, space: &impl Maze) -> Vec<Node> {
        let mut path = self.0[0].path_to(node, space);
        path.extend(self.0[1].path_to(node, space).into_iter().rev().skip(1));
        path
    }
}
