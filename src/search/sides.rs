//! What the searches that set out from both ends have in common.

use super::cost::Amount;
use super::maze::Maze;
use super::node::Node;
use super::query::Query;
use super::store::{Marking, Workspace};

/// The marks of the start's side, and of the goal's.
pub(super) struct Sides<'a>([Marking<'a>; 2]);

impl<'a> Sides<'a> {
    /// Marks both ends of `query`. Also gives the nodes of each, and one that is at both.
    pub fn begin<C: Amount>(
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

    /// The marks of `side`, and those of the other.
    #[inline(always)]
    pub fn seen_from(&mut self, side: usize) -> (&mut Marking<'a>, &Marking<'a>) {
        let [first, second] = &mut self.0;
        if side == 0 {
            (first, second)
        } else {
            (second, first)
        }
    }

    /// The path from one end to the other, through a node that both have reached.
    pub fn path_through(&self, node: Node, space: &impl Maze) -> Vec<Node> {
        let mut path = self.0[0].path_to(node, space);
        path.extend(self.0[1].path_to(node, space).into_iter().rev().skip(1));
        path
    }
}
