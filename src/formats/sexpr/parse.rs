//! Parses text into nested lists, with Specctra's or KiCad's quoting.

use std::borrow::Cow;

use nom::bytes::complete::{tag_no_case, take_till};
use nom::character::complete::{anychar, char, multispace0, multispace1};
use nom::sequence::delimited;
use nom::{IResult, Parser};

use super::skim::{ends_word, skim};
use super::tree::{Atom, List};
use crate::formats::error::ParseError;
use crate::formats::limits::{MAX_LINE_BYTES, MAX_WORDS, over, too_many_words};
use crate::formats::lines::after_comments;

/// Real files nest about six deep.
const MAX_DEPTH: usize = 100;

/// A list that has not been closed yet.
struct Open<'a> {
    list: List<'a>,
    has_head: bool,
    /// The indentation of the line on which the list began.
    indent: usize,
    omits_lists: bool,
}

/// What is left out of a list. It takes no memory and counts towards no limit.
pub(in crate::formats) enum Omission {
    /// The list itself, which has this many bytes.
    Whole(usize),
    /// All but its keyword and atoms.
    InnerLists,
}

/// Chooses what to leave out of a list, given its parent, the parent's depth, and the text from the
/// list's bracket on.
type Sieve<'a> = &'a dyn Fn(&List, usize, &str) -> Option<Omission>;

/// Which lists the parser stores.
#[derive(Clone, Copy)]
enum Storing<'a> {
    All,
    Sieved(Sieve<'a>),
    /// Only faults are looked for.
    Nothing,
}

/// How atoms are quoted.
#[derive(Clone, Copy)]
enum Quoting {
    /// Quoted with a character that the file may declare. There are no escapes.
    Specctra(char),
    /// Quoted with `"`, with backslash escapes.
    Kicad,
}

/// Parses one Specctra expression. Also gives the quote character, which the text may declare.
pub(in crate::formats) fn parse(
    content: &str,
    quote: char,
) -> Result<(List<'_>, char), ParseError> {
    let mut quoting = Quoting::Specctra(quote);
    let root = whole(content, &mut quoting, Storing::All)?;
    match quoting {
        Quoting::Specctra(declared) => Ok((root, declared)),
        Quoting::Kicad => Ok((root, quote)),
    }
}

/// Parses one KiCad expression, without the parts that `sieve` leaves out.
pub(in crate::formats) fn parse_kicad<'a>(
    content: &'a str,
    sieve: Sieve,
) -> Result<List<'a>, ParseError> {
    whole(content, &mut Quoting::Kicad, Storing::Sieved(sieve))
}

/// Parses KiCad expressions that follow each other.
pub(in crate::formats) fn parse_kicad_series(content: &str) -> Result<Vec<List<'_>>, ParseError> {
    let mut lists: Vec<List> = Vec::new();
    loop {
        let start = lists.last().map_or(0, |list| list.span.end);
        if content[start..].trim().is_empty() {
            return Ok(lists);
        }
        lists.push(expression(
            content,
            start,
            &mut Quoting::Kicad,
            Storing::All,
        )?);
    }
}

fn whole<'a>(
    content: &'a str,
    quoting: &mut Quoting,
    storing: Storing,
) -> Result<List<'a>, ParseError> {
    let root = expression(content, 0, quoting, storing)?;
    let end = root.span.end;
    if after_comments(&content[end..]).contains(['(', ')']) {
        let message = "this bracket ends the file early: there is a `)` too many";
        return Err(ParseError::at(end - 1..end, message));
    }
    Ok(root)
}

