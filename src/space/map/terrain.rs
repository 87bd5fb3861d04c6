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
    /// The compass directions that the geometry allows, one bit each.
    direction_mask: u8,
    /// The weight of each node, as a multiple of the minimum weight. Empty if the map has no
    /// weights.
    weights: Vec<f64>,
    max_weight: f64,
    /// The coefficients of one linear function for each two adjacent base steps. The distance to
    /// the target is the maximum of `face[0] * max(dx, dy) + face[1] * min(dx, dy)`.
    faces: Vec<[i64; 2]>,
}

struct Step {
    offset: i32,
    /// The cost of the step at the minimum weight.
    cost: u64,
    /// The node offset of each cell that the step runs through, with that cell's part of `cost`.
    cell_costs: Vec<(i32, f64)>,
    /// The compass moves from each of those cells to the next.
    directions: Vec<Move>,
}

/// One unit of length costs 2 to this power, or less if the sum of the weights is too large for
/// that.
const UNIT_BITS: f64 = 32.0;
/// No path costs more than 2 to this power, so sums of path costs do not overflow.
const PATH_BITS: f64 = 56.0;

impl Terrain {
    pub fn new(map: &Map, geometry: Geometry) -> Self {
        let exits = Exits::new(map.bits());
        let [min, max] = map.weights().map_or([1.0; 2], range_of);
        let mut weights = Vec::new();
        if let Some(given) = map.weights() {
            weights = vec![1.0; exits.masks.len()];
            for (y, row) in given.chunks(map.width()).enumerate() {
                let nodes = weights[exits.node([1, y + 1]) as usize..].iter_mut();
                nodes
                    .zip(row)
                    .for_each(|(weight, given)| *weight = given / min);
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
            let directions = cells
                .windows(2)
                .filter_map(|pair| Direction::of(pair[1].0 - pair[0].0));
            Step {
                offset: offset(step),
                cost: cost(step),
                directions: directions
                    .map(|direction| direction.index() as Move)
                    .collect(),
                cell_costs: cells
                    .iter()
                    .map(|&(cell, share)| (offset(cell), share * cost(step) as f64))
                    .collect(),
            }
        };
        // Two adjacent base steps span a parallelogram of area 1, so any vector between their
        // directions is an integer combination of the two.
        let face = |pair: &[(i64, i64)]| {
            let [u, v] = [pair[0], pair[1]].map(|(x, y)| Point::new(x, y));
            let [a, b] = [u, v].map(|step| cost(step) as i64);
            [a * v.y - b * u.y, b * u.x - a * v.x]
        };
        Self {
            target: [0; 2],
            unit: unit / min,
            steps: geometry.steps().into_iter().map(step).collect(),
            direction_mask: if geometry == Geometry::Rectilinear {
                STRAIGHT
            } else {
                u8::MAX
            },
            weights,
            max_weight: max / min,
            faces: geometry.base_steps().windows(2).map(face).collect(),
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
            .max(step.cell_costs.iter().map(part).sum::<f64>() as u64)
    }
}

impl Maze for Terrain {
    type Cost = u64;

    fn node_count(&self) -> usize {
        self.exits.masks.len()
    }

    #[inline(always)]
    fn neighbours(&self, node: Node, _: Move, mut visit: impl FnMut(Node, Move, u64)) {
        let mask = self.exits.masks[node as usize] & self.direction_mask;
        let take = |at: Node, &direction: &Move| {
            self.exits
                .has(at, direction)
                .then(|| self.exits.step(at, direction))
        };
        for (index, step) in self.steps.iter().enumerate() {
            let is_open = if index < COMPASS_MOVES.into() {
                mask >> index & 1 != 0
            } else {
                step.directions.iter().try_fold(node, take).is_some()
            };
            if is_open {
                visit(
                    node.wrapping_add_signed(step.offset),
                    index as Move,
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
        // Adding one to the weight covers the rounding in the sum of a step's cell costs.
        let longest = if self.weights.is_empty() {
            longest
        } else {
            (longest as f64 * (self.max_weight + 1.0)) as u64
        };
        [self.steps[0].cost, longest]
    }
}
