//! The coarse grid of the global router: how many wires may cross from each cell to the next.

use crate::design::{Mask, Owner};
use crate::geometry::{Axis, Nm, Point, Rect};
use crate::route::chip::die::Die;
use crate::route::job::Job;

/// The side of a cell, in pitches. Smaller cells leave the detailed router too little freedom.
const CELL_PITCHES: Nm = 20;
/// A die has at most this many cells a side.
const MAX_CELLS_A_SIDE: Nm = 1024;

/// An edge is numbered twice its cell if it leads east, and one more if it leads north.
pub(super) type Edge = u32;

pub(super) struct Grid {
    origin: Point,
    side: Nm,
    pub columns: usize,
    pub rows: usize,
    /// For each edge, how many wires have room, and how many it has.
    pub capacity: Vec<f32>,
    pub usage: Vec<f32>,
}

impl Grid {
    pub fn new(job: &Job, die: &Die) -> Self {
        let pitches = die
            .tracks
            .layers
            .iter()
            .filter(|layer| layer.has_nodes())
            .map(|layer| layer.pitch());
        let pitch = pitches.take(2).fold(die.tracks.pitch, Nm::max);
        let side = (CELL_PITCHES * pitch).max(die.bounds.long_side() / MAX_CELLS_A_SIDE);
        let (columns, rows) = (
            (die.bounds.width() / side + 1) as usize,
            (die.bounds.height() / side + 1) as usize,
        );
        let mut grid = Self {
            origin: die.bounds.min,
            side,
            columns,
            rows,
            capacity: vec![0.0; 2 * columns * rows],
            usage: vec![0.0; 2 * columns * rows],
        };
        die.tracks
            .wire_layers()
            .iter()
            .map(Mask::metal)
            .for_each(|mask| grid.add_tracks(job, die, mask));
        grid
    }

    /// Adds each track of `mask` to the edges along which no fixed metal blocks it.
    fn add_tracks(&mut self, job: &Job, die: &Die, mask: Mask) {
        let (layer, rules) = (die.tracks.layer(mask.layer()), die.process.rules(mask));
        let (origin, is_vertical) = (
            layer.oriented_point(self.origin),
            layer.axis == Axis::Vertical,
        );
        let edges = if is_vertical { self.rows } else { self.columns } - 1;
        // An edge runs from the middle of its cell to that of the next.
        let edge_at = |stop: Nm| {
            ((stop - origin.x - self.side / 2) / self.side).clamp(0, edges as Nm) as usize
        };
        let mut is_blocked = vec![false; layer.tracks.len() * (edges + 1)];
        die.fixed.near((mask, die.bounds), |metal| {
            // A pin takes the track that its own wire goes on along, and that wire is counted.
            if mask.index() > 0
                && matches!(metal.owner, Owner::Pad(_))
                && metal
                    .net
                    .is_some_and(|net| job.spec(net).terminals.len() > 1)
            {
                return;
            }
            let Rect { min, max } =
                layer.oriented(metal.rect.grown(rules.spacing + rules.width / 2 - 1));
            for track in layer.tracks.within(min.y, max.y) {
                is_blocked[track * (edges + 1)..][edge_at(min.x)..=edge_at(max.x)].fill(true);
            }
        });
        // Tracks that lie too close for two wires share their room.
        let room = (layer.pitch() as f32 / (rules.width + rules.spacing) as f32).min(1.0);
        for (&track, is_blocked) in layer.tracks.marks.iter().zip(is_blocked.chunks(edges + 1)) {
            let across = ((track - origin.y) / self.side) as usize;
            for along in (0..edges).filter(|&along| !is_blocked[along]) {
                let cell = if is_vertical {
                    along * self.columns + across
                } else {
                    across * self.columns + along
                };
                self.capacity[2 * cell + usize::from(is_vertical)] += room;
            }
        }
    }

    /// The column and the row of the cell that has `point`, or of the nearest.
    pub fn cell_at(&self, point: Point) -> [usize; 2] {
        let index =
            |offset: Nm, count: usize| (offset / self.side).clamp(0, count as Nm - 1) as usize;
        [
            index(point.x - self.origin.x, self.columns),
            index(point.y - self.origin.y, self.rows),
        ]
    }

    pub fn edge(&self, [column, row]: [usize; 2], axis: usize) -> Edge {
        (2 * (row * self.columns + column) + axis) as Edge
    }

    /// The area of a cell.
    pub fn area(&self, [column, row]: [usize; 2]) -> Rect {
        let corner = self.origin + Point::new(column as Nm, row as Nm) * self.side;
        Rect::new(corner, corner + Point::new(self.side, self.side))
    }

    /// The area of the two cells of an edge.
    pub fn area_of_edge(&self, edge: Edge) -> Rect {
        let (cell, axis) = (edge as usize / 2, edge as usize % 2);
        let [column, row] = [cell % self.columns, cell / self.columns];
        self.area([column, row])
            .union(self.area([column + 1 - axis, row + axis]))
    }
}
