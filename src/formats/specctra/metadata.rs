//! What the reader of a design records for reading and writing its sessions.

use rustc_hash::FxHashSet;

use super::network::Nets;
use crate::design::{Design, Origin};

/// The largest step, in nanometres, to which routes are rounded. Coarser steps would miss small
/// pads, so with those a session is written with decimals.
pub(super) const COARSEST_STEP: f64 = 10_000.0;

/// What is needed from a design to read or write its session.
#[derive(Debug, Default)]
pub(in crate::formats) struct Metadata {
    pub(super) quote: char,
    /// The unit and the steps per unit, as the design gives them, such as `um 10`.
    pub(super) resolution: String,
    /// Nanometres in one step.
    pub(super) step: f64,
    /// Nanometres per unit of the design's `library` section.
    pub(super) unit: f64,
    pub(super) nets: Nets,
    /// The file offsets of `fix` wiring. A session omits it: CAD tools keep it on import, and would
    /// have it twice.
    pub(super) fixed: FxHashSet<usize>,
    /// EasyEDA needs a session to repeat its single component, and to mark old wiring `protect`.
    pub(super) is_easyeda: bool,
}

impl Metadata {
    pub(super) fn is_fixed(&self, origin: Origin) -> bool {
        matches!(origin, Origin::Input { mark, .. } if self.fixed.contains(&mark))
    }

    pub fn listed_nets(&self) -> usize {
        self.nets.listed
    }

    /// Metadata for reading a session whose design is not a DSN, such as a KiCad board.
    pub fn of_foreign(design: &Design) -> Self {
        Self {
            quote: '"',
            nets: Nets::of(design),
            ..Self::default()
        }
    }
}
