//! Says what to try for each open connection, as flags or settings that can be pasted.
//!
//! A *remedy* is a change of the options. Trials prove remedies while a budget of work lasts. What is
//! left gets a remedy that is marked as untried, or is told which part to move.

mod adviser;
mod gaps;
mod moves;
mod remedy;
mod trials;
mod wording;

pub(super) use adviser::{guess_the_rest, suggest};
pub(super) use gaps::settle_gaps;
