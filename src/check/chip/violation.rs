//! A broken rule of a chip's process.

use crate::design::{MetalRect, ViolationKind};
use crate::geometry::{Nm, Rect};

/// A rule that a rectangle of metal breaks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    pub kind: ViolationKind,
    /// The gap, the overlap or the metal at fault.
    pub place: Rect,
    /// The second rectangle, for a rule between two.
    pub other: Option<MetalRect>,
    pub actual: f64,
    pub needed: Nm,
}

impl Violation {
    /// A rule that some metal breaks by itself, and that sets no distance.
    pub fn at(kind: ViolationKind, place: Rect) -> Self {
        Self {
            kind,
            place,
            other: None,
            actual: 0.0,
            needed: 0,
        }
    }
}
