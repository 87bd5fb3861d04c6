//! KiCad boards (`.kicad_pcb`), with the rules of their `.kicad_pro` and `.kicad_dru`.

mod board;
mod budget;
mod drawing;
mod figure;
mod footprint;
mod layers;
mod lettering;
mod mask;
mod nets;
mod outline;
mod pad;
mod pad_shape;
mod rules;
mod syntax;
mod tracks;
mod variables;
mod write;
mod zone;

use std::ops::Range;

use super::text::after_comments;
pub(super) use board::read;
pub(super) use rules::RuleFiles;
pub(super) use write::write;

/// The format versions at which something changed that matters here.
mod version {
    /// Before it, layers are numbered from the bottom up.
    pub const TOP_FIRST: u32 = 4;
    /// Before it, rules are in the board, and new items need no identifier.
    pub const PROJECT_RULES: u32 = 2020_0629;
    /// KiCad 7, which counts spokes and takes unplated slots for edges.
    pub const SEVEN: u32 = 2021_1015;
    /// KiCad 8, which writes `uuid`, and each field on a line of its own.
    pub const EIGHT: u32 = 2023_1231;
    /// KiCad 9, in which all classes of a net are merged.
    pub const NINE: u32 = 2024_0109;
    /// Nets have no numbers.
    pub const NAMED_NETS: u32 = 2025_1028;
    /// KiCad 10.0.
    pub const NEWEST_KNOWN: u32 = 2026_0206;
}

/// What the writer must know of the file.
#[derive(Debug, Default)]
pub(super) struct Notes {
    version: u32,
    /// How a track names each layer and each net, quotes and all.
    layer_words: Vec<String>,
    net_words: Vec<String>,
    /// Each track, arc and via. Its mark is where it starts.
    wiring: Vec<Range<usize>>,
    /// The stored fills of zones.
    fills: Vec<Range<usize>>,
    /// The place of the last bracket.
    end: usize,
}

/// Whether `content` begins as a board does.
pub(super) fn is_board(content: &str) -> bool {
    const KEYWORD: &str = "kicad_pcb";
    let inside = after_comments(content).strip_prefix('(');
    let head = inside.and_then(|inside| inside.trim_start().get(..KEYWORD.len()));
    head.is_some_and(|head| head.eq_ignore_ascii_case(KEYWORD))
}
