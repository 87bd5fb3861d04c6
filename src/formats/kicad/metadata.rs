//! What the reader records about a board's text for the writer.

use std::ops::Range;

#[derive(Debug, Default)]
pub(in crate::formats) struct Metadata {
    pub(super) version: u32,
    /// How the file refers to each layer and each net, including any quotes.
    pub(super) layer_words: Vec<String>,
    pub(super) net_words: Vec<String>,
    /// The span of each track, arc and via. The item's `mark` is the start of its span.
    pub(super) wiring: Vec<Range<usize>>,
    /// The spans of the zones' stored fills.
    pub(super) fills: Vec<Range<usize>>,
    /// The offset of the file's last bracket.
    pub(super) end: usize,
}
