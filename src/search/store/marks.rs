//! Two bytes a node, for searches that need no cost: an epoch, three flags and the move.

use crate::search::maze::Maze;
use crate::search::node::{Move, Node};

#[derive(Default)]
pub(crate) struct Marks {
    marks: Vec<u16>,
    epoch: u16,
    /// A goal is marked before it is reached, so its flag outlives the epoch.
    goals: Vec<Node>,
}

const MOVE: u16 = 0xff;
const START: u16 = 1 << 8;
const GOAL: u16 = 1 << 9;
const FLAG: u16 = 1 << 10;
const EPOCH_STEP: u16 = 1 << 11;

/// The marks of one search.
pub(crate) struct Marking<'a> {
    marks: &'a mut [u16],
    epoch: u16,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark(u16);

impl Mark {
    pub fn arrival(self) -> Move {
        (self.0 & MOVE) as Move
    }

    pub fn is_goal(self) -> bool {
        self.0 & GOAL != 0
    }
}

impl Marks {
    /// Forgets the last search and marks the goals of the next.
    pub fn begin(&mut self, node_count: usize, goals: &[Node]) -> Marking<'_> {
        self.goals
            .drain(..)
            .for_each(|goal| self.marks[goal as usize] = 0);
        self.epoch = self.epoch.wrapping_add(EPOCH_STEP);
        if self.marks.len() < node_count {
            self.marks = vec![0; node_count];
        } else if self.epoch == 0 {
            self.marks.fill(0);
        }
        self.epoch = self.epoch.max(EPOCH_STEP);
        goals
            .iter()
            .for_each(|&goal| self.marks[goal as usize] = GOAL);
        self.goals.extend(goals);
        Marking {
            marks: &mut self.marks,
            epoch: self.epoch,
        }
    }
}

impl Marking<'_> {
    /// Marks the starts, and gives each once.
    pub fn starts(&mut self, starts: impl Iterator<Item = (Node, Move)>) -> Vec<Node> {
        let mut nodes = Vec::new();
        for (node, heading) in starts {
            if self.reach(node, heading) {
                self.marks[node as usize] |= START;
                nodes.push(node);
            }
        }
        nodes
    }

    #[inline(always)]
    pub fn has(&self, node: Node) -> bool {
        self.marks[node as usize] >= self.epoch
    }

    /// The mark of a node that has been reached.
    #[inline(always)]
    pub fn at(&self, node: Node) -> Mark {
        Mark(self.marks[node as usize])
    }

    /// False if the node has been reached before.
    #[inline(always)]
    pub fn reach(&mut self, node: Node, arrival: Move) -> bool {
        let is_new = !self.has(node);
        if is_new {
            self.reach_anew(node, arrival);
        }
        is_new
    }

    /// Replaces the node's move, and clears its flag.
    #[inline(always)]
    pub fn reach_anew(&mut self, node: Node, arrival: Move) {
        let mark = &mut self.marks[node as usize];
        *mark = self.epoch | *mark & GOAL | u16::from(arrival);
    }

    /// Each search gives the flag a meaning of its own.
    #[inline(always)]
    pub fn flag(&mut self, node: Node) {
        self.marks[node as usize] |= FLAG;
    }

    #[inline(always)]
    pub fn is_flagged(&self, node: Node) -> bool {
        self.marks[node as usize] >= self.epoch | FLAG
    }

    pub fn path_to(&self, goal: Node, space: &impl Maze) -> Vec<Node> {
        let mut path = vec![goal];
        let mut node = goal;
        while self.marks[node as usize] & START == 0 {
            node = space.back(node, self.at(node).arrival());
            path.push(node);
        }
        path.reverse();
        path
    }
}
