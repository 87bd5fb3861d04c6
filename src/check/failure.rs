//! An open connection, and why it is open.

use std::fmt;

use serde::Serialize;

use super::advice::Advice;
use super::air_wires::Gap;
use super::decimals::{CHIP_EXTRA_DECIMALS, MAX_DECIMALS};
use crate::design::{Design, PadId};
use crate::geometry::{MM, Nm, Point};

/// Two decimals of a millimetre are enough to find a position on a board.
const MIN_DECIMALS: usize = 2;

/// An open connection.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The net's name.
    pub net: String,
    /// A pad on one side of the gap, or the place of wiring that reaches none.
    pub from: String,
    /// The nearest pad on the other side.
    pub to: String,
    /// The positions of those two pads, as x and y in millimetres.
    pub ends: [[f64; 2]; 2],
    /// The category of the reason.
    pub cause: Cause,
    /// Where the connection is blocked, as x and y in millimetres. If there is a `gap`, this is its
    /// middle, or a trapped pad right beside it.
    pub at: [f64; 2],
    /// Why the connection is open, in words.
    pub reason: String,
    /// The names of the items in the way, if they are known.
    pub blockers: Vec<String>,
    /// The widest gap between the items that enclose a pad, if the router has measured it.
    pub gap: Option<Passage>,
    /// An option with which a trial run made this connection: the text of `advice`, if that was tried.
    pub suggestion: Option<String>,
    /// What to try. Every failure of [`route`](crate::route()) has it.
    pub advice: Option<Advice>,
    #[serde(skip)]
    pub(crate) open: Gap,
    /// How many decimals the displayed position has.
    #[serde(skip)]
    decimals: usize,
}

impl Failure {
    pub(crate) fn advise(&mut self, advice: Advice) {
        self.suggestion = advice.is_tried.then(|| advice.text.clone());
        self.advice = Some(advice);
    }

    /// Where it is blocked, in the coordinates of `design`.
    pub(crate) fn place(&self, design: &Design) -> Point {
        let [x, y] = self.at.map(|mm| mm * MM as f64);
        design.as_in_file(Point::rounded(x, y))
    }

    /// Of its two pads, the one nearer to where it is blocked.
    pub(crate) fn nearer_pad(&self, design: &Design) -> Option<PadId> {
        let distance = |&pad: &PadId| design.pads[pad].at.distance(self.place(design)) as Nm;
        self.open.pads()?.into_iter().min_by_key(distance)
    }
}

/// Why a connection is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// No wire can leave one of its pads.
    NoExit,
    /// Pads, keepouts or other fixed items separate its pads.
    WalledOff,
    /// Other nets took the room.
    Crowded,
    /// A pad is on no layer that the net may use.
    Layer,
    /// A pad lies outside the board.
    OffBoard,
    /// The search found no path, and it is not known what is in the way.
    NoPath,
    /// The run was cut short.
    Stopped,
    /// The design was only checked, and not routed.
    Unrouted,
}

impl Cause {
    /// Whether the router has found a reason, and with it a position.
    pub(crate) fn is_explained(self) -> bool {
        !matches!(self, Self::Unrouted | Self::Stopped)
    }
}

/// A gap that is too narrow for a wire and its clearances.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Passage {
    /// The names of the items on either side.
    pub between: [String; 2],
    /// The name of the gap's layer.
    pub layer: String,
    /// The ends of the shortest line across the gap, as x and y in millimetres.
    pub ends: [[f64; 2]; 2],
    /// The width of the gap.
    pub actual_mm: f64,
    /// The width that the narrowest allowed wire needs, with its clearances.
    pub needed_mm: f64,
    /// The width of that wire.
    #[serde(skip)]
    pub(crate) wire: Nm,
    /// Those of the two items that are pads.
    #[serde(skip)]
    pub(crate) pads: [Option<PadId>; 2],
}

impl Passage {
    /// Its position, as x and y in millimetres.
    pub(crate) fn middle(&self) -> [f64; 2] {
        let [a, b] = self.ends;
        [0, 1].map(|axis| ((a[axis] + b[axis]) / 2.0 * MM as f64).round() / MM as f64)
    }

    /// By how much it is too narrow.
    pub(crate) fn shortfall(&self) -> Nm {
        ((self.needed_mm - self.actual_mm) * MM as f64).round() as Nm
    }
}

/// The part of a [`Failure`] that only the router can know.
pub(crate) struct Explanation {
    pub cause: Cause,
    pub reason: String,
    pub at: Point,
    pub blockers: Vec<String>,
    pub gap: Option<Passage>,
}

impl Explanation {
    pub fn new(cause: Cause, reason: String, at: Point) -> Self {
        Self {
            cause,
            reason,
            at,
            blockers: Vec::new(),
            gap: None,
        }
    }

    pub(super) fn into_failure(self, design: &Design, open: Gap) -> Failure {
        let [from, to] = open.ends;
        Failure {
            net: design.nets[open.net].name.clone(),
            from: from.name(design),
            to: to.name(design),
            ends: open
                .ends
                .map(|end| design.reported_position(end.at(design))),
            cause: self.cause,
            at: design.reported_position(self.at),
            reason: self.reason,
            blockers: self.blockers,
            gap: self.gap,
            suggestion: None,
            advice: None,
            open,
            decimals: MIN_DECIMALS + design.process.as_ref().map_or(0, |_| CHIP_EXTRA_DECIMALS),
        }
    }
}

impl fmt::Display for Passage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Use the fewest decimals that tell the two widths apart and show two digits of the needed
        // width.
        let shown =
            |decimals: usize| [self.needed_mm, self.actual_mm].map(|mm| format!("{mm:.decimals$}"));
        let is_enough = |&decimals: &usize| {
            let [needed, actual] = shown(decimals);
            needed != actual && self.needed_mm * 10f64.powi(decimals as i32) >= 10.0
        };
        let decimals = (MIN_DECIMALS..MAX_DECIMALS).find(is_enough);
        let [needed, actual] = shown(decimals.unwrap_or(MAX_DECIMALS));
        let [a, b] = &self.between;
        write!(
            f,
            "needs {needed} mm between {a} and {b}; there is {actual} mm"
        )
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            net,
            from,
            to,
            at: [x, y],
            decimals,
            ..
        } = self;
        write!(f, "{net}: {from} to {to} is open: {}", self.reason)?;
        match &self.blockers[..] {
            _ if !self.cause.is_explained() => {}
            blockers if blockers.iter().all(|name| self.reason.contains(name)) => {
                write!(f, " (at {x:.decimals$},{y:.decimals$})")?
            }
            blockers => write!(
                f,
                " (at {x:.decimals$},{y:.decimals$}: {})",
                blockers.join(", ")
            )?,
        }
        (self.advice.iter()).try_for_each(|advice| write!(f, "; {advice}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_passage_shows_enough_decimals_to_tell_the_widths_apart() {
        let text = |needed_mm, actual_mm| {
            let passage = Passage {
                between: ["A", "B"].map(String::from),
                layer: String::new(),
                ends: Default::default(),
                actual_mm,
                needed_mm,
                wire: 0,
                pads: [None; 2],
            };
            passage.to_string()
        };
        assert_eq!(
            text(0.65, 0.4),
            "needs 0.65 mm between A and B; there is 0.40 mm"
        );
        assert_eq!(
            text(0.65, 0.6498),
            "needs 0.6500 mm between A and B; there is 0.6498 mm"
        );
        assert_eq!(
            text(0.0021, 0.001),
            "needs 0.0021 mm between A and B; there is 0.0010 mm"
        );
    }
}
