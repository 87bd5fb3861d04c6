//! Zheng's sparse grid: the cells that lie on the lines of the connection graph.

use super::exits::Exits;
use crate::search::{BitRows, COMPASS_MOVES, Cell, Maze, Move, Node};
use crate::search::{STRAIGHT_MOVES, opposite};

pub(crate) struct Sparse {
    full: Exits,
    /// The exits that run along a line.
    pub lines: Exits,
    /// The exits that only the lines through the current terminals have opened.
    terminal_exits: Vec<(Node, Move)>,
}

impl Sparse {
    /// A sparse grid with lines through the corners of the map and through `seeds`.
    pub fn new(free: &BitRows, seeds: &[Cell]) -> Self {
        let full = Exits::new(free);
        let mut sparse = Self {
            lines: Exits::new(&BitRows::new(free.width, free.height)),
            full,
            terminal_exits: Vec::new(),
        };
        let [right, top] = [free.width - 2, free.height - 2];
        for &seed in seeds
            .iter()
            .chain(&[[1, 1], [right, 1], [1, top], [right, top]])
        {
            sparse.draw_lines(seed);
            sparse.terminal_exits.clear();
        }
        sparse
    }

    /// The free cells at which a path can turn around the corner of an obstacle.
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

    /// Draws lines through `terminals`, and removes the lines of the previous terminals.
    pub fn set_terminals(&mut self, terminals: &[Cell]) {
        for (node, direction) in self.terminal_exits.drain(..) {
            self.lines.masks[node as usize] &= !(1 << direction);
        }
        terminals
            .iter()
            .for_each(|&terminal| self.draw_lines(terminal));
    }

    fn draw_lines(&mut self, seed: Cell) {
        for direction in STRAIGHT_MOVES {
            let mut node = self.full.node(seed);
            while self.full.has(node, direction) && !self.lines.has(node, direction) {
                let next = self.full.step(node, direction);
                for (node, direction) in [(node, direction), (next, opposite(direction))] {
                    self.lines.masks[node as usize] |= 1 << direction;
                    self.terminal_exits.push((node, direction));
                }
                node = next;
            }
        }
    }
}

/// Restricts a rectilinear space of several layers to the steps that stay on the lines of its
/// sparse grids.
pub(crate) struct OnLines<'a, S, F> {
    pub space: &'a S,
    /// Returns the sparse grid of a node's layer, and the node's cell in it. A node for which this
    /// returns `None` is not restricted.
    pub place: F,
}

impl<'a, S: Maze, F: Fn(Node) -> Option<(&'a Sparse, Cell)>> Maze for OnLines<'a, S, F> {
    type Cost = S::Cost;

    fn node_count(&self) -> usize {
        self.space.node_count()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, S::Cost)) {
        let mask = |node| {
            (self.place)(node).map_or(u8::MAX, |(sparse, cell)| {
                sparse.lines.masks[sparse.lines.node(cell) as usize]
            })
        };
        let directions = mask(node);
        self.space.neighbours(node, arrival, |next, step, length| {
            let is_on_line = if step < COMPASS_MOVES {
                directions >> step & 1 != 0
            } else {
                mask(next) != 0
            };
            if is_on_line {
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
