//! An unweighted map as a maze, in the two geometries that are worth a view of their own.

use super::exits::Exits;
use crate::search::{
    COMPASS_MOVES, Cell, Cost, EAST, Maze, Move, NORTH, Node, SOUTH, WEST, opposite,
};

/// Steps along rows and columns, each of length 1.
pub(crate) struct Cells<'a> {
    pub exits: &'a Exits,
    pub target: Cell,
}

impl Maze for Cells<'_> {
    type Cost = Cost;
    const IS_CHEQUERED: bool = true;

    fn node_count(&self) -> usize {
        self.exits.masks.len()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, _: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let mask = self.exits.masks[node as usize];
        let row = self.exits.stride as i32;
        for (way, offset) in [(EAST, 1), (WEST, -1), (NORTH, row), (SOUTH, -row)] {
            if mask >> way & 1 != 0 {
                visit(node.wrapping_add_signed(offset), way, 1);
            }
        }
    }

    #[inline(always)]
    fn back(&self, node: Node, arrival: Move) -> Node {
        self.exits.step(node, opposite(arrival))
    }

    #[inline(always)]
    fn distance(&self, node: Node) -> Cost {
        let [across, along] = self.exits.gaps(node, self.target);
        (across + along) as Cost
    }

    #[inline(always)]
    fn leads_nearer(&self, node: Node, step: Move, _: Node) -> bool {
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

/// Steps at multiples of 45°, but only those that no shortest path could have taken sooner. So a
/// wave meets each cell about once and not eight times. Only for searches that are exact.
pub(crate) struct Octile<'a>(pub &'a Exits);

impl Octile<'_> {
    /// The length of a straight step: so fine that sums of √2 keep their order.
    pub const UNIT: u64 = 1 << 32;
    const LENGTHS: [u64; 2] = [
        Self::UNIT,
        (std::f64::consts::SQRT_2 * Self::UNIT as f64) as u64,
    ];
}

/// By the move to a cell, with 8 for none, and by the cell's exits: those that are worth taking.
const ONWARDS: [[u8; 256]; 9] = {
    let (mut table, mut entry) = ([[0; 256]; 9], 0);
    while entry < 9 * 256 {
        let (arrival, exits) = (entry / 256, entry as u8);
        // Turned so that bit 0 is straight on.
        let turned = exits.rotate_right(arrival as u32);
        let mut wanted: u8 = if arrival == 8 {
            0xff
        } else if arrival % 2 == 1 {
            0b1000_0011
        } else {
            1
        };
        // A straight path turns only round a corner that it has just passed.
        if arrival % 2 == 0 && turned & 0b0000_1000 == 0 {
            wanted |= 0b0000_0110;
        }
        if arrival % 2 == 0 && turned & 0b0010_0000 == 0 {
            wanted |= 0b1100_0000;
        }
        table[arrival][exits as usize] = exits & wanted.rotate_left(arrival as u32);
        entry += 1;
    }
    table
};

impl Maze for Octile<'_> {
    type Cost = u64;

    fn node_count(&self) -> usize {
        self.0.masks.len()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, u64)) {
        let mut ways = ONWARDS[usize::from(arrival.min(COMPASS_MOVES))]
            [usize::from(self.0.masks[node as usize])];
        while ways != 0 {
            let way = ways.trailing_zeros() as Move;
            visit(
                self.0.step(node, way),
                way,
                Self::LENGTHS[usize::from(way % 2)],
            );
            ways &= ways - 1;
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
