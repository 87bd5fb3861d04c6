//! [`PathFinder`]: answers queries on a map that may change between them.

use super::engine::{Engine, RawSearch};
use super::options::{PathOptions, ResolvedOptions};
use super::result::Search;
use crate::choice::OptionsError;
use crate::geometry::{Point, corners_of};
use crate::space::Map;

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
    options: ResolvedOptions,
    engine: Engine,
}

impl PathFinder {
    /// Builds the search's data structures. Fails if the router does not support the space, the
    /// geometry or the map's weights.
    pub fn new(map: &Map, options: &PathOptions) -> Result<Self, OptionsError> {
        let options = options.resolve(map)?;
        Ok(Self {
            engine: Engine::new(map, &options)?,
            map: map.clone(),
            options,
        })
    }

    /// The map, with all changes so far.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Blocks a cell. Indices are updated in place, but the connection graph is rebuilt for the
    /// next query.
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

    pub(super) fn options(&self) -> ResolvedOptions {
        self.options
    }

    pub(super) fn into_map(self) -> Map {
        self.map
    }

    /// Builds the connection graph if it is in use and out of date. Fails if it would have too many
    /// nodes.
    pub(super) fn refresh_graph(&mut self) -> Result<(), OptionsError> {
        self.engine.refresh_graph(&self.map)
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

    pub(super) fn search(&mut self, ends: [Point; 2], is_traced: bool) -> Search {
        let cells = ends.map(|end| self.map.cell(end).filter(|_| self.map.is_free(end)));
        let [Some(from), Some(to)] = cells else {
            return Search {
                ends,
                ..Search::default()
            };
        };
        let RawSearch {
            path,
            expansions,
            explored,
        } = self
            .engine
            .search(&self.map, &self.options, [from, to], is_traced);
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
