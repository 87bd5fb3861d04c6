//! The atoms and lists of a parsed s-expression.

use std::borrow::Cow;
use std::ops::Range;

use crate::design::parse_number;
use crate::formats::error::ParseError;

#[derive(Clone, Debug, Default)]
pub(in crate::formats) struct Atom<'a> {
    /// Without its quotes.
    pub text: Cow<'a, str>,
    pub span: Range<usize>,
}

/// A keyword with its atoms and inner lists. These are stored apart, since neither format cares how
/// they interleave.
#[derive(Clone, Debug, Default)]
pub(in crate::formats) struct List<'a> {
    pub head: Atom<'a>,
    pub atoms: Vec<Atom<'a>>,
    pub lists: Vec<List<'a>>,
    /// From the opening to the closing bracket.
    pub span: Range<usize>,
}

static EMPTY: List = List {
    head: Atom {
        text: Cow::Borrowed(""),
        span: 0..0,
    },
    atoms: Vec::new(),
    lists: Vec::new(),
    span: 0..0,
};

impl Atom<'_> {
    pub fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::at(self.span.clone(), message)
    }

    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn number(&self) -> Result<f64, ParseError> {
        parse_number(&self.text, &self.text).map_err(|why| self.error(why))
    }
}

impl<'a> List<'a> {
    pub fn is(&self, keyword: &str) -> bool {
        self.head.is(keyword)
    }

    pub fn error(&self, message: impl Into<String>) -> ParseError {
        self.head.error(message)
    }

    pub fn all(&self, keyword: &'static str) -> impl Iterator<Item = &List<'a>> {
        self.lists.iter().filter(move |list| list.is(keyword))
    }

    pub fn find(&self, keyword: &'static str) -> Option<&List<'a>> {
        self.all(keyword).next()
    }

    /// A copy that has only the first inner list for each of `keywords`, for fast look-up.
    pub fn excerpt(&self, keywords: &[&'static str]) -> Self {
        let lists = keywords.iter().filter_map(|keyword| self.find(keyword));
        Self {
            lists: lists.cloned().collect(),
            ..Self::default()
        }
    }

    /// The first inner list named `keyword`, or an empty list.
    pub fn section(&self, keyword: &'static str) -> &List<'a> {
        self.find(keyword).unwrap_or(&EMPTY)
    }

    /// The first atom of the first inner list named `keyword`.
    pub fn value(&self, keyword: &'static str) -> Option<&Atom<'a>> {
        self.find(keyword)?.atoms.first()
    }

    pub fn has(&self, keyword: &'static str, value: &str) -> bool {
        self.value(keyword).is_some_and(|atom| atom.is(value))
    }

    pub fn atom(&self, index: usize, what: &str) -> Result<&Atom<'a>, ParseError> {
        let missing = || self.error(format!("`{}` lacks {what}", self.head.text));
        self.atoms.get(index).ok_or_else(missing)
    }

    pub fn name(&self) -> Result<&str, ParseError> {
        Ok(&self.atom(0, "a name")?.text)
    }

    /// The atoms from `index` on.
    pub fn atoms_from(&self, index: usize) -> &[Atom<'a>] {
        self.atoms.get(index..).unwrap_or_default()
    }

    /// Whether a list named `keyword` occurs at any depth.
    pub fn mentions(&self, keyword: &str) -> bool {
        let mut lists = self.lists.iter();
        lists.any(|list| list.is(keyword) || list.mentions(keyword))
    }
}
