//! Finds the pads for a pin reference such as `U1-3`. Both of its halves may contain hyphens.

use rustc_hash::FxHashMap;

use super::names::Names;
use crate::design::PadId;
use crate::formats::sexpr::Atom;

/// The first pad with a given full name, and the length of the component's name within it.
type Key = (PadId, usize);

pub(super) struct Pins<'a> {
    /// The file's text. It is needed to see the quotes, which parsed atoms no longer have.
    content: &'a str,
    quote: char,
    names: Names<Key>,
    pads: FxHashMap<Key, Vec<PadId>>,
}

impl<'a> Pins<'a> {
    pub fn new(content: &'a str, quote: char) -> Self {
        Self {
            content,
            quote,
            names: Names::default(),
            pads: FxHashMap::default(),
        }
    }

    /// `name` is the pad's whole name, which begins with `part`.
    pub fn add(&mut self, part: &str, name: &str, pad: PadId) {
        let first = self.names.exactly(name).map_or(pad, |(first, _)| first);
        if first == pad {
            self.names.insert(name, (pad, part.len()));
        }
        self.pads.entry((first, part.len())).or_default().push(pad);
    }

    /// The pads that `reference` names. `"A-B"-C` and `A-"B-C"` have the same text, so the position
    /// of the quotes tells them apart.
    pub fn find(&self, reference: &Atom) -> Option<&[PadId]> {
        let key = self.names.get(&reference.text)?;
        let written = &self.content[reference.span.clone()];
        let part_length = match written.strip_prefix(self.quote) {
            Some(rest) => rest.find(self.quote),
            None => (written.find(self.quote))
                .map(|quote| quote - 1)
                .or(written.find('-')),
        };
        let as_written = part_length.and_then(|length| self.pads.get(&(key.0, length)));
        Some(as_written.unwrap_or(&self.pads[&key]))
    }
}
