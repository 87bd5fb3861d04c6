//! Specctra designs (DSN) and sessions (SES).

mod design;
mod figure;
mod keepouts;
mod library;
mod names;
mod network;
mod outline;
mod parts;
mod pins;
mod planes;
mod repeats;
mod rules;
mod session;
mod via_name;
mod wiring;
mod write;

pub(super) use design::read_design;
pub(super) use session::read_session;
pub(super) use write::write_session;

use rustc_hash::FxHashSet;

use crate::design::{Design, Origin};
use network::Nets;

/// In nanometres. Coarser steps would miss small pads, so a session has decimals there.
const COARSEST_STEP: f64 = 10_000.0;

/// What a session must know of its design.
#[derive(Debug, Default)]
pub(super) struct Notes {
    quote: char,
    /// The unit and the steps in it, as the design writes them, such as `um 10`.
    resolution: String,
    /// Nanometres in one step.
    step: f64,
    /// Nanometres in a number of the design's library.
    unit: f64,
    nets: Nets,
    /// The marks of `fix` wiring. CAD tools keep it on import, so writing it would double it.
    fixed: FxHashSet<usize>,
    /// EasyEDA wants its one component back, and old wiring marked `protect`.
    is_easyeda: bool,
}

impl Notes {
    fn is_fixed(&self, origin: Origin) -> bool {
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
