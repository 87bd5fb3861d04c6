//! Errors that name file, line and cause.

use std::fmt;
use std::ops::Range;

use super::lines::lines;

/// Why a file could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ReadError {
    /// The file's name.
    pub file: String,
    /// The cause.
    pub message: String,
    /// The line at fault, unless the fault lies with the whole file.
    pub excerpt: Option<Excerpt>,
}

/// A line of a file, with one part of it marked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The line's number, from 1.
    pub line: usize,
    /// The line, or the part of a very long line that is round the mark.
    pub text: String,
    /// The marked bytes of `text`.
    pub mark: Range<usize>,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { file, message, .. } = self;
        match &self.excerpt {
            Some(Excerpt { line, text, .. }) => write!(f, "{file}:{line}: {message}\n  {text}"),
            None => write!(f, "{file}: {message}"),
        }
    }
}

/// An error at a span of bytes in a text. [`in_file`](Self::in_file) makes it a [`ReadError`].
#[derive(Debug)]
pub(super) struct ParseError {
    span: Option<Range<usize>>,
    message: String,
}

/// An excerpt shows this many characters on each side of the error's start.
const CONTEXT: usize = 100;
/// A message may quote a word of any length.
const MAX_MESSAGE_CHARS: usize = 4 * CONTEXT;

impl ParseError {
    pub fn at(span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            span: Some(span),
            message: message.into(),
        }
    }

    pub fn whole_file(message: impl Into<String>) -> Self {
        Self {
            span: None,
            message: message.into(),
        }
    }

    pub fn in_file(self, file: &str, content: &str) -> ReadError {
        let mut message: String = self.message.chars().take(MAX_MESSAGE_CHARS).collect();
        message.retain(|c| !c.is_control());
        ReadError {
            file: file.to_owned(),
            message,
            excerpt: self.span.and_then(|span| excerpt(content, span)),
        }
    }
}

fn excerpt(content: &str, span: Range<usize>) -> Option<Excerpt> {
    let begun = lines(content).take_while(|line| line.start <= span.start);
    let (index, line) = begun.enumerate().last()?;
    let column = (span.start - line.start).min(line.text.len());
    let (before, after) = line.text.split_at_checked(column)?;
    let from = before.char_indices().nth_back(CONTEXT).map_or(0, |c| c.0);
    let length = after
        .char_indices()
        .nth(CONTEXT)
        .map_or(after.len(), |c| c.0);
    Some(Excerpt {
        line: index + 1,
        text: line.text[from..column + length].replace(|c: char| c.is_ascii_control(), " "),
        mark: column - from..column - from + span.len().min(length),
    })
}
