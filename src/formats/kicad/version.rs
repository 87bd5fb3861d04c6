//! The format versions at which something changed that netloom depends on.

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
