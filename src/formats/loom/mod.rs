//! The native format: one statement a line. `docs/loom-format.md` has the grammar.

mod footprint;
mod nets;
mod read;
mod rules;
mod statement;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// The newest version of the format that this release reads.
const VERSION: u32 = 1;

/// What the writer needs to know of the input.
#[derive(Debug)]
pub(super) struct Notes {
    /// Nanometres in a bare number.
    unit: f64,
}
