//! The words of LEF and DEF, and a cursor over them.

use std::borrow::Cow;
use std::ops::Range;

use crate::design::parse_number;
use crate::formats::error::ParseError;
use crate::geometry::{MICRON, MM, Nm};

/// LEF gives lengths in micrometres.
pub(super) const LEF_UNIT: f64 = MICRON as f64;
/// The largest coordinate. It spans several reticles, and its square fits an `i64`.
pub(super) const MAX_LENGTH: Nm = 100 * MM;
/// A length within this many nanometres of a whole one does not count as rounded.
const FLOAT_ERROR: f64 = 0.01;
/// A name is copied for each pin and obstruction of its cell. Names from a flattened hierarchy have
/// a few hundred bytes.
const MAX_NAME_BYTES: usize = 2_000;
/// At the start of a line, these always begin a statement.
const OPENERS: [&str; 20] = [
    "BLOCKAGES",
    "COMPONENTS",
    "DIEAREA",
    "DIRECTION",
    "END",
    "MACRO",
    "MANUFACTURINGGRID",
    "MINWIDTH",
    "NETS",
    "OBS",
    "ORIGIN",
    "PIN",
    "PINS",
    "PITCH",
    "PORT",
    "SIZE",
    "SPACINGTABLE",
    "SPECIALNETS",
    "TRACKS",
    "UNITS",
];
/// Unicode counts this as a space, but in real files it is part of a wrongly converted letter.
const NEXT_LINE: char = '\u{85}';

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl<'a> Token<'a> {
    pub fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    /// The word in upper case, for matching against keywords.
    pub fn key(self) -> Cow<'a, str> {
        match self.text.bytes().any(|byte| byte.is_ascii_lowercase()) {
            true => self.text.to_ascii_uppercase().into(),
            false => self.text.into(),
        }
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn error(self, message: impl Into<String>) -> ParseError {
        ParseError::at(self.span(), message)
    }

    pub fn over_limit(self, limit: usize, what: &str) -> ParseError {
        self.error(format!("over the limit of {limit} {what}"))
    }

    pub fn unexpected(self, wanted: &str) -> ParseError {
        self.error(format!("expected {wanted}, found `{}`", self.text))
    }

    pub fn number(self) -> Result<f64, ParseError> {
        parse_number(self.text, self.text).map_err(|message| self.error(message))
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() && c != NEXT_LINE
}

/// The offset of the first letter from `from` on that `is_end` accepts, or else the text's length.
#[inline]
fn find_from(content: &str, from: usize, is_end: impl Fn(char) -> bool) -> usize {
    // Nearly all of a file is ASCII, which needs no decoding.
    let bytes = content.as_bytes();
    let mut at = from;
    while at < bytes.len() && bytes[at].is_ascii() {
        if is_end(bytes[at].into()) {
            return at;
        }
        at += 1;
    }
    content[at..]
        .find(is_end)
        .map_or(content.len(), |offset| at + offset)
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    content: &'a str,
    ahead: Option<Token<'a>>,
    /// The word that was taken last.
    pub last: Token<'a>,
    /// The nanometres in one unit of length.
    pub unit: f64,
    /// Whether a length has had to be rounded to whole nanometres.
    pub has_rounded: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(content: &'a str, unit: f64) -> Self {
        let mut tokens = Self {
            content,
            ahead: None,
            last: Token::default(),
            unit,
            has_rounded: false,
        };
        tokens.ahead = tokens.scan(0);
        tokens
    }

    fn scan(&self, from: usize) -> Option<Token<'a>> {
        let (content, mut start) = (self.content, from);
        let end = loop {
            start = find_from(content, start, |c| !is_space(c));
            match content.as_bytes().get(start)? {
                b'#' => start = find_from(content, start, |c| c == '\n' || c == '\r'),
                b';' | b'(' | b')' => break start + 1,
                b'"' => {
                    break content
                        .len()
                        .min(find_from(content, start + 1, |c| c == '"') + 1);
                }
                _ => break find_from(content, start, |c| is_space(c) || c == ';'),
            }
        };
        let mut text = &content[start..end];
        // A final `)` belongs to a name only if the name also has a `(`.
        if text.len() > 1 && text.ends_with(')') && !text.contains('(') {
            text = text.trim_end_matches(')');
        }

        Some(Token { text, start })
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        self.ahead
    }

    pub fn next(&mut self) -> Result<Token<'a>, ParseError> {
        let cut_off = || self.last.error("the file is cut off after this word");
        self.last = self.ahead.ok_or_else(cut_off)?;
        self.ahead = self.scan(self.last.span().end);
        Ok(self.last)
    }

    pub fn sees(&self, keyword: &str) -> bool {
        self.ahead.is_some_and(|token| token.is(keyword))
    }

    /// Whether the next word is a number. One with a decimal comma counts, so that the error can
    /// name that cause.
    pub fn sees_number(&self) -> bool {
        let is_number = |part: &str| part.parse::<f64>().is_ok();
        self.ahead
            .is_some_and(|token| token.text.splitn(2, ',').all(is_number))
    }

    /// Takes the next word if it is `keyword`.
    pub fn eat(&mut self, keyword: &str) -> bool {
        self.sees(keyword) && self.next().is_ok()
    }

    /// Returns `error`, unless it is at the file's last word. Then it reports the file as cut off.
    pub fn explain_if_cut_off(&mut self, error: ParseError) -> ParseError {
        self.next().err().unwrap_or(error)
    }

    pub fn read<T>(
        &mut self,
        read: impl FnOnce(Token<'a>) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        read(self.next()?)
    }

    pub fn expect(&mut self, keyword: &str) -> Result<(), ParseError> {
        self.read(|token| match token.is(keyword) {
            true => Ok(()),
            false => Err(token.unexpected(&format!("`{keyword}`"))),
        })
    }

    pub fn name(&mut self) -> Result<Token<'a>, ParseError> {
        self.read(|token| match token.text {
            ";" | "(" | ")" | "+" => Err(token.unexpected("a name")),
            text if text.len() > MAX_NAME_BYTES => {
                Err(token.over_limit(MAX_NAME_BYTES, "bytes in a name"))
            }
            _ => Ok(token),
        })
    }

    pub fn number(&mut self) -> Result<f64, ParseError> {
        self.read(Token::number)
    }

    /// Reads a whole number from 0 to `most`.
    pub fn count(&mut self, most: usize) -> Result<usize, ParseError> {
        match self.number()? {
            count if count < 0.0 || count.fract() != 0.0 => Err(self.last.unexpected("a count")),
            count if count > most as f64 => {
                let count = self.last;
                Err(count.error(format!("`{}` is over the limit of {most}", count.text)))
            }
            count => Ok(count as usize),
        }
    }

    pub fn length(&mut self) -> Result<Nm, ParseError> {
        let length = self.number()? * self.unit;
        if length.abs() > MAX_LENGTH as f64 {
            let (text, limit) = (self.last.text, MAX_LENGTH / MM);
            return Err(self
                .last
                .error(format!("`{text}` is beyond the limit of {limit} mm")));
        }
        self.has_rounded |= (length - length.round()).abs() > FLOAT_ERROR;
        Ok(length.round() as Nm)
    }

    /// Reads a length that is not negative.
    pub fn size(&mut self) -> Result<Nm, ParseError> {
        match self.length()? {
            ..0 => Err(self.last.error(format!("`{}` is negative", self.last.text))),
            size => Ok(size),
        }
    }

    /// Reads an area, and returns it in square nanometres.
    pub fn area(&mut self) -> Result<i64, ParseError> {
        let area = self.number()? * self.unit * self.unit;
        Ok(area.clamp(0.0, MAX_LENGTH.pow(2) as f64).round() as i64)
    }

    /// Skips the rest of a statement, with its `;`.
    pub fn finish(&mut self) -> Result<(), ParseError> {
        self.finish_before(&[])
    }

    /// Like [`finish`](Self::finish), but reports a missing `;` on meeting one of the `foreign`
    /// keywords.
    pub fn finish_before(&mut self, foreign: &[&str]) -> Result<(), ParseError> {
        loop {
            let (before, word) = (self.last, self.next()?);
            if word.is(";") {
                return Ok(());
            }
            let is_among = |keywords: &[&str]| keywords.iter().any(|keyword| word.is(keyword));
            let begins_line = || self.content[before.span().end..word.start].contains(['\n', '\r']);
            if is_among(foreign) || is_among(&OPENERS) && begins_line() {
                return Err(before.error("this statement lacks its `;`"));
            }
        }
    }

    /// Whether the next word ends an option of a DEF statement.
    pub fn is_at_option_end(&self) -> bool {
        self.sees("+") || self.sees(";")
    }

    /// Skips to the next `+` of a DEF statement and returns the word after it. Returns `None` at
    /// the `;`.
    pub fn option(&mut self) -> Result<Option<Token<'a>>, ParseError> {
        loop {
            match self.next()?.text {
                ";" => return Ok(None),
                "+" => return self.name().map(Some),
                "-" => return Err(self.last.error("the statement before this lacks its `;`")),
                _ => {}
            }
        }
    }

    /// Skips past `END name`.
    pub fn skip_block(&mut self, name: &str) -> Result<(), ParseError> {
        while !(self.next()?.is("END") && self.eat(name)) {}
        Ok(())
    }
}
