//! The cost and the arrival move of each node, for best-first searches.

use crate::search::cost::{Cost, CostType};
use crate::search::maze::Maze;
use crate::search::node::{Move, Node};

/// Each label carries the epoch of the search that wrote it, so labels need no clearing between
/// searches.
#[derive(Default)]
pub(crate) struct Labels<C = Cost> {
    /// For each node: its cost, and a word that packs the epoch, the flags and the move. Unlike a
    /// struct, an array of zeros is allocated as untouched pages.
    labels: Vec<[C; 2]>,
    epoch: u32,
}

const MOVE: u32 = 0xff;
const START: u32 = 1 << 8;
const GOAL: u32 = 1 << 9;
const CLOSED: u32 = 1 << 10;
const EPOCH_STEP: u32 = 1 << 11;

#[inline(always)]
fn bits(word: impl CostType) -> u32 {
    word.into() as u32
}

impl<C: CostType> Labels<C> {
    /// Clears the previous search, and marks the goals of the next.
    pub fn reset(&mut self, node_count: usize, goals: &[Node]) {
        self.epoch = self.epoch.wrapping_add(EPOCH_STEP);
        if self.labels.len() < node_count || self.epoch == 0 {
            self.labels = vec![[C::default(); 2]; node_count];
            self.epoch = EPOCH_STEP;
        }
        for &goal in goals {
            self.labels[goal as usize] = [C::MAX, (self.epoch | GOAL).into()];
        }
    }

    /// Records a cheaper path to `node`. Returns false if the node is closed or already as cheap.
    #[inline(always)]
    pub fn improve(&mut self, node: Node, cost: C, arrival: Move) -> bool {
        let [known, word] = &mut self.labels[node as usize];
        let mut goal_flag = 0;
        if bits(*word) >= self.epoch {
            if *known <= cost || bits(*word) & CLOSED != 0 {
                return false;
            }
            goal_flag = bits(*word) & GOAL;
        }
        (*known, *word) = (cost, (self.epoch | goal_flag | u32::from(arrival)).into());
        true
    }

    /// Marks `node` as a start. Returns whether its cost improved.
    pub fn start(&mut self, node: Node, cost: C, heading: Move) -> bool {
        let improved = self.improve(node, cost, heading);
        let word = &mut self.labels[node as usize][1];
        *word = (bits(*word) | START).into();
        improved
    }

    /// The cost and the move of `node`, if it has been reached.
    #[inline(always)]
    pub fn get(&self, node: Node) -> Option<(C, Move)> {
        let [cost, word] = self.labels[node as usize];
        (bits(word) >= self.epoch && cost != C::MAX).then_some((cost, (bits(word) & MOVE) as Move))
    }

    /// Closes a reached node, and returns its cost, its move and whether it is a goal. Returns
    /// `None` if the node was already closed.
    #[inline(always)]
    pub fn close(&mut self, node: Node) -> Option<(C, Move, bool)> {
        let [cost, word] = &mut self.labels[node as usize];
        let old = bits(*word);
        *word = (old | CLOSED).into();
        (old & CLOSED == 0).then_some((*cost, (old & MOVE) as Move, old & GOAL != 0))
    }

    /// The backtrace: the nodes from a start to `goal`.
    pub fn path_to(&self, goal: Node, space: &impl Maze) -> Vec<Node> {
        let word = |node: Node| bits(self.labels[node as usize][1]);
        let mut path = vec![goal];
        let mut node = goal;
        while word(node) & START == 0 {
            node = space.back(node, (word(node) & MOVE) as Move);
            path.push(node);
        }
        path.reverse();
        path
    }
}
