//! What a page shows beside the design and its verdict.

use serde_json::Value;

use crate::check::Verdict;
use crate::design::{Design, LayerSet, NetId, Wiring};

pub(crate) struct Extras<'a> {
    /// The layers that are switched on at first.
    pub layers: LayerSet,
    pub shows_graph: bool,
    pub run: Option<&'a RunNotes<'a>>,
}

/// What is known of the run that has routed the design.
pub(crate) struct RunNotes<'a> {
    /// The options in force, as the JSON report has them.
    pub options: Value,
    /// The same for a run without options.
    pub defaults: Value,
    /// The nets that the options name as supplies.
    pub supplies: Vec<NetId>,
    /// `None` unless the run could replace wiring.
    pub before: Option<Before<'a>>,
}

/// The design as the run found it.
pub(crate) struct Before<'a> {
    pub design: &'a Design,
    pub verdict: Verdict,
    /// Its wiring that the result lacks.
    pub removed: Wiring,
    /// The result's wiring that it lacks.
    pub added: Wiring,
}
