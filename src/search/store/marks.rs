//! Node state for searches that store no cost. Two bytes hold an epoch, three flags and the move.

use crate::search::maze::Maze;
use crate::search::node::{Move, Node};

#[derive(Default)]
pub(crate) struct Marks {
    marks: Vec<u16>,
    epoch: u16,
    /// The goals of the last search. Their flag does not depend on the epoch, so `begin` must clear
    /// it.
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
    /// Clears the previous search, and marks the goals of the next.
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
    /// Marks the starts, and returns them without duplicates.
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

    /// Whether this search has reached `node`.
    #[inline(always)]
    pub fn has(&self, node: Node) -> bool {
        self.marks[node as usize] >= self.epoch
    }

    /// The mark of a node that has been reached.
    #[inline(always)]
    pub fn at(&self, node: Node) -> Mark {
        Mark(self.marks[node as usize])
    }

    /// Marks `node` as entered by `arrival`. Returns false if it had already been reached.
    #[inline(always)]
    pub fn reach(&mut self, node: Node, arrival: Move) -> bool {
        let is_new = !self.has(node);
        if is_new {
            self.overwrite(node, arrival);
        }
        is_new
    }

    /// Marks `node` as entered by `arrival`, even if it had been reached, and clears its flag.
    #[inline(always)]
    pub fn overwrite(&mut self, node: Node, arrival: Move) {
        let mark = &mut self.marks[node as usize];
        *mark = self.epoch | *mark & GOAL | u16::from(arrival);
    }

    /// Sets a spare flag, whose meaning each search defines.
    #[inline(always)]
    pub fn flag(&mut self, node: Node) {
        self.marks[node as usize] |= FLAG;
    }

    #[inline(always)]
    pub fn is_flagged(&self, node: Node) -> bool {
        self.marks[node as usize] >= self.epoch | FLAG
    }

    /// The backtrace: the nodes from a start to `goal`.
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
