//! What the reader records about a board's text for the writer.

use std::ops::Range;

#[derive(Debug, Default)]
pub(in crate::formats) struct Metadata {
    pub(super) version: u32,
    /// How a track names each layer and each net, quotes and all.
    pub(super) layer_words: Vec<String>,
    pub(super) net_words: Vec<String>,
    /// Each track, arc and via. Its mark is where it starts.
    pub(super) wiring: Vec<Range<usize>>,
    /// The stored fills of zones.
    pub(super) fills: Vec<Range<usize>>,
    /// The place of the last bracket.
    pub(super) end: usize,
}
