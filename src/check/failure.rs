//! An open connection, and why it is open.

use std::fmt;

use serde::Serialize;

use super::air_wires::Gap;
use super::decimals::{CHIP_EXTRA_DECIMALS, MAX_DECIMALS};
use crate::design::Design;
use crate::geometry::{Nm, Point};

/// Of a millimetre: enough to find a place on a board.
const MIN_DECIMALS: usize = 2;

/// An open connection.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The net's name.
    pub net: String,
    /// A pad on one side of the gap.
    pub from: String,
    /// The nearest pad on the other side.
    pub to: String,
    /// Where those two pads are.
    pub ends: [[f64; 2]; 2],
    /// The kind of reason.
    pub cause: Cause,
    /// Where the trouble is.
    pub at: [f64; 2],
    /// Why it is open.
    pub reason: String,
    /// What is in the way, if that is known.
    pub blockers: Vec<String>,
    /// The widest gap in what shuts it in, if that has been measured.
    pub gap: Option<Passage>,
    /// An option with which the connection has been made, in a trial.
    pub suggestion: Option<String>,
    #[serde(skip)]
    pub(crate) open: Gap,
    /// The decimals with which its text gives a place.
    #[serde(skip)]
    decimals: usize,
}

/// The kind of reason for which a connection is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// No wire can leave one of its pads.
    NoExit,
    /// Pads, keepouts or other fixed things part its pads.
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
    /// It was only checked, and not routed.
    Unrouted,
}

impl Cause {
    /// Whether the router has found a reason, and so a place.
    pub(crate) fn is_explained(self) -> bool {
        !matches!(self, Self::Unrouted | Self::Stopped)
    }
}

/// A gap that is too narrow for a wire and its clearances.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Passage {
    /// The things on either side.
    pub between: [String; 2],
    /// Its layer.
    pub layer: String,
    /// Where it is narrowest, from one side to the other.
    pub ends: [[f64; 2]; 2],
    /// Its width.
    pub actual_mm: f64,
    /// The width that the narrowest allowed wire needs.
    pub needed_mm: f64,
    /// The width of that wire.
    #[serde(skip)]
    pub(crate) wire: Nm,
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

    pub(super) fn of(self, design: &Design, open: Gap) -> Failure {
        let [from, to] = open.pads.map(|pad| &design.pads[pad]);
        Failure {
            net: design.nets[open.net].name.clone(),
            from: from.name.clone(),
            to: to.name.clone(),
            ends: [from.at, to.at].map(|end| design.reported_position(end)),
            cause: self.cause,
            at: design.reported_position(self.at),
            reason: self.reason,
            blockers: self.blockers,
            gap: self.gap,
            suggestion: None,
            open,
            decimals: MIN_DECIMALS + design.process.as_ref().map_or(0, |_| CHIP_EXTRA_DECIMALS),
        }
    }
}

impl fmt::Display for Passage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // As few decimals as tell the two apart, and give two digits of what is needed.
        let shown =
            |decimals: usize| [self.needed_mm, self.actual_mm].map(|mm| format!("{mm:.decimals$}"));
        let is_fair = |&decimals: &usize| {
            let [needed, actual] = shown(decimals);
            needed != actual && self.needed_mm * 10f64.powi(decimals as i32) >= 10.0
        };
        let decimals = (MIN_DECIMALS..MAX_DECIMALS).find(is_fair);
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
        self.suggestion
            .iter()
            .try_for_each(|suggestion| write!(f, "; {suggestion}"))
    }
}
