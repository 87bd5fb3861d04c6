//! Looks up names, which in Specctra ignore case.

use rustc_hash::FxHashMap;

use crate::formats::error::ParseError;
use crate::formats::limits::check_name;
use crate::formats::sexpr::{Atom, List};

/// A map from names to values. KiCad tells `a` from `A`, so an exact match is tried first.
#[derive(Debug)]
pub(super) struct Names<T> {
    exact: FxHashMap<String, T>,
    /// Keyed by the name in lower case. The value is `None` if several names share the key.
    folded: FxHashMap<String, Option<T>>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self {
            exact: FxHashMap::default(),
            folded: FxHashMap::default(),
        }
    }
}

impl<T: Copy> Names<T> {
    pub fn insert(&mut self, name: &str, value: T) {
        let is_new = self.exact.insert(name.to_owned(), value).is_none();
        let folded = self.folded.entry(name.to_lowercase());
        folded
            .and_modify(|known| *known = known.and((!is_new).then_some(value)))
            .or_insert(Some(value));
    }

    pub fn exactly(&self, name: &str) -> Option<T> {
        self.exact.get(name).copied()
    }

    pub fn get(&self, name: &str) -> Option<T> {
        let in_any_case = || *self.folded.get(&name.to_lowercase())?;
        self.exactly(name).or_else(in_any_case)
    }
}

/// The atom's text, if it is within the length limit for names.
pub(super) fn checked_name<'a>(name: &'a Atom) -> Result<&'a str, ParseError> {
    check_name(&name.text).map_err(|why| name.error(why))?;
    Ok(&name.text)
}

/// The list's first atom, if it is within the length limit for names.
pub(super) fn checked_name_of<'a>(list: &'a List) -> Result<&'a str, ParseError> {
    checked_name(list.atom(0, "a name")?)
}
