//! The failures that are spelt out below a picture.

use crate::check::{Failure, Verdict};

/// Failures that are spelt out below the picture, and the most letters of one line of that.
pub(super) const NOTED_FAILURES: usize = 8;
const NOTE_LETTERS: usize = 150;

/// The failures that the router has found a reason for.
pub(super) fn explained(verdict: &Verdict) -> impl Iterator<Item = &Failure> {
    verdict
        .failures
        .iter()
        .filter(|failure| failure.cause.is_explained())
}

/// The first few of them, numbered, as lines of text.
pub(super) fn notes(verdict: &Verdict) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (number, failure) in (1..=NOTED_FAILURES).zip(explained(verdict)) {
        lines.push(format!("{number}."));
        for word in failure.to_string().split(' ') {
            match lines.last_mut() {
                Some(line) if line.chars().count() + word.chars().count() < NOTE_LETTERS => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
    }
    let more = explained(verdict).count().saturating_sub(NOTED_FAILURES);
    lines.extend((more > 0).then(|| format!("and {more} more")));
    lines
}
