//! The searches on their own: shortest paths on a map. Knows no boards or formats.

mod batch;
mod engine;
mod plan;

pub use batch::{Operation, PathRun};
pub use plan::PathOptions;

use crate::choice::OptionsError;
use crate::geometry::{Point, corners_of};
use crate::space::Map;
use crate::space::map::{crossing, unit_steps};
use engine::{Engine, Walk};
use plan::Plan;

/// One search, prepared for many queries on a map that may change between them.
///
/// ```
/// use netloom::{Geometry, Map, PathFinder, PathOptions, Point, Router};
///
/// let map = Map::parse("hall.map", "type octile\nheight 3\nwidth 5\nmap\n.....\n..@..\n..@..\n")?;
/// let (from, to) = (Point::new(0, 2), Point::new(4, 2));
/// let mut options = PathOptions::default();
/// options.router = Router::UiRoute;
/// let mut finder = PathFinder::new(&map, &options)?;
/// assert_eq!(finder.find(from, to).length, Some(8.0));
/// finder.block(Point::new(2, 0));
/// assert_eq!(finder.find(from, to).length, None);
///
/// (options.router, options.geometry) = (Router::Jan, Geometry::Octilinear);
/// let search = PathFinder::new(&map, &options)?.find(from, to);
/// assert!((search.length.unwrap() - (4.0 + 2.0 * 2f64.sqrt())).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PathFinder {
    map: Map,
    plan: Plan,
    engine: Engine,
}

/// The answer to one query.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The path's length or, on weighted terrain, its cost. `None` if there is no path.
    pub length: Option<f64>,
    /// Its ends and corners. Empty if there is no path.
    pub corners: Vec<Point>,
    /// How many nodes the search expanded: a measure of effort that is the same on any machine.
    pub expansions: u64,
    pub(crate) ends: [Point; 2],
    /// In the order of expansion. Kept only for a picture.
    pub(crate) explored: Vec<Explored>,
}

/// A node that a search has expanded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Explored {
    /// From the node before, by way of a corner, to this one.
    pub leg: [Point; 3],
    /// The number that the search wrote there.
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

impl PathFinder {
    /// Builds what the search needs. Fails if it does not work on that space, geometry or terrain.
    pub fn new(map: &Map, options: &PathOptions) -> Result<Self, OptionsError> {
        let plan = options.plan(map)?;
        Ok(Self {
            engine: Engine::new(map, &plan)?,
            map: map.clone(),
            plan,
        })
    }

    /// The map as it is now.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Blocks a cell. Indexes are updated in place, but G_C is drawn again for the next query.
    pub fn block(&mut self, cell: Point) {
        self.set_free(cell, false);
    }

    /// Frees a cell.
    pub fn unblock(&mut self, cell: Point) {
        self.set_free(cell, true);
    }

    /// Searches from one cell to another. There is no path if either is blocked.
    pub fn find(&mut self, from: Point, to: Point) -> Search {
        self.search([from, to], false)
    }

    fn set_free(&mut self, point: Point, is_free: bool) {
        if let Some(cell) = self
            .map
            .cell(point)
            .filter(|_| self.map.is_free(point) != is_free)
        {
            self.map.set_free(point, is_free);
            self.engine.update(&self.map, cell);
        }
    }

    fn search(&mut self, ends: [Point; 2], is_traced: bool) -> Search {
        let cells = ends.map(|end| self.map.cell(end).filter(|_| self.map.is_free(end)));
        let [Some(from), Some(to)] = cells else {
            return Search {
                ends,
                ..Search::default()
            };
        };
        let Walk {
            path,
            expansions,
            explored,
        } = self
            .engine
            .search(&self.map, &self.plan, [from, to], is_traced);
        let corners = corners_of(path);
        let length = (!corners.is_empty()).then(|| self.map.length_of(&corners));
        Search {
            length,
            corners,
            expansions,
            ends,
            explored,
        }
    }
}