fn expression<'a>(
    content: &'a str,
    start: usize,
    quoting: &mut Quoting,
    storing: Storing,
) -> Result<List<'a>, ParseError> {
    let offset = |rest: &str| content.len() - rest.len();
    let mut open: Vec<Open> = Vec::new();
    let (mut rest, mut indent, mut outdented) = (&content[start..], 0, None);
    let (stores, mut stored) = (!matches!(storing, Storing::Nothing), 0);
    loop {
        let mut token = rest.trim_ascii_start().trim_start();
        // In Specctra a name may begin with `#`, so comments are allowed only before the first `(`.
        let is_on_new_line = || rest[..rest.len() - token.len()].contains(['\n', '\r']);
        if token.starts_with('#')
            && (open.is_empty() || matches!(quoting, Quoting::Kicad) && is_on_new_line())
        {
            token = after_comments(token);
        }
        let space = &rest[..rest.len() - token.len()];
        let line_break = space.bytes().rposition(|b| matches!(b, b'\n' | b'\r'));
        indent = line_break.map_or(indent, |at| space.len() - at - 1);
        let here = offset(token)..offset(token) + token.chars().next().map_or(0, char::len_utf8);
        if stored > MAX_WORDS {
            return Err(too_many_words(here));
        } else if token.is_empty() {
            if let Storing::Sieved(_) = storing {
                // The bracket may be missing in a list that was left out.
                drop(open);
                return expression(content, start, quoting, Storing::Nothing);
            }
            let innermost = open.last().map(|open| open.list.head.clone());
            let head = outdented.or(innermost).unwrap_or_default();
            return Err(head.error(format!("unclosed bracket: `({}` never ends", head.text)));
        } else if let Quoting::Specctra(quote) = quoting
            && let Ok((after, declared)) = quote_declaration(token)
        {
            (rest, *quote) = (after, declared);
        } else if let Some(after) = after_opening(token, open.last(), *quoting) {
            let omission = match (storing, open.last()) {
                (Storing::Sieved(sieve), Some(parent)) if token.starts_with('(') => {
                    match parent.omits_lists {
                        true => skim(token, |_, _| true).map(Omission::Whole),
                        false => sieve(&parent.list, open.len(), token),
                    }
                }
                _ => None,
            };
            if let Some(Omission::Whole(length)) = omission {
                rest = &token[length..];
                continue;
            }
            // A list that is indented no deeper than its parent suggests that the parent lacks a
            // `)`.
            if let Some(parent) = open.last()
                && line_break.is_some()
                && (1..=parent.indent).contains(&indent)
            {
                outdented.get_or_insert_with(|| parent.list.head.clone());
            }
            if open.len() == MAX_DEPTH {
                return Err(ParseError::at(
                    here,
                    format!("brackets nest deeper than {MAX_DEPTH}"),
                ));
            }
            let mut list = List::default();
            list.span.clone_from(&here);
            list.head.span = here;
            open.push(Open {
                list,
                has_head: false,
                indent,
                omits_lists: omission.is_some(),
            });
            stored += usize::from(stores);
            rest = after;
        } else if let Some(after) = token.strip_prefix(')') {
            let mut closed = open
                .pop()
                .ok_or_else(|| ParseError::at(here.clone(), "expected `(`"))?;
            closed.list.span.end = here.end;
            // A `Vec` starts with room for four, which would quadruple the memory of deep nesting.
            closed.list.lists.shrink_to_fit();
            match open.last_mut() {
                Some(_) if !stores => {}
                Some(parent) => parent.list.lists.push(closed.list),
                None => return Ok(closed.list),
            }
            rest = after;
        } else {
            let parent = open
                .last_mut()
                .ok_or_else(|| ParseError::at(here, "expected `(`"))?;
            let (after, text) = match *quoting {
                Quoting::Specctra(quote) => {
                    // In text pasted from a web page, no-break spaces separate the atoms. Such a
                    // space after the keyword gives that away.
                    let gap = &content[parent.list.head.span.end..];
                    let is_pasted = gap.starts_with(|c: char| c.is_whitespace() && !c.is_ascii());
                    specctra_atom(token, quote, is_pasted || !parent.has_head)
                }
                Quoting::Kicad => kicad_atom(token).ok_or_else(|| {
                    ParseError::at(
                        offset(token)..offset(token) + 1,
                        "this quote is never closed",
                    )
                })?,
            };
            stored += usize::from(stores);
            let span = offset(token)..offset(after);
            if stores && span.len() > MAX_LINE_BYTES {
                return Err(ParseError::at(
                    span,
                    over(MAX_LINE_BYTES, "bytes in a word"),
                ));
            }
            match std::mem::replace(&mut parent.has_head, true) {
                true if !stores => {}
                true => parent.list.atoms.push(Atom { text, span }),
                false => parent.list.head = Atom { text, span },
            }
            rest = after;
        }
    }
}

