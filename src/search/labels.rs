use super::{Cost, Maze, Move, Node};

/// What a search knows of each node. An epoch in each label saves clearing them between searches.
#[derive(Default)]
pub(crate) struct Labels {
    /// The cost, and a word of epoch, flags and move. Plain arrays get untouched zero pages.
    labels: Vec<[u32; 2]>,
    epoch: u32,
}

const MOVE: u32 = 0xff;
const START: u32 = 1 << 8;
const GOAL: u32 = 1 << 9;
const CLOSED: u32 = 1 << 10;
const EPOCH_STEP: u32 = 1 << 11;

impl Labels {
    /// Forgets the last search and marks the goals of the next.
    pub(super) fn reset(&mut self, node_count: usize, goals: &[Node]) {
        self.epoch = self.epoch.wrapping_add(EPOCH_STEP);
        if self.labels.len() < node_count || self.epoch == 0 {
            self.labels = vec![[0; 2]; node_count];
            self.epoch = EPOCH_STEP;
        }
        for &goal in goals {
            self.labels[goal as usize] = [Cost::MAX, self.epoch | GOAL];
        }
    }

    /// Notes a way to `node`, unless it is closed or a way as cheap is known.
    #[inline(always)]
    pub(super) fn improve(&mut self, node: Node, cost: Cost, arrival: Move) -> bool {
        let [known, word] = &mut self.labels[node as usize];
        let mut kept = 0;
        if *word >= self.epoch {
            if *known <= cost || *word & CLOSED != 0 {
                return false;
            }
            kept = *word & GOAL;
        }
        (*known, *word) = (cost, self.epoch | kept | u32::from(arrival));
        true
    }

    pub(super) fn start(&mut self, node: Node, cost: Cost, heading: Move) -> bool {
        let improved = self.improve(node, cost, heading);
        self.labels[node as usize][1] |= START;
        improved
    }

    /// The cost and the move of `node`, if it has been reached.
    #[inline(always)]
    pub(super) fn get(&self, node: Node) -> Option<(Cost, Move)> {
        let [cost, word] = self.labels[node as usize];
        (word >= self.epoch && cost != Cost::MAX).then_some((cost, (word & MOVE) as Move))
    }

    /// Closes a reached node. Gives its cost, its move and whether it is a goal, the first time.
    #[inline(always)]
    pub(super) fn close(&mut self, node: Node) -> Option<(Cost, Move, bool)> {
        let [cost, word] = &mut self.labels[node as usize];
        let was = *word;
        *word |= CLOSED;
        (was & CLOSED == 0).then_some((*cost, (was & MOVE) as Move, was & GOAL != 0))
    }

    pub(super) fn path_to(&self, goal: Node, space: &impl Maze) -> Vec<Node> {
        let mut path = vec![goal];
        let mut node = goal;
        while self.labels[node as usize][1] & START == 0 {
            node = space.back(node, (self.labels[node as usize][1] & MOVE) as Move);
            path.push(node);
        }
        path.reverse();
        path
    }
}
