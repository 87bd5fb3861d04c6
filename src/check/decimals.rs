//! How many decimals of a millimetre the check's messages show.

/// Six decimals give nanometres, the finest unit.
pub(super) const MAX_DECIMALS: usize = 6;
/// Messages about a chip have this many more decimals than messages about a board.
pub(super) const CHIP_EXTRA_DECIMALS: usize = 3;
