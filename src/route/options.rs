//! What users choose about a run.

use crate::choice::{OptionsError, choice};
use crate::design::{Design, Length};
use crate::search::{Cost, Router, Space, overpull};
use crate::space::sixteenths;
use crate::steiner::Steiner;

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
        /// Nets with few pads of other nets in their bounding box first.
        FewestEnclosed,
        /// Nets whose air wires cross few others first.
        FewestCrossings,
        /// Nets whose air wires run through the most crowded places first.
        Congested,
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
    /// Korn's weight on the distance left, from 1 to 100. `None` is 1.5.
    pub overpull: Option<f64>,
    /// How a net of more than two pads is joined.
    pub steiner: Steiner,
    /// The order of the nets.
    pub order: Order,
    /// Names or globs of nets to route before the others, in this order. To route in an order of
    /// your own, sort [`Design::net_pins`] and list every name.
    pub first: Vec<String>,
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
    /// Note each step in the routed design, so that [`render_html`](crate::render_html) can replay them.
    pub records_history: bool,
}

/// The algorithms, with nothing left to a default.
#[derive(Clone, Copy)]
pub(super) struct Method {
    pub router: Router,
    pub space: Space,
    /// The weight on the distance left.
    pub overpull: f64,
    pub steiner: Steiner,
    pub ripup: Ripup,
    /// Whether the search takes diagonal steps.
    pub searches_diagonals: bool,
    /// Whether the result may have diagonal wires.
    pub allows_diagonals: bool,
}

impl Method {
    pub fn uses_graph(&self) -> bool {
        self.space == Space::Graph
    }

    /// The weight on the distance left, in sixteenths. Each space has its own for `auto`.
    pub fn weight(&self, automatic: Cost) -> Cost {
        match self.router {
            Router::Auto => automatic,
            _ => sixteenths(self.overpull),
        }
    }
}

impl Options {
    /// Whether the search is left to netloom, which may then use more than one.
    pub(super) fn is_automatic(&self) -> bool {
        self.router == Router::Auto && self.space == Space::Auto
    }

    /// Refuses the options that make no sense where a process sets the rules.
    fn vet_for_chip(&self) -> Result<(), OptionsError> {
        let rules = [
            self.width,
            self.min_width,
            self.clearance,
            self.edge_clearance,
        ];
        let message = if rules.iter().any(Option::is_some) {
            "a chip takes its widths and clearances from the LEF file, so they cannot be set"
        } else if self.angles == Some(Angles::Diagonal) {
            "a chip is routed on its tracks, which have no 45° angles"
        } else if matches!(self.space, Space::Graph | Space::Sparse) {
            "a chip is routed on the grid of its tracks; use space grid"
        } else if self.router == Router::UiRoute {
            "router ui-route stays on one layer, so it cannot route a chip"
        } else {
            return Ok(());
        };
        Err(OptionsError(message.to_owned()))
    }

    pub(super) fn method(&self, design: &Design) -> Result<Method, OptionsError> {
        let (router, space) = match design.process {
            Some(_) => self.vet_for_chip().map(|()| (self.router, Space::Grid))?,
            None => (self.router, self.router.space(self.space)?),
        };
        let ripup = match self.ripup {
            Some(Ripup::Negotiate) if router.is_maze() => {
                return Err(OptionsError(format!(
                    "router {router} knows no prices, so it cannot negotiate; use ripup none or blockers"
                )));
            }
            None if router.is_maze() => Ripup::Blockers,
            ripup => ripup.unwrap_or_default(),
        };
        let knows_diagonals = space == Space::Grid && router.weighs_steps();
        let allows_diagonals = self
            .angles
            .map_or(knows_diagonals && !design.has_chip_scale(), |angles| {
                angles == Angles::Diagonal
            });
        Ok(Method {
            router,
            space,
            overpull: overpull(router, self.overpull)?,
            steiner: self.steiner,
            ripup,
            searches_diagonals: knows_diagonals && allows_diagonals,
            allows_diagonals,
        })
    }
}
