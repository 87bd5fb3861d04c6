//! The cost and the arrival move of each node, for best-first searches.

use crate::search::cost::{Cost, CostType};
use crate::search::maze::Maze;
use crate::search::node::{Move, Node};

/// The labels of one search. They lie in pages, which a search takes from a pool as it reaches
/// them, so memory follows the largest search and not the size of the space.
///
/// Each label carries the epoch of the search that wrote it, so pages need no clearing.
#[derive(Default)]
pub(crate) struct Labels<C = Cost> {
    /// For each page of nodes, its place in the pool. Place 0 is never written, and stands for none.
    places: Vec<u32>,
    /// The pages that have a place, in the order of their places.
    taken: Vec<u32>,
    /// For each node of a page: its cost, and a word that packs the epoch, the flags and the move.
    pool: Vec<[C; 2]>,
    epoch: u32,
}

const PAGE: usize = 256;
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
        if self.pool.is_empty() || self.epoch == 0 {
            self.pool = vec![[C::default(); 2]; PAGE];
            self.epoch = EPOCH_STEP;
        }
        for page in self.taken.drain(..) {
            self.places[page as usize] = 0;
        }
        if self.places.len() < node_count.div_ceil(PAGE) {
            self.places = vec![0; node_count.div_ceil(PAGE)];
        }
        for &goal in goals {
            *self.label_mut(goal) = [C::MAX, (self.epoch | GOAL).into()];
        }
    }

    #[inline(always)]
    fn label(&self, node: Node) -> [C; 2] {
        self.pool[self.places[node as usize / PAGE] as usize * PAGE + node as usize % PAGE]
    }

    #[inline(always)]
    fn label_mut(&mut self, node: Node) -> &mut [C; 2] {
        let place = match self.places[node as usize / PAGE] {
            0 => self.take_page(node as usize / PAGE),
            place => place,
        };
        &mut self.pool[place as usize * PAGE + node as usize % PAGE]
    }

    #[cold]
    fn take_page(&mut self, page: usize) -> u32 {
        self.taken.push(page as u32);
        self.places[page] = self.taken.len() as u32;
        let needed = (self.taken.len() + 1) * PAGE;
        self.pool
            .resize(self.pool.len().max(needed), [C::default(); 2]);
        self.places[page]
    }

    /// Records a cheaper path to `node`. Returns false if the node is closed or already as cheap.
    #[inline(always)]
    pub fn improve(&mut self, node: Node, cost: C, arrival: Move) -> bool {
        let epoch = self.epoch;
        let [known, word] = self.label_mut(node);
        let mut goal_flag = 0;
        if bits(*word) >= epoch {
            if *known <= cost || bits(*word) & CLOSED != 0 {
                return false;
            }
            goal_flag = bits(*word) & GOAL;
        }
        (*known, *word) = (cost, (epoch | goal_flag | u32::from(arrival)).into());
        true
    }

    /// Marks `node` as a start. Returns whether its cost improved.
    pub fn start(&mut self, node: Node, cost: C, heading: Move) -> bool {
        let improved = self.improve(node, cost, heading);
        let word = &mut self.label_mut(node)[1];
        *word = (bits(*word) | START).into();
        improved
    }

    /// The cost and the move of `node`, if it has been reached.
    #[inline(always)]
    pub fn get(&self, node: Node) -> Option<(C, Move)> {
        let [cost, word] = self.label(node);
        (bits(word) >= self.epoch && cost != C::MAX).then_some((cost, (bits(word) & MOVE) as Move))
    }

    /// Closes a reached node, and returns its cost, its move and whether it is a goal. Returns
    /// `None` if the node was already closed.
    #[inline(always)]
    pub fn close(&mut self, node: Node) -> Option<(C, Move, bool)> {
        let [cost, word] = self.label_mut(node);
        let old = bits(*word);
        *word = (old | CLOSED).into();
        (old & CLOSED == 0).then_some((*cost, (old & MOVE) as Move, old & GOAL != 0))
    }

    /// The backtrace: the nodes from a start to `goal`.
    pub fn path_to(&self, goal: Node, space: &impl Maze) -> Vec<Node> {
        let word = |node: Node| bits(self.label(node)[1]);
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
