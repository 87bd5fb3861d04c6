//! Splits each line into a keyword and words, which the readers take from left to right.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till1};
use nom::character::complete::char;
use nom::combinator::{opt, value};
use nom::multi::fold_many0;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::design::{Design, LayerId, LayerSet, Length};
use crate::formats::error::ParseError;
use crate::formats::limits::{Tally, check_name, over};
use crate::formats::lines::lines;
use crate::geometry::{MM, Nm, Point};

#[derive(Clone, Debug)]
pub(super) struct Word {
    /// Without its quotes.
    pub text: String,
    pub span: Range<usize>,
    /// A quoted word is never a keyword.
    pub is_quoted: bool,
}

impl Word {
    pub fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::at(self.span.clone(), message)
    }

    pub fn is(&self, keyword: &str) -> bool {
        !self.is_quoted && self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn layer(&self, design: &Design) -> Result<LayerId, ParseError> {
        let layer = design.layer_named(&self.text);
        layer.ok_or_else(|| self.error(design.no_layer(&self.text)))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub keyword: Word,
    pub line_start: usize,
    /// Nanometres per unit, for a number that has no unit of its own.
    pub unit: f64,
    /// The words not yet taken, last first.
    rest: Vec<Word>,
    /// The last word taken, after the keyword.
    last: Option<Word>,
}

/// A statement takes about 500 bytes while the file is read.
const MAX_STATEMENTS: usize = 1_000_000;

pub(super) fn statements(content: &str) -> Result<Vec<Statement>, ParseError> {
    let mut statements = Vec::new();
    for line in lines(content) {
        let mut rest = words(line.text, line.start)?;
        rest.reverse();
        let Some(keyword) = rest.pop() else { continue };
        if statements.len() == MAX_STATEMENTS {
            return Err(keyword.error(over(MAX_STATEMENTS, "statements")));
        }
        rest.shrink_to_fit();
        statements.push(Statement {
            last: None,
            keyword,
            line_start: line.start,
            unit: MM as f64,
            rest,
        });
    }
    Ok(statements)
}

/// Text in double quotes, in which a doubled quote stands for one.
fn quoted(input: &str) -> IResult<&str, String> {
    let part = alt((is_not("\""), value("\"", tag("\"\""))));
    let text = fold_many0(part, String::new, |text, part| text + part);
    delimited(char('"'), text, char('"')).parse(input)
}

/// Unquoted text, up to a space. It also ends after `.` or `@`, where a quote may open: `U1."D +"`.
fn bare(input: &str) -> IResult<&str, String> {
    let plain = take_till1(|c: char| c.is_whitespace() || c == '.' || c == '@');
    let (rest, (text, separator)) = (opt(plain), opt(alt((tag("."), tag("@"))))).parse(input)?;
    Ok((rest, [text, separator].into_iter().flatten().collect()))
}

fn words(line: &str, line_start: usize) -> Result<Vec<Word>, ParseError> {
    let offset = |rest: &str| line_start + line.len() - rest.len();
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        let (start, is_quoted, mut text) = (offset(rest), rest.starts_with('"'), String::new());
        while rest.starts_with(|c: char| !c.is_whitespace()) {
            let part = if rest.starts_with('"') { quoted } else { bare };
            let unclosed =
                |_| ParseError::at(offset(rest)..offset(""), "this quote is never closed");
            let (after, part) = part(rest).map_err(unclosed)?;
            text += &part;
            rest = after;
        }
        check_name(&text).map_err(|why| ParseError::at(start..offset(rest), why))?;
        words.push(Word {
            text,
            span: start..offset(rest),
            is_quoted,
        });
        rest = rest.trim_start();
    }
    Ok(words)
}

impl Statement {
    pub fn peek(&self) -> Option<&Word> {
        self.rest.last()
    }

    pub fn next(&mut self) -> Option<Word> {
        self.last = Some(self.rest.pop()?);
        self.last.clone()
    }

    fn last(&self) -> &Word {
        self.last.as_ref().unwrap_or(&self.keyword)
    }

    /// An error that points at the last word taken.
    pub fn error(&self, message: impl Into<String>) -> ParseError {
        self.last().error(message)
    }

    pub fn word(&mut self, what: &str) -> Result<Word, ParseError> {
        let word = self.next();
        word.ok_or_else(|| self.error(format!("expected {what} after `{}`", self.last().text)))
    }

    /// Takes the next word if it is `keyword`.
    pub fn accept(&mut self, keyword: &str) -> bool {
        self.peek().is_some_and(|word| word.is(keyword)) && self.next().is_some()
    }

    /// Takes the next word, which must be one of `keywords`.
    pub fn one_of(&mut self, keywords: &[&'static str]) -> Result<&'static str, ParseError> {
        let what = format!("`{}`", keywords.join("` or `"));
        let word = self.word(&what)?;
        let found = keywords.iter().copied().find(|keyword| word.is(keyword));
        found.ok_or_else(|| word.error(format!("expected {what}, found `{}`", word.text)))
    }

    /// A length of zero or more.
    pub fn length(&mut self, what: &str) -> Result<Nm, ParseError> {
        let word = self.word(what)?;
        match Length::parse_signed(&word.text, self.unit) {
            Ok(length) if length < 0 => Err(word.error(format!("{what} cannot be negative"))),
            length => length.map_err(|message| word.error(message)),
        }
    }

    /// A length of more than zero.
    pub fn size(&mut self, what: &str) -> Result<Nm, ParseError> {
        match self.length(what)? {
            0 => Err(self.error(format!("{what} must be more than zero"))),
            size => Ok(size),
        }
    }

    pub fn point(&mut self) -> Result<Point, ParseError> {
        let word = self.word("a point X,Y")?;
        self.parse_point(&word.text)
    }

    /// Parses `text`, which is part of the last word taken, as a point.
    pub fn parse_point(&self, text: &str) -> Result<Point, ParseError> {
        let number = |text| Length::parse_signed(text, self.unit).map_err(|why| self.error(why));
        match text.split(',').collect::<Vec<_>>()[..] {
            [x, y] if !y.is_empty() => Ok(Point::new(number(x)?, number(y)?)),
            [_, _, _, ..] => Err(self.error(format!(
                "expected a point X,Y, found `{text}`; write decimals with a point"
            ))),
            _ => Err(self.error(format!(
                "expected a point X,Y with no space, found `{text}`"
            ))),
        }
    }

    /// Takes all points that follow, of which there must be at least `least`.
    pub fn points(&mut self, least: usize) -> Result<Vec<Point>, ParseError> {
        let mut points = Vec::new();
        while points.len() < least || self.peek().is_some_and(|word| word.text.contains(',')) {
            points.push(self.point()?);
        }
        Ok(points)
    }

    /// One or more layers, up to the end of the line.
    pub fn layers(&mut self, design: &Design) -> Result<LayerSet, ParseError> {
        let mut layers = LayerSet::only(self.word("a layer")?.layer(design)?);
        while let Some(word) = self.next() {
            layers = layers.or(LayerSet::only(word.layer(design)?));
        }
        Ok(layers)
    }

    /// Adds `made` to `tally`. If that exceeds a limit, the error points at this statement.
    pub fn count(&self, made: Tally, tally: &mut Tally) -> Result<(), ParseError> {
        tally.add(made).map_err(|why| self.keyword.error(why))
    }

    pub fn finish(&mut self) -> Result<(), ParseError> {
        match self.next() {
            Some(word) => Err(word.error(format!("unexpected `{}`", word.text))),
            None => Ok(()),
        }
    }
}
