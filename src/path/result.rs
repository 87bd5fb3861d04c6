//! The result of one query on a map.

use crate::geometry::Point;
use crate::space::map::{crossing, unit_steps};

/// The answer to one query.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The path's length or, on weighted terrain, its cost. `None` if there is no path.
    pub length: Option<f64>,
    /// The path's ends and corners. Empty if there is no path.
    pub corners: Vec<Point>,
    /// How many nodes the search expanded: a measure of effort that is the same on any machine.
    pub expansions: u64,
    pub(crate) ends: [Point; 2],
    /// The expanded nodes, in order. Recorded only for a picture.
    pub(crate) explored: Vec<Explored>,
}

/// A node that a search has expanded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Explored {
    /// The parent node, a corner, and the node itself.
    pub leg: [Point; 3],
    /// The label that the search gave the node.
    pub label: f64,
}

impl Search {
    /// How often the path turns.
    pub fn bends(&self) -> usize {
        self.corners.len().saturating_sub(2)
    }

    /// The cells that the path runs through, in order.
    pub fn cells(&self) -> Vec<Point> {
        let mut cells: Vec<Point> = self.corners.first().copied().into_iter().collect();
        for (from, step) in unit_steps(&self.corners) {
            match step.x.abs().max(step.y.abs()) {
                1 => cells.push(from + step),
                _ => cells.extend(crossing(step).skip(1).map(|(offset, _)| from + offset)),
            }
        }
        cells
    }
}
