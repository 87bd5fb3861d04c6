//! A map as a maze in any geometry, with or without weights.

use super::cell_map::{Map, range_of};
use super::exits::{Exits, STRAIGHT};
use super::geometry::{Geometry, crossing};
use crate::geometry::{Direction, Point};
use crate::search::COMPASS_MOVES;
use crate::search::{Cell, Maze, Move, Node};

pub(crate) struct Terrain {
    pub exits: Exits,
    pub target: Cell,
    /// The cost of one unit of length at a weight of 1.
    pub unit: f64,
    steps: Vec<Step>,
    compass: u8,
    /// For each node, as a multiple of the least. Empty if there are none.
    weights: Vec<f64>,
    heaviest: f64,
    /// The distance is the greatest of these sums over the longer and the shorter side of the way.
    faces: Vec<[i64; 2]>,
}

struct Step {
    offset: i32,
    /// At the least weight.
    cost: u64,
    /// The cells that it runs through, each with its part of that cost.
    shares: Vec<(i32, f64)>,
    /// The moves of the compass from each of those cells to the next.
    ways: Vec<Move>,
}

/// The bits of cost in one unit of length, unless the weights add up to too much for that.
const UNIT_BITS: f64 = 32.0;
/// No path costs more than 2 to this power, which leaves room for sums of them.
const PATH_BITS: f64 = 56.0;

impl Terrain {
    pub fn new(map: &Map, geometry: Geometry) -> Self {
        let exits = Exits::new(map.bits());
        let [least, most] = map.weights().map_or([1.0; 2], range_of);
        let mut weights = Vec::new();
        if let Some(given) = map.weights() {
            weights = vec![1.0; exits.masks.len()];
            for (y, row) in given.chunks(map.width()).enumerate() {
                let nodes = weights[exits.node([1, y + 1]) as usize..].iter_mut();
                nodes
                    .zip(row)
                    .for_each(|(weight, given)| *weight = given / least);
            }
        }
        let total = weights.iter().sum::<f64>().max(exits.masks.len() as f64);
        let unit = (PATH_BITS - total.log2())
            .floor()
            .clamp(0.0, UNIT_BITS)
            .exp2();
        let cost = |step: Point| (step.length() * unit) as u64;
        let offset = |step: Point| (step.x + step.y * exits.stride as i64) as i32;
        let step = |step: Point| {
            let cells: Vec<_> = crossing(step).collect();
            let ways = cells
                .windows(2)
                .filter_map(|pair| Direction::of(pair[1].0 - pair[0].0));
            Step {
                offset: offset(step),
                cost: cost(step),
                ways: ways.map(|way| way.index() as Move).collect(),
                shares: cells
                    .iter()
                    .map(|&(cell, share)| (offset(cell), share * cost(step) as f64))
                    .collect(),
            }
        };
        // Two neighbouring steps span a unit cell, so any way between them is a whole mix of both.
        let face = |pair: &[(i64, i64)]| {
            let [u, v] = [pair[0], pair[1]].map(|(x, y)| Point::new(x, y));
            let [a, b] = [u, v].map(|step| cost(step) as i64);
            [a * v.y - b * u.y, b * u.x - a * v.x]
        };
        Self {
            target: [0; 2],
            unit: unit / least,
            steps: geometry.steps().into_iter().map(step).collect(),
            compass: if geometry == Geometry::Rectilinear {
                STRAIGHT
            } else {
                u8::MAX
            },
            weights,
            heaviest: most / least,
            faces: geometry.fan().windows(2).map(face).collect(),
            exits,
        }
    }

    #[inline(always)]
    fn cost(&self, node: Node, step: &Step) -> u64 {
        if self.weights.is_empty() {
            return step.cost;
        }
        let part = |&(offset, share): &(i32, f64)| {
            share * self.weights[node.wrapping_add_signed(offset) as usize]
        };
        step.cost
            .max(step.shares.iter().map(part).sum::<f64>() as u64)
    }
}

impl Maze for Terrain {
    type Cost = u64;

    fn node_count(&self) -> usize {
        self.exits.masks.len()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, _: Move, mut visit: impl FnMut(Node, Move, u64)) {
        let mask = self.exits.masks[node as usize] & self.compass;
        let take =
            |at: Node, &way: &Move| self.exits.has(at, way).then(|| self.exits.step(at, way));
        for (number, step) in self.steps.iter().enumerate() {
            let is_open = if number < COMPASS_MOVES.into() {
                mask >> number & 1 != 0
            } else {
                step.ways.iter().try_fold(node, take).is_some()
            };
            if is_open {
                visit(
                    node.wrapping_add_signed(step.offset),
                    number as Move,
                    self.cost(node, step),
                );
            }
        }
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        node.wrapping_add_signed(-self.steps[usize::from(arrival)].offset)
    }

    #[inline(always)]
    fn distance(&self, node: Node) -> u64 {
        let [x, y] = self.exits.gaps(node, self.target).map(|gap| gap as i64);
        let sums = self
            .faces
            .iter()
            .map(|face| face[0] * x.max(y) + face[1] * x.min(y));
        sums.max().unwrap_or(0) as u64
    }

    fn step_range(&self) -> [u64; 2] {
        let longest = self.steps.iter().map(|step| step.cost).max().unwrap_or(0);
        // One more covers the rounding of a sum of shares.
        let longest = if self.weights.is_empty() {
            longest
        } else {
            (longest as f64 * (self.heaviest + 1.0)) as u64
        };
        [self.steps[0].cost, longest]
    }
}
