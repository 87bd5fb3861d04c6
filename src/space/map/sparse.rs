//! Zheng's sparse grid: the cells that lie on the lines of G_C.

use super::exits::Exits;
use crate::search::{BitRows, COMPASS_MOVES, Cell, Maze, Move, Node};
use crate::search::{STRAIGHT_MOVES, opposite};

pub(crate) struct Sparse {
    full: Exits,
    /// The exits that run along a line.
    pub lines: Exits,
    /// The exits that the terminals have opened.
    lent: Vec<(Node, Move)>,
}

impl Sparse {
    /// With lines through the corners of the bounds and through `seeds`.
    pub fn new(free: &BitRows, seeds: &[Cell]) -> Self {
        let full = Exits::new(free);
        let mut sparse = Self {
            lines: Exits::new(&BitRows::new(free.width, free.height)),
            full,
            lent: Vec::new(),
        };
        let [right, top] = [free.width - 2, free.height - 2];
        for &seed in seeds
            .iter()
            .chain(&[[1, 1], [right, 1], [1, top], [right, top]])
        {
            sparse.draw(seed);
            sparse.lent.clear();
        }
        sparse
    }

    /// The free cells at which a path can turn round the corner of an obstacle.
    pub fn corners(free: &BitRows) -> Vec<Cell> {
        let mut corners = Vec::new();
        for (y, word) in
            (1..free.height - 1).flat_map(|y| (0..free.stride).map(move |word| (y, word)))
        {
            let [above, own, below] = [y - 1, y, y + 1].map(|y| free.around(word, y));
            let turns = |row: [u64; 3]| own[1] & row[1] & (own[0] & !row[0] | own[2] & !row[2]);
            let mut bits = turns(above) | turns(below);
            while bits != 0 {
                corners.push([64 * word + bits.trailing_zeros() as usize, y]);
                bits &= bits - 1;
            }
        }
        corners
    }

    /// Draws lines through `terminals`, in place of those of the last.
    pub fn set_terminals(&mut self, terminals: &[Cell]) {
        for (node, way) in self.lent.drain(..) {
            self.lines.masks[node as usize] &= !(1 << way);
        }
        terminals.iter().for_each(|&terminal| self.draw(terminal));
    }

    fn draw(&mut self, seed: Cell) {
        for way in STRAIGHT_MOVES {
            let mut node = self.full.node(seed);
            while self.full.has(node, way) && !self.lines.has(node, way) {
                let next = self.full.step(node, way);
                for (node, way) in [(node, way), (next, opposite(way))] {
                    self.lines.masks[node as usize] |= 1 << way;
                    self.lent.push((node, way));
                }
                node = next;
            }
        }
    }
}

/// A rectilinear space of several layers, without the steps that leave the lines.
pub(crate) struct OnLines<'a, S, F> {
    pub space: &'a S,
    /// The sparse grid that a node is on, and its cell there; `None` to leave the node to `space`.
    pub place: F,
}

impl<'a, S: Maze, F: Fn(Node) -> Option<(&'a Sparse, Cell)>> Maze for OnLines<'a, S, F> {
    type Cost = S::Cost;

    fn node_count(&self) -> usize {
        self.space.node_count()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, S::Cost)) {
        let mask = |node| {
            (self.place)(node).map_or(u8::MAX, |(on, cell)| {
                on.lines.masks[on.lines.node(cell) as usize]
            })
        };
        let ways = mask(node);
        self.space.neighbours(node, arrival, |next, step, length| {
            if if step < COMPASS_MOVES {
                ways >> step & 1 != 0
            } else {
                mask(next) != 0
            } {
                visit(next, step, length);
            }
        });
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        self.space.back(node, arrival)
    }

    fn distance(&self, node: Node) -> S::Cost {
        self.space.distance(node)
    }
}
