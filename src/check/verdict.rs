//! The result of a check, in millimetres and names.

use std::fmt;

use serde::Serialize;

use super::decimals::MAX_DECIMALS;
use super::failure::Failure;
use crate::design::ViolationKind;

/// How many decimals of a millimetre a board's findings show for positions and for gaps.
const POSITION_DECIMALS: usize = 3;
const GAP_DECIMALS: usize = 4;

/// What [`check`](crate::check) found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// How many connections the nets need: a net of n separate pads needs n − 1.
    pub connections: usize,
    /// How many of them are open.
    pub unrouted: usize,
    /// How many rules the wiring breaks.
    pub violations: usize,
    /// The length of all wires.
    pub length_mm: f64,
    /// The number of vias.
    pub vias: usize,
    /// The number of corners in wires.
    pub bends: usize,
    /// What the user should know, such as faults that the input already had.
    pub warnings: Vec<String>,
    /// The totals of each net with two or more pads.
    pub nets: Vec<NetTotals>,
    /// Each open connection.
    pub failures: Vec<Failure>,
    /// Each violation.
    pub findings: Vec<Finding>,
    /// The faults that the input's wiring had before routes were added. They are no `violations`.
    pub old_violations: Vec<Finding>,
    /// The names of the design's rules that were neither kept nor checked: those that netloom
    /// does not know, with a warning for each, and those that an option has set aside.
    pub rules_not_obeyed: Vec<String>,
    /// The smallest sizes in the wiring, which set a board's price.
    pub smallest: Smallest,
    /// How whole each plane is.
    pub planes: Vec<Plane>,
    /// How many more parts of the fill join nothing than before the routing.
    #[serde(skip)]
    pub(crate) isolated_regions: usize,
}

/// The smallest sizes in a design's wiring. Each is `None` if there is no such item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Smallest {
    /// The width of the narrowest wire.
    pub track_mm: Option<f64>,
    /// The diameter of the smallest via.
    pub via_mm: Option<f64>,
    /// The diameter of the smallest hole of a via.
    pub drill_mm: Option<f64>,
}

impl Verdict {
    /// Whether every connection is made and no rule is broken.
    pub fn is_clean(&self) -> bool {
        self.unrouted == 0 && self.violations == 0
    }

    /// Whether it is [clean](Self::is_clean), the old wiring is too, and every rule was obeyed.
    pub fn is_strictly_clean(&self) -> bool {
        self.is_clean() && self.old_violations.is_empty() && self.rules_not_obeyed.is_empty()
    }
}

/// The wiring of one net.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NetTotals {
    /// The net's name.
    pub name: String,
    /// The number of its open connections.
    pub unrouted: usize,
    /// The length of its wires.
    pub length_mm: f64,
    /// The part of that length that is narrower than the net's class.
    pub necked_mm: f64,
    /// The width of its narrowest wire, if it has any.
    pub narrowest_mm: Option<f64>,
    /// The number of its vias.
    pub vias: usize,
}

/// The pours of one net on a plane layer.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plane {
    /// The layer's name.
    pub layer: String,
    /// The net's name.
    pub net: String,
    /// The length of the tracks within the pours' outlines, of nets that have no pour on the layer.
    pub foreign_track_mm: f64,
    /// The number of separate parts of the fill that are joined to the net. Hatched pours have none.
    pub pieces: usize,
}

/// A broken rule.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of rule.
    pub kind: ViolationKind,
    /// The position, as x and y in millimetres.
    pub at: [f64; 2],
    /// The topmost layer on which the rule is broken.
    pub layer: String,
    /// The names of the one or two items that break the rule.
    pub items: Vec<String>,
    /// The actual gap or width.
    pub actual_mm: f64,
    /// The gap or width that the rule demands.
    pub needed_mm: f64,
    /// How many more decimals are displayed than for a board.
    #[serde(skip)]
    pub(crate) extra_decimals: usize,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { kind, layer, .. } = self;
        let ([x, y], items) = (self.at, self.items.join(" and "));
        let (decimals, gap_decimals) = (
            POSITION_DECIMALS + self.extra_decimals,
            (GAP_DECIMALS + self.extra_decimals).min(MAX_DECIMALS),
        );
        write!(
            f,
            "{kind} at {x:.decimals$},{y:.decimals$} on {layer}: {items}"
        )?;
        if self.actual_mm > 0.0 && self.needed_mm > 0.0 {
            write!(
                f,
                " ({:.gap_decimals$} mm, needs {})",
                self.actual_mm, self.needed_mm
            )?;
        }
        Ok(())
    }
}
