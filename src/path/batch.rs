//! Runs and times a list of queries and changes.

use std::time::Instant;

use super::finder::PathFinder;
use super::options::PathOptions;
use super::result::Search;
use crate::choice::OptionsError;
use crate::geometry::Point;
use crate::search::{Router, Space};
use crate::space::Map;

/// One line of an operations file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Blocks a cell.
    Block(Point),
    /// Frees a cell.
    Unblock(Point),
    /// Searches from one cell to another.
    Query(Point, Point),
    /// A query whose path is then blocked.
    Route(Point, Point),
}

/// The results of one search algorithm on a list of operations.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PathRun {
    /// The search algorithm.
    pub router: Router,
    /// The graph that it ran on.
    pub space: Space,
    /// The result of each query.
    pub searches: Vec<Search>,
    /// The time taken before the first operation.
    pub prepare_seconds: f64,
    /// The time of the queries and the changes.
    pub search_seconds: f64,
    /// The map at the time of the last query if the run is to be drawn, and otherwise the final
    /// map.
    pub(crate) map: Map,
}

impl PathRun {
    /// Runs `operations` in order. If `is_drawn`, the last query is repeated, untimed, to record
    /// the nodes that it explores. Fails as [`PathFinder::new`] does, or if a change makes the
    /// connection graph too large.
    pub fn new(
        map: &Map,
        options: &PathOptions,
        operations: &[Operation],
        is_drawn: bool,
    ) -> Result<Self, OptionsError> {
        let started = Instant::now();
        let mut finder = PathFinder::new(map, options)?;
        let prepared = Instant::now();
        let is_query = |operation: &Operation| {
            matches!(operation, Operation::Query(..) | Operation::Route(..))
        };
        let drawn_query = operations.iter().rposition(is_query).filter(|_| is_drawn);
        let (mut searches, mut drawn_map, mut untimed_seconds) = (Vec::new(), None, 0.0);
        for (index, &operation) in operations.iter().enumerate() {
            match operation {
                Operation::Block(cell) => finder.block(cell),
                Operation::Unblock(cell) => finder.unblock(cell),
                Operation::Query(from, to) | Operation::Route(from, to) => {
                    finder.refresh_graph()?;
                    let mut search = finder.find(from, to);
                    if drawn_query == Some(index) {
                        let paused = Instant::now();
                        (search, drawn_map) =
                            (finder.search([from, to], true), Some(finder.map().clone()));
                        untimed_seconds = paused.elapsed().as_secs_f64();
                    }
                    if matches!(operation, Operation::Route(..)) {
                        search
                            .cells()
                            .into_iter()
                            .for_each(|cell| finder.block(cell));
                    }
                    searches.push(search);
                }
            }
        }
        Ok(Self {
            router: finder.options().router,
            space: finder.options().space,
            searches,
            prepare_seconds: (prepared - started).as_secs_f64(),
            search_seconds: prepared.elapsed().as_secs_f64() - untimed_seconds,
            map: drawn_map.unwrap_or(finder.into_map()),
        })
    }

    /// The expansions of all queries.
    pub fn expansions(&self) -> u64 {
        self.searches.iter().map(|search| search.expansions).sum()
    }
}
