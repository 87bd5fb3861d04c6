//! What the readers of a board's items share.

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::drawing::Drawing;
use super::metadata::Metadata;
use super::nets::Nets;
use super::rules::ItemRules;
use crate::design::Design;
use crate::formats::error::ParseError;
use crate::formats::sexpr::List;
use crate::geometry::Transform;

/// The board so far. Its layers, nets and rules are complete before any item is read.
pub(super) struct Context<'a> {
    pub root: &'a List<'a>,
    pub setup: &'a List<'a>,
    pub design: Design,
    pub metadata: Metadata,
    pub nets: Nets,
    pub rules: ItemRules,
    pub budget: Budget,
    pub locked_members: FxHashSet<&'a str>,
    /// The drawings on `Edge.Cuts`.
    pub edges: Vec<Drawing>,
}

impl Context<'_> {
    /// Counts what reading `item` has added, and fails if the board is then over a limit.
    pub fn check_limits(&mut self, item: &List) -> Result<(), ParseError> {
        self.budget.count_new(item, &self.design, &self.edges)
    }
}

/// The owner of an item: a footprint, or the board itself.
pub(super) struct Parent<'a> {
    pub item: &'a List<'a>,
    /// A copy of the fields that pads and drawings inherit. Searching `item` for them each time
    /// would take quadratic time.
    pub inherited: &'a List<'a>,
    pub reference: String,
    pub place: Transform,
}
