//! A list of queries and changes, run and timed.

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

/// What one search made of a list of operations.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PathRun {
    /// The search.
    pub router: Router,
    /// What it walked on.
    pub space: Space,
    /// One for each query.
    pub searches: Vec<Search>,
    /// The time taken before the first operation.
    pub prepare_seconds: f64,
    /// The time of the queries and the changes.
    pub search_seconds: f64,
    /// As the last query saw it, if the run is to be drawn.
    pub(crate) map: Map,
}

impl PathRun {
    /// Runs `operations` in order. If the run `is_drawn`, its last query is made once more, off the
    /// clock, to note what it explores. Fails as [`PathFinder::new`] does, also after a change.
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
        let drawn = operations.iter().rposition(is_query).filter(|_| is_drawn);
        let (mut searches, mut seen, mut off_the_clock) = (Vec::new(), None, 0.0);
        for (number, &operation) in operations.iter().enumerate() {
            match operation {
                Operation::Block(cell) => finder.block(cell),
                Operation::Unblock(cell) => finder.unblock(cell),
                Operation::Query(from, to) | Operation::Route(from, to) => {
                    finder.refresh_graph()?;
                    let mut search = finder.find(from, to);
                    if drawn == Some(number) {
                        let paused = Instant::now();
                        (search, seen) =
                            (finder.search([from, to], true), Some(finder.map().clone()));
                        off_the_clock = paused.elapsed().as_secs_f64();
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
            search_seconds: prepared.elapsed().as_secs_f64() - off_the_clock,
            map: seen.unwrap_or(finder.into_map()),
        })
    }

    /// The expansions of all queries.
    pub fn expansions(&self) -> u64 {
        self.searches.iter().map(|search| search.expansions).sum()
    }
}
