//! What the reader records about a DEF's text for the writer.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::design::NetId;

/// The first version of DEF that has rectangles in a net's wiring.
pub const RECT_VERSION: f64 = 5.8;

#[derive(Debug, Default)]
pub struct Metadata {
    pub units_per_micron: i64,
    /// Where the number of the version is, if that is below [`RECT_VERSION`].
    pub old_version: Option<Range<usize>>,
    /// For each net that `NETS` lists.
    pub nets: FxHashMap<NetId, NetMetadata>,
    /// The wiring statements that may be replaced. The mark of an item is where its statement starts.
    pub routes: Vec<Range<usize>>,
}

#[derive(Debug)]
pub struct NetMetadata {
    /// Where the last word before its `;` ends.
    pub end: usize,
    /// Whether it has a non-default rule, from which new wires must be excepted.
    pub has_rule: bool,
}
