//! Splits lines into words that know their position in the file.

use std::ops::Range;
use std::str::FromStr;

use nom::Parser;
use nom::bytes::complete::{take_till1, take_while};
use nom::sequence::preceded;

use crate::formats::error::ParseError;
use crate::formats::lines::{Line, lines};

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    start: usize,
}

impl Word<'_> {
    fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::at(self.span(), message)
    }

    /// An error that marks the text from this word to `last`.
    pub fn error_until(&self, last: Word, message: impl Into<String>) -> ParseError {
        ParseError::at(self.start..last.span().end, message)
    }

    /// An error that marks one character, given with its offset in the word.
    pub fn error_at_char(
        &self,
        (offset, character): (usize, char),
        message: impl Into<String>,
    ) -> ParseError {
        ParseError::at(
            self.start + offset..self.start + offset + character.len_utf8(),
            message,
        )
    }

    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    /// Parses the word as a number. `what` names it in the error message.
    pub fn number<T: FromStr>(&self, what: &str) -> Result<T, ParseError> {
        self.text.parse().map_err(|_| {
            let hint = match self.text.replacen(',', ".", 1).parse::<T>() {
                Ok(_) => "; write decimals with a point",
                Err(_) => "",
            };
            self.error(format!("expected {what}, found `{}`{hint}", self.text))
        })
    }
}

/// The words of each non-empty line, split at spaces and `separators`. A `#` at the start of a word
/// begins a comment.
pub(super) fn rows<'a>(
    content: &'a str,
    separators: &'a [char],
) -> impl Iterator<Item = Vec<Word<'a>>> {
    let is_gap = |c: char| c.is_whitespace() || separators.contains(&c);
    let words = move |line: Line<'a>| {
        let (mut rest, mut words) = (line.text, Vec::new());
        while let Ok((after, text)) =
            preceded(take_while(is_gap), take_till1::<_, _, ()>(is_gap)).parse(rest)
            && !text.starts_with('#')
        {
            words.push(Word {
                text,
                start: line.start + line.text.len() - after.len() - text.len(),
            });
            rest = after;
        }
        words
    };
    lines(content).map(words).filter(|words| !words.is_empty())
}

/// Each non-blank line, trimmed, as a single word.
pub(super) fn whole_lines(content: &str) -> impl Iterator<Item = Word<'_>> {
    let words = lines(content).map(|line| Word {
        text: line.text.trim(),
        start: line.start + line.text.len() - line.text.trim_start().len(),
    });
    words.filter(|word| !word.text.is_empty())
}
