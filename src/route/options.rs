//! What users choose about a run.

use std::fmt;
use std::str::FromStr;

use crate::choice::choice;
use crate::design::{Guides, Length, ParseLengthError, Tables, ViaKind, ViaSize};
use crate::search::{Router, Space};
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
        /// By the half perimeter of the net's bounding box, largest first.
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
        /// A net that fails rips up the wires that block it.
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

choice! {
    /// How hard a run tries. It is counted in work, so the result is the same on any machine.
    Effort {
        /// Gives up early, and spends nothing on saving vias.
        Quick,
        /// Goes on while that pays.
        #[default]
        Normal,
        /// Tries several times as long, and saves as many vias as it can.
        High,
    }
}

/// Which vias a board gets that only tie its ground together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stitch {
    /// On a KiCad board, vias beside those of the pairs, and where a pour would be lost. Elsewhere none.
    #[default]
    Auto,
    /// No such vias.
    None,
    /// Those vias on any board, and a regular field with this pitch.
    Field(Length),
}

impl FromStr for Stitch {
    type Err = ParseLengthError;

    /// Reads `auto`, `none`, or a pitch such as `2.5mm`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().to_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "none" => Ok(Self::None),
            _ => text.parse().map(Self::Field),
        }
    }
}

impl fmt::Display for Stitch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::None => f.write_str("none"),
            Self::Field(pitch) => pitch.fmt(f),
        }
    }
}

/// How to route. Start from [`Options::default`] or from [`Settings`](crate::Settings), and set what differs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The search that finds each connection.
    pub router: Router,
    /// The grid or graph that the search runs on.
    pub space: Space,
    /// For Korn's search, the weight on the remaining distance, from 1 to 100. `None` is 1.5.
    pub overpull: Option<f64>,
    /// How a net of more than two pads is joined.
    pub steiner: Steiner,
    /// The order of the nets.
    pub order: Order,
    /// Names or globs of nets to route before the others, in this order. To route in an order of
    /// your own, sort [`Design::net_pins`](crate::Design::net_pins) and list every name.
    pub first: Vec<String>,
    /// `None` negotiates, or rips up blockers if the router is a maze search.
    pub ripup: Option<Ripup>,
    /// `None` gives 45° on a board if the search knows diagonals, and otherwise 90°.
    pub angles: Option<Angles>,
    /// Globs of the nets to route. Empty means all.
    pub nets: Vec<String>,
    /// Globs of the nets to leave alone.
    pub skip: Vec<String>,
    /// The layers that may carry new wires. Empty means all signal layers, except a chip's local interconnect.
    pub layers: Vec<String>,
    /// Replace the unlocked wiring of the chosen nets, instead of connecting to it.
    pub redo: bool,
    /// Remove only the unlocked wiring of the chosen nets that breaks a rule or dangles, and reconnect.
    pub repair: bool,
    /// Globs of the nets whose wires are never narrowed.
    pub no_neck: Vec<String>,
    /// The narrowest neck. `None` is half the class's width, and at least 0.1 mm.
    pub min_width: Option<Length>,
    /// The width of all new wires, in place of the design's.
    pub width: Option<Length>,
    /// The clearance between all nets, in place of the design's.
    pub clearance: Option<Length>,
    /// The distance from the board's edge, in place of the design's.
    pub edge_clearance: Option<Length>,
    /// The length of wire that is worth one via.
    pub via_cost: Option<Length>,
    /// The layers to keep free of tracks, so that their pours stay whole. `None` takes the inner layers
    /// that pours mostly cover, and gives them up only if the board cannot be finished otherwise.
    pub planes: Option<Vec<String>>,
    /// Globs of the pairs to route coupled; a pair counts if either net matches. `None` takes those that
    /// the design declares, or that a KiCad board names as such.
    pub pairs: Option<Vec<String>>,
    /// The skew within a pair that needs no correction. `None` is 0.1 mm. A rule of the design holds as well.
    pub max_skew: Option<Length>,
    /// Globs of the nets whose wires get as wide as there is room for. `None` takes the supplies and
    /// grounds of a KiCad board.
    pub supplies: Option<Vec<String>>,
    /// The vias that tie the ground together.
    pub stitch: Stitch,
    /// The via sizes that may be used, the preferred one first. Empty means those of the design.
    pub vias: Vec<ViaSize>,
    /// The kinds of via that may be used. Empty means through vias, and the kinds that the design has.
    pub via_kinds: Vec<ViaKind>,
    /// Globs of the parts in whose surface pads vias may lie.
    pub via_in_pad: Vec<String>,
    /// Use no track or via below the preferred size, except for necks.
    pub keep_sizes: bool,
    /// The areas in which the nets of a chip should run. `None` leaves that to the router.
    pub guides: Option<Guides>,
    /// How hard to try.
    pub effort: Effort,
    /// Varies the result. The same seed always gives the same result.
    pub seed: u64,
    /// How many threads may work; 0 is one for each core. It never changes the result.
    pub threads: usize,
    /// Record each step in the routed design, so that [`render_html`](crate::render_html) can
    /// replay them.
    pub records_history: bool,
    /// The rules that a settings file gives single nets.
    pub(crate) tables: Tables,
    /// The name of that file, for the report.
    pub(crate) settings_file: Option<String>,
}

impl Options {
    /// Sets [`width`](Self::width), and drops the widths and currents that the settings give single
    /// nets, which would otherwise win. Returns whether there were any.
    pub fn override_width(&mut self, width: Length) -> bool {
        let before = self.tables.clone();
        self.width = Some(width);
        (self.tables.nets.iter_mut()).for_each(|table| table.width = None);
        (self.tables.pairs.iter_mut()).for_each(|table| table.width = None);
        self.tables != before
    }
}
