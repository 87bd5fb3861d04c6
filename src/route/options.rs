//! What users choose about a run.

use serde::Serialize;
use strum::{Display, EnumString, VariantNames};

use crate::design::{Design, Length};

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variants:tt)* }) => {
        $(#[$doc])*
        ///
        /// It is parsed from, and displayed as, its name on the command line.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[derive(Display, EnumString, Serialize, VariantNames)]
        #[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name { $($variants)* }

        impl $name {
            /// The names that can be parsed.
            pub const NAMES: &[&str] = <Self as VariantNames>::VARIANTS;
        }
    };
}

choice! {
    /// The search that finds each connection.
    Router {
        /// The best that netloom has.
        #[default]
        Auto,
        /// Lee's wave: a maze search, which knows only free and blocked.
        Lee,
        /// Dijkstra's search. On the connection graph it is the line-search form of Lee's.
        Dijkstra,
        /// A*, with an estimate that is never too high.
        Astar,
    }
}

choice! {
    /// What the search walks on.
    Space {
        /// The router's own default.
        #[default]
        Auto,
        /// The full grid.
        Grid,
        /// The connection graph G_C.
        Graph,
    }
}

choice! {
    /// The order in which nets are routed.
    Order {
        /// The order that works best on real boards.
        #[default]
        Auto,
        /// As in the file.
        Input,
        /// By the half perimeter of the net's bounding box, smallest first.
        Shortest,
        /// The same, largest first.
        Longest,
        /// Nets with few pads first.
        FewestPins,
        /// Nets with many pads first.
        MostPins,
        /// Shuffled by the seed.
        Random,
    }
}

choice! {
    /// What happens when one net is in another's way.
    Ripup {
        /// One pass; each routed net becomes an obstacle.
        None,
        /// A net that fails tears out what blocks it.
        Blockers,
        /// Nets may overlap at a price, which rises until one of them yields.
        #[default]
        Negotiate,
    }
}

choice! {
    /// The angles at which wires may run.
    Angles {
        /// Multiples of 45°.
        #[default]
        #[strum(serialize = "45")]
        #[serde(rename = "45")]
        Diagonal,
        /// Multiples of 90°.
        #[strum(serialize = "90")]
        #[serde(rename = "90")]
        Rectilinear,
    }
}

/// How to route. Start from [`Options::default`] and set what differs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The search.
    pub router: Router,
    /// What it walks on.
    pub space: Space,
    /// The order of the nets.
    pub order: Order,
    /// `None` negotiates, or tears out blockers if the router is a maze search.
    pub ripup: Option<Ripup>,
    /// `None` gives 45° on a board if the search knows diagonals, and otherwise 90°.
    pub angles: Option<Angles>,
    /// Globs of the nets to route. Empty means all.
    pub nets: Vec<String>,
    /// Globs of the nets to leave alone.
    pub skip: Vec<String>,
    /// The layers that may carry new wires. Empty means all signal layers.
    pub layers: Vec<String>,
    /// Replace the unlocked wiring of the chosen nets, instead of connecting to it.
    pub redo: bool,
    /// Globs of the nets whose wires are never narrowed.
    pub no_neck: Vec<String>,
    /// No neck is narrower. `None` is half the class's width, and at least 0.1 mm.
    pub min_width: Option<Length>,
    /// The width of all new wires, in place of the design's.
    pub width: Option<Length>,
    /// The clearance between all nets, in place of the design's.
    pub clearance: Option<Length>,
    /// The distance from the board's edge, in place of the design's.
    pub edge_clearance: Option<Length>,
    /// The length of wire that is worth one via.
    pub via_cost: Option<Length>,
    /// Varies the result. The same seed always gives the same.
    pub seed: u64,
    /// How many threads may work; 0 is one for each core. It never changes the result.
    pub threads: usize,
}

/// Why the options cannot be used, at all or on this design.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OptionsError(pub(super) String);

/// The algorithms, with nothing left to a default.
#[derive(Clone, Copy)]
pub(super) struct Method {
    pub router: Router,
    pub uses_graph: bool,
    pub ripup: Ripup,
    /// Whether the search takes diagonal steps.
    pub searches_diagonals: bool,
    /// Whether the result may have diagonal wires.
    pub allows_diagonals: bool,
}

impl Router {
    /// The spaces that it works on, its default first.
    fn spaces(self) -> &'static [Space] {
        match self {
            Self::Lee => &[Space::Grid],
            Self::Dijkstra => &[Space::Graph, Space::Grid],
            Self::Auto | Self::Astar => &[Space::Grid, Space::Graph],
        }
    }

    pub(super) fn is_maze(self) -> bool {
        self == Self::Lee
    }
}

impl Options {
    pub(super) fn method(&self, design: &Design) -> Result<Method, OptionsError> {
        let (router, spaces) = (self.router, self.router.spaces());
        let space = if self.space == Space::Auto {
            spaces[0]
        } else {
            self.space
        };
        if !spaces.contains(&space) {
            let spaces: Vec<String> = spaces.iter().map(Space::to_string).collect();
            let spaces = spaces.join(" or ");
            return Err(OptionsError(format!(
                "router {router} does not work on space {space}; it works on {spaces}"
            )));
        }
        let ripup = match self.ripup {
            Some(Ripup::Negotiate) if router.is_maze() => {
                return Err(OptionsError(format!(
                    "router {router} knows no prices, so it cannot negotiate; use ripup none or blockers"
                )));
            }
            None if router.is_maze() => Ripup::Blockers,
            ripup => ripup.unwrap_or_default(),
        };
        let knows_diagonals = space == Space::Grid && !router.is_maze();
        let allows_diagonals = self
            .angles
            .map_or(knows_diagonals && !design.is_chip(), |angles| {
                angles == Angles::Diagonal
            });
        Ok(Method {
            router,
            uses_graph: space == Space::Graph,
            ripup,
            searches_diagonals: knows_diagonals && allows_diagonals,
            allows_diagonals,
        })
    }
}
