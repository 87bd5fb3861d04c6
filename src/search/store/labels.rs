use crate::search::cost::{Amount, Cost};
use crate::search::maze::Maze;
use crate::search::node::{Move, Node};

/// What a search knows of each node. An epoch in each label saves clearing them between searches.
#[derive(Default)]
pub(crate) struct Labels<C = Cost> {
    /// The cost, and a word of epoch, flags and move. Plain arrays get untouched zero pages.
    labels: Vec<[C; 2]>,
    epoch: u32,
}

const MOVE: u32 = 0xff;
const START: u32 = 1 << 8;
const GOAL: u32 = 1 << 9;
const CLOSED: u32 = 1 << 10;
const EPOCH_STEP: u32 = 1 << 11;

#[inline(always)]
fn bits(word: impl Amount) -> u32 {
    word.into() as u32
}

impl<C: Amount> Labels<C> {
    /// Forgets the last search and marks the goals of the next.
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

    /// Notes a way to `node`, unless it is closed or a way as cheap is known.
    #[inline(always)]
    pub fn improve(&mut self, node: Node, cost: C, arrival: Move) -> bool {
        let [known, word] = &mut self.labels[node as usize];
        let mut kept = 0;
        if bits(*word) >= self.epoch {
            if *known <= cost || bits(*word) & CLOSED != 0 {
                return false;
            }
            kept = bits(*word) & GOAL;
        }
        (*known, *word) = (cost, (self.epoch | kept | u32::from(arrival)).into());
        true
    }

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

    /// Closes a reached node. Gives its cost, its move and whether it is a goal, the first time.
    #[inline(always)]
    pub fn close(&mut self, node: Node) -> Option<(C, Move, bool)> {
        let [cost, word] = &mut self.labels[node as usize];
        let was = bits(*word);
        *word = (was | CLOSED).into();
        (was & CLOSED == 0).then_some((*cost, (was & MOVE) as Move, was & GOAL != 0))
    }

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
