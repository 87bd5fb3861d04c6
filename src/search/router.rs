//! The searches by name, and the spaces that each works on.

use super::akers::akers;
use super::bidirectional::bidirectional;
use super::fewest_bends::fewest_bends;
use super::hadlock::hadlock;
use super::jan::jan;
use super::korn::korn;
use super::lee::lee;
use super::maze::Maze;
use super::mikami::mikami;
use super::query::{Found, Query};
use super::soukup::soukup;
use super::store::Workspace;
use crate::choice::{OptionsError, alternatives, choice};

choice! {
    /// The search that finds each connection.
    Router {
        /// netloom's best search for the case.
        #[default]
        Auto,
        /// Lee's wave: a maze search, which knows only free and blocked.
        Lee,
        /// Dijkstra's search. On the connection graph it is the line-search form of Lee's.
        Dijkstra,
        /// Rubin's directed search, or A*, with an estimate that never overestimates.
        Astar,
        /// Korn's search: A* that overweights the remaining distance. Faster, but its paths may be
        /// longer.
        Korn,
        /// Lee's wave with Akers' labels of two bits for each cell.
        Akers,
        /// Lee's wave from both ends.
        Bidirectional,
        /// Hadlock's minimum-detour search, ordered by the number of steps away from the target.
        Hadlock,
        /// Soukup's lines towards the target, with waves around obstacles. Not always shortest.
        Soukup,
        /// Mikami and Tabuchi's trial lines from both ends. Not always shortest.
        Mikami,
        /// Among the shortest paths, one with the fewest bends.
        FewestBends,
        /// UI-Route: A* over the cells at which a shortest path may have to turn, on one layer.
        UiRoute,
        /// Jan's wave in circular buckets, for 45° and finer angles and for weighted terrain.
        Jan,
    }
}

choice! {
    /// The graph that a search runs on.
    Space {
        /// The router's own default.
        #[default]
        Auto,
        /// The full grid.
        Grid,
        /// The connection graph.
        Graph,
        /// The cells of the grid that lie on the connection graph.
        Sparse,
    }
}

impl Router {
    /// The spaces that this router works on. The first is its default.
    fn spaces(self) -> &'static [Space] {
        use Space::{Graph, Grid, Sparse};
        match self {
            Self::Akers | Self::Bidirectional | Self::UiRoute | Self::Jan => &[Grid],
            Self::Lee => &[Grid, Sparse],
            Self::Hadlock | Self::Soukup => &[Grid, Sparse, Graph],
            Self::Dijkstra | Self::Mikami | Self::FewestBends => &[Graph, Grid],
            Self::Auto | Self::Astar | Self::Korn => &[Grid, Graph],
        }
    }

    /// Resolves `Space::Auto` to this router's default. Fails if the router does not work on
    /// `chosen`.
    pub(crate) fn space(self, chosen: Space) -> Result<Space, OptionsError> {
        match self.spaces() {
            spaces if chosen == Space::Auto => Ok(spaces[0]),
            spaces if spaces.contains(&chosen) => Ok(chosen),
            spaces => Err(OptionsError(format!(
                "router {self} does not work on space {chosen}; it works on {}",
                alternatives(spaces)
            ))),
        }
    }

    /// Whether this router knows only free and blocked nodes, and ignores prices.
    pub(crate) fn is_maze(self) -> bool {
        !matches!(self, Self::Auto | Self::Dijkstra | Self::Astar | Self::Korn)
    }

    /// Whether a failed search has visited every node that its starts can reach.
    pub(crate) fn floods_from_start(self) -> bool {
        !matches!(self, Self::Bidirectional | Self::Mikami | Self::UiRoute)
    }

    /// Whether this router handles grid moves of different lengths: diagonals or weighted cells.
    pub(crate) fn weighs_steps(self) -> bool {
        self == Self::Jan || !self.is_maze()
    }
}

/// Korn's weight on the remaining distance, unless the user gives another.
const DEFAULT_OVERPULL: f64 = 1.5;
/// A larger weight would change no search, and could overflow the queue's keys.
const MAX_OVERPULL: f64 = 100.0;

/// The weight that `router` puts on the remaining distance. Fails if `chosen` is out of range.
pub(crate) fn overpull(router: Router, chosen: Option<f64>) -> Result<f64, OptionsError> {
    match (router, chosen.unwrap_or(DEFAULT_OVERPULL)) {
        (_, weight) if !(1.0..=MAX_OVERPULL).contains(&weight) => Err(OptionsError(format!(
            "the overpull must be from 1 to {MAX_OVERPULL}"
        ))),
        (Router::Korn, weight) => Ok(weight),
        (Router::Dijkstra, _) => Ok(0.0),
        _ => Ok(1.0),
    }
}

/// Runs `router` on lengths alone, without prices. UI-Route runs on an index and not on a [`Maze`],
/// so callers must handle that router themselves.
pub(crate) fn run<S: Maze>(
    (router, overpull): (Router, f64),
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    match router {
        Router::Lee => lee(space, query, work),
        Router::Akers => akers(space, query, work),
        Router::Bidirectional => bidirectional(space, query, work),
        Router::Hadlock => hadlock(space, query, work),
        Router::Soukup => soukup(space, query, work),
        Router::Mikami => mikami(space, query, work),
        Router::FewestBends => fewest_bends(space, query, work),
        Router::Jan => jan(space, query, work),
        Router::Dijkstra | Router::Astar | Router::Korn | Router::Auto => {
            korn(space, overpull, query, work)
        }
        Router::UiRoute => unreachable!("UI-Route runs on its index"),
    }
}
