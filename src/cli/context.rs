//! The state that all commands share.

use std::time::Instant;

use indicatif::MultiProgress;

pub struct Context {
    /// When the program started. Time limits and reported times count from here.
    pub started: Instant,
    /// Keeps log lines from overwriting the progress bar.
    pub terminal: MultiProgress,
    pub is_quiet: bool,
}
