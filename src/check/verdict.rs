//! The result of a check, in millimetres and names.

use std::fmt;

use serde::Serialize;

use super::decimals::MAX_DECIMALS;
use super::failure::Failure;
use crate::design::{NetId, ViolationKind};

/// How many decimals of a millimetre a board's findings show for positions and for gaps.
const POSITION_DECIMALS: usize = 3;
const GAP_DECIMALS: usize = 4;

/// How a warning begins if only the CAD tool can confirm its fault.
pub(super) const DOUBT: &str = "look at this in the CAD tool";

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
    /// The differential pairs that carry a signal.
    pub pairs: Vec<Pair>,
    /// The nets of each rule for length or skew.
    pub length_groups: Vec<LengthGroup>,
    /// The nets of a chip that are over an antenna ratio, once for each such layer. They are no
    /// `violations`, since a diode mends them and their wires can stay.
    pub antenna: Vec<Antenna>,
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

    /// Whether it is [clean](Self::is_clean), the old wiring is too, no net needs a diode, and every rule
    /// was obeyed.
    pub fn is_strictly_clean(&self) -> bool {
        self.is_clean()
            && self.antenna.is_empty()
            && self.old_violations.is_empty()
            && self.rules_not_obeyed.is_empty()
    }

    /// The warnings about faults that only the CAD tool can confirm.
    pub(crate) fn doubts(&self) -> impl Iterator<Item = &String> {
        self.warnings.iter().filter(|text| text.starts_with(DOUBT))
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
    /// The part of that length that is narrower than the net's class, and than its pair.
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

/// A net of a chip that has too much metal on one layer for the gates that it leads to.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Antenna {
    /// The net's name.
    pub net: String,
    /// The name of the layer of metal or of cuts.
    pub layer: String,
    /// The name of the pin whose gate fares worst.
    pub pin: String,
    /// The ratio of the metal to that gate's area.
    pub ratio: f64,
    /// The largest ratio that the process allows there.
    pub limit: f64,
}

impl fmt::Display for Antenna {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            net,
            layer,
            pin,
            ratio,
            limit,
        } = self;
        write!(
            f,
            "net {net} needs a diode at {pin}: its antenna ratio on {layer} is {ratio:.1}, and the limit is {limit:.1}"
        )
    }
}

/// The wiring of a differential pair.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// The names of its positive and its negative net.
    pub nets: [String; 2],
    /// The mean length of the two nets' wires.
    pub length_mm: f64,
    /// The share of those wires that has the other net beside it, at about the pair's gap or less.
    pub coupled: f64,
    /// The difference between the two paths from one end part to the other.
    pub skew_mm: f64,
    /// The number of each net's vias.
    pub vias: [usize; 2],
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ([p, n], percent) = (&self.nets, 100.0 * self.coupled);
        write!(
            f,
            "pair {p} and {n}: {:.1} mm, {percent:.0}% coupled, skew {:.3} mm",
            self.length_mm, self.skew_mm
        )
    }
}

/// The nets that one rule ties to a length or to each other, measured as that rule does.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LengthGroup {
    /// The rule's name.
    pub name: String,
    /// The names of the nets.
    pub nets: Vec<String>,
    /// The length of the shortest.
    pub shortest_mm: f64,
    /// The length of the longest.
    pub longest_mm: f64,
    /// Whether all are connected and keep the rule.
    pub met: bool,
}

impl fmt::Display for LengthGroup {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let state = if self.met { "met" } else { "not met" };
        write!(
            f,
            "length group {}: {:.3} to {:.3} mm, {state}",
            self.name, self.shortest_mm, self.longest_mm
        )
    }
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
    /// For a rule of length, skew or coupling: by how much it is missed, and why if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// For a rule of length, skew or coupling: the nets among its items. On a chip: those at fault.
    #[serde(skip)]
    pub(crate) nets: Vec<NetId>,
    /// Whether more track would mend it.
    #[serde(skip)]
    pub(crate) lacks_length: bool,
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
        if let Some(detail) = &self.detail {
            write!(f, " ({detail})")?;
        } else if self.actual_mm > 0.0 && self.needed_mm > 0.0 {
            write!(
                f,
                " ({:.gap_decimals$} mm, needs {})",
                self.actual_mm, self.needed_mm
            )?;
        }
        Ok(())
    }
}
