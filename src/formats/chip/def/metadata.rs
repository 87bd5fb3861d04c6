//! What the reader records about a DEF's text for the writer.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::design::NetId;

/// The first version of DEF that has rectangles in a net's wiring.
pub const RECT_VERSION: f64 = 5.8;

#[derive(Debug, Default)]
pub struct Metadata {
    pub units_per_micron: i64,
    /// The span of the version number, if it is below [`RECT_VERSION`] and may have to be raised.
    pub old_version: Option<Range<usize>>,
    /// For each net that `NETS` lists.
    pub nets: FxHashMap<NetId, NetMetadata>,
    /// The spans of the wiring statements that may be replaced. A wire's or via's `mark` is the
    /// start of its span.
    pub routes: Vec<Range<usize>>,
    /// How many nets have two or more pins.
    pub listed_nets: usize,
}

#[derive(Debug)]
pub struct NetMetadata {
    /// The end of the net's last word before the `;`. New wiring is inserted here.
    pub end: usize,
}
