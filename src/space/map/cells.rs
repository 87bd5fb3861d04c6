//! Fast mazes for an unweighted map, in the rectilinear and the 45° geometry.

use super::exits::Exits;
use crate::search::{
    COMPASS_MOVES, Cell, Cost, EAST, Maze, Move, NORTH, Node, SOUTH, WEST, opposite,
};

/// A maze of steps along rows and columns, each of length 1.
pub(crate) struct RectilinearMaze<'a> {
    pub exits: &'a Exits,
    pub target: Cell,
}

impl Maze for RectilinearMaze<'_> {
    type Cost = Cost;
    const IS_BIPARTITE: bool = true;

    fn node_count(&self) -> usize {
        self.exits.masks.len()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, _: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let mask = self.exits.masks[node as usize];
        let row = self.exits.stride as i32;
        for (direction, offset) in [(EAST, 1), (WEST, -1), (NORTH, row), (SOUTH, -row)] {
            if mask >> direction & 1 != 0 {
                visit(node.wrapping_add_signed(offset), direction, 1);
            }
        }
    }

    #[inline(always)]
    fn back(&self, node: Node, arrival: Move) -> Node {
        self.exits.step(node, opposite(arrival))
    }

    #[inline(always)]
    fn distance(&self, node: Node) -> Cost {
        let [dx, dy] = self.exits.gaps(node, self.target);
        (dx + dy) as Cost
    }

    #[inline(always)]
    fn moves_closer(&self, node: Node, step: Move, _: Node) -> bool {
        let [x, y] = self.exits.cell(node);
        match step {
            EAST => x < self.target[0],
            NORTH => y < self.target[1],
            WEST => x > self.target[0],
            _ => y > self.target[1],
        }
    }

    #[inline(always)]
    fn ahead(&self, node: Node, heading: Move) -> Option<Node> {
        self.exits
            .has(node, heading)
            .then(|| self.exits.step(node, heading))
    }
}

/// A maze of steps at multiples of 45°. It omits each step that an equally short path could have
/// taken earlier, so a wave visits each cell about once instead of eight times. This pruning is
/// valid only for searches that find shortest paths.
pub(crate) struct OctileMaze<'a>(pub &'a Exits);

impl OctileMaze<'_> {
    /// The length of a straight step. It is large, so that rounding √2 does not reorder path
    /// lengths.
    pub const UNIT: u64 = 1 << 32;
    const LENGTHS: [u64; 2] = [
        Self::UNIT,
        (std::f64::consts::SQRT_2 * Self::UNIT as f64) as u64,
    ];
}

/// The exits that a shortest path may need, indexed by the move into a cell (8 for none) and by the
/// cell's exit mask.
const USEFUL_EXITS: [[u8; 256]; 9] = {
    let (mut table, mut entry) = ([[0; 256]; 9], 0);
    while entry < 9 * 256 {
        let (arrival, exits) = (entry / 256, entry as u8);
        // Rotate the mask so that bit 0 means straight on.
        let rotated = exits.rotate_right(arrival as u32);
        let mut wanted: u8 = if arrival == 8 {
            0xff
        } else if arrival % 2 == 1 {
            0b1000_0011
        } else {
            1
        };
        // A straight path turns only around a corner that it has just passed.
        if arrival % 2 == 0 && rotated & 0b0000_1000 == 0 {
            wanted |= 0b0000_0110;
        }
        if arrival % 2 == 0 && rotated & 0b0010_0000 == 0 {
            wanted |= 0b1100_0000;
        }
        table[arrival][exits as usize] = exits & wanted.rotate_left(arrival as u32);
        entry += 1;
    }
    table
};

impl Maze for OctileMaze<'_> {
    type Cost = u64;

    fn node_count(&self) -> usize {
        self.0.masks.len()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, u64)) {
        let mut directions = USEFUL_EXITS[usize::from(arrival.min(COMPASS_MOVES))]
            [usize::from(self.0.masks[node as usize])];
        while directions != 0 {
            let direction = directions.trailing_zeros() as Move;
            visit(
                self.0.step(node, direction),
                direction,
                Self::LENGTHS[usize::from(direction % 2)],
            );
            directions &= directions - 1;
        }
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        self.0.step(node, opposite(arrival))
    }

    fn distance(&self, _: Node) -> u64 {
        0
    }

    fn step_range(&self) -> [u64; 2] {
        Self::LENGTHS
    }
}
