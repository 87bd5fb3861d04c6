//! Reads texts, and expands their variables, such as `${REFERENCE}`.

use super::context::{Context, Parent};
use super::lettering::{Lettering, lettering};
use super::syntax::{has_word, property};
use crate::formats::error::ParseError;
use crate::formats::limits::{over, warn};
use crate::formats::sexpr::List;

/// The length that is assumed for a variable whose value is unknown, such as the file's name.
const UNKNOWN_LETTERS: usize = 32;
/// The limit after expansion, since variables can multiply a text's length.
const MAX_TEXT_BYTES: usize = 100_000;

/// The area that the text `item` covers.
pub(super) fn read_text(
    context: &mut Context,
    item: &List,
    parent: &Parent,
) -> Result<Lettering, ParseError> {
    // KiCad 7 writes `locked` before the text.
    let is_locked = item.atoms.len() > 1 && item.atoms[0].is("locked");
    let written = item
        .atoms
        .get(usize::from(is_locked) + usize::from(!item.is("gr_text")));
    let written = written
        .map_or("", |atom| &atom.text)
        .replace("%R", "${REFERENCE}")
        .replace("%V", "${VALUE}");
    let mut pieces = written.split("${");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once('}').unwrap_or((piece, ""));
        match variable(context, name, parent) {
            Some(value) => text += value,
            None => {
                text += &"n".repeat(UNKNOWN_LETTERS);
                warn(&mut context.design, || {
                    format!(
                        "the value of ${{{name}}} in a text is not known; wires leave room for {UNKNOWN_LETTERS} letters"
                    )
                });
            }
        }
        text += rest;
        if text.len() > MAX_TEXT_BYTES {
            break;
        }
    }
    if text.len() > MAX_TEXT_BYTES {
        return Err(item.error(over(MAX_TEXT_BYTES, "bytes in a text")));
    }
    lettering(item, &text, &parent.place)
}

fn variable<'a>(context: &'a Context, name: &str, parent: &Parent<'a>) -> Option<&'a str> {
    let keyword = match name {
        "REVISION" => "rev",
        "ISSUE_DATE" => "date",
        _ => name,
    };
    let titled = || {
        let mut titles = context.root.section("title_block").lists.iter();
        let title = match name.strip_prefix("COMMENT") {
            Some(number) => titles.find(|list| list.is("comment") && has_word(list, number)),
            None => titles.find(|list| list.is(keyword)),
        };
        Some(title?.atoms.last()?.text.as_ref())
    };
    let of_project = || context.rules.variables.get(name).map(String::as_str);
    property(parent.item, name)
        .or_else(titled)
        .or_else(of_project)
        .or_else(|| property(context.root, name))
}