/// The text after the bracket, if a list begins at `token`.
fn after_opening<'a>(token: &'a str, parent: Option<&Open>, quoting: Quoting) -> Option<&'a str> {
    // Some releases of KiCad 9 write this one list without its opening bracket.
    let lacks_bracket = || {
        matches!(quoting, Quoting::Kicad)
            && token.starts_with("filter_ratio")
            && parent.is_some_and(|parent| parent.list.is("teardrops"))
    };
    token
        .strip_prefix('(')
        .or_else(|| lacks_bracket().then_some(token))
}

/// Parses `(string_quote ")`, the only place where a quote stands alone.
fn quote_declaration(input: &str) -> IResult<&str, char> {
    let opening = (
        char('('),
        multispace0,
        tag_no_case("string_quote"),
        multispace1,
    );
    delimited(opening, anychar, (multispace0, char(')'))).parse(input)
}

fn quoted(input: &str, quote: char) -> IResult<&str, &str> {
    let text = take_till(|c| c == quote || c == '\n' || c == '\r');
    delimited(char(quote), text, char(quote)).parse(input)
}

/// Parses one atom. A quote opens at its start or, as in the pin `U1-"D+"`, after a hyphen.
/// Exporters leave non-ASCII spaces unquoted in names, so those end the atom only if `at_any_space`
/// is set.
fn specctra_atom(input: &str, quote: char, at_any_space: bool) -> (&str, Cow<'_, str>) {
    let is_space = |c: char| c.is_whitespace() && (at_any_space || c.is_ascii());
    let ends_atom = |c: char| is_space(c) || c == '(' || c == ')';
    let (mut rest, mut text) = (input, Cow::Borrowed(""));
    while rest.starts_with(|c| !ends_atom(c)) {
        let (after, part) = quoted(rest, quote).unwrap_or_else(|_| {
            let mut previous = ' ';
            let stops =
                |c| ends_atom(c) || std::mem::replace(&mut previous, c) == '-' && c == quote;
            let (part, after) = rest.split_at(rest.find(stops).unwrap_or(rest.len()));
            (after, part)
        });
        text += part;
        rest = after;
    }
    (rest, text)
}

/// Parses one atom. Returns `None` if a quote is not closed on its line.
fn kicad_atom(input: &str) -> Option<(&str, Cow<'_, str>)> {
    let Some(mut rest) = input.strip_prefix('"') else {
        let end = input.bytes().position(ends_word);
        let (text, after) = input.split_at(end.unwrap_or(input.len()));
        return Some((after, text.into()));
    };
    let mut text = Cow::Borrowed("");
    loop {
        let is_special = |byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r');
        let (plain, after) = rest.split_at(rest.bytes().position(is_special)?);
        text += plain;
        let mut letters = after.chars();
        match letters.next()? {
            '"' => return Some((letters.as_str(), text)),
            '\\' => match letters.next()? {
                'n' => text += "\n",
                'r' => text += "\r",
                't' => text += "\t",
                letter @ ('"' | '\\') => text.to_mut().push(letter),
                letter => text.to_mut().extend(['\\', letter]),
            },
            _ => return None,
        }
        rest = letters.as_str();
    }
}
