//! What a text says once its variables, such as `${REFERENCE}`, are filled in.

use super::board::Reader;
use super::footprint::{Part, property};
use super::lettering::{Lettering, lettering};
use super::syntax::has_word;
use crate::formats::Flaw;
use crate::formats::limits::{over, warn};
use crate::formats::sexpr::List;

/// The length that is assumed for a variable such as the file's name.
const UNKNOWN_LETTERS: usize = 32;
/// Variables can multiply a text's length.
const MAX_TEXT_BYTES: usize = 100_000;

impl Reader<'_> {
    /// The room that the text `item` takes.
    pub(super) fn text(&mut self, item: &List, part: &Part) -> Result<Lettering, Flaw> {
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
            match self.variable(name, part) {
                Some(value) => text += value,
                None => {
                    text += &"n".repeat(UNKNOWN_LETTERS);
                    warn(&mut self.design, || {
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
            return Err(item.flaw(over(MAX_TEXT_BYTES, "bytes in a text")));
        }
        lettering(item, &text, &part.place)
    }

    fn variable<'a>(&'a self, name: &str, part: &Part<'a>) -> Option<&'a str> {
        let keyword = match name {
            "REVISION" => "rev",
            "ISSUE_DATE" => "date",
            _ => name,
        };
        let titled = || {
            let mut titles = self.root.section("title_block").lists.iter();
            let title = match name.strip_prefix("COMMENT") {
                Some(number) => titles.find(|list| list.is("comment") && has_word(list, number)),
                None => titles.find(|list| list.is(keyword)),
            };
            Some(title?.atoms.last()?.text.as_ref())
        };
        let of_project = || self.rules.variables.get(name).map(String::as_str);
        property(part.item, name)
            .or_else(titled)
            .or_else(of_project)
            .or_else(|| property(self.root, name))
    }
}
