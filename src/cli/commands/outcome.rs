//! How a command ended, if it met no error.

use netloom::Verdict;

pub enum Outcome {
    Done,
    /// Connections are open, or rules are broken.
    Faulty,
}

impl From<&Verdict> for Outcome {
    fn from(verdict: &Verdict) -> Self {
        match verdict.is_clean() {
            true => Self::Done,
            false => Self::Faulty,
        }
    }
}
