//! What the reader of a design records for reading and writing its sessions.

use rustc_hash::FxHashSet;

use super::network::Nets;
use crate::design::{Design, Origin};

/// In nanometres. Coarser steps would miss small pads, so a session has decimals there.
pub(super) const COARSEST_STEP: f64 = 10_000.0;

/// What a session must know of its design.
#[derive(Debug, Default)]
pub(in crate::formats) struct Metadata {
    pub(super) quote: char,
    /// The unit and the steps in it, as the design writes them, such as `um 10`.
    pub(super) resolution: String,
    /// Nanometres in one step.
    pub(super) step: f64,
    /// Nanometres in a number of the design's library.
    pub(super) unit: f64,
    pub(super) nets: Nets,
    /// The marks of `fix` wiring. CAD tools keep it on import, so writing it would double it.
    pub(super) fixed: FxHashSet<usize>,
    /// EasyEDA wants its one component back, and old wiring marked `protect`.
    pub(super) is_easyeda: bool,
}

impl Metadata {
    pub(super) fn is_fixed(&self, origin: Origin) -> bool {
        matches!(origin, Origin::Input { mark, .. } if self.fixed.contains(&mark))
    }

    pub fn listed_nets(&self) -> usize {
        self.nets.listed
    }

    /// For reading a session of a design that came in another format.
    pub fn of_foreign(design: &Design) -> Self {
        Self {
            quote: '"',
            nets: Nets::of(design),
            ..Self::default()
        }
    }
}
