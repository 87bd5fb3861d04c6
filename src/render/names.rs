//! Finds places for the names of parts at which none covers another.

use rstar::RTree;
use rstar::primitives::Rectangle;

use crate::geometry::{Nm, Point, Rect};

/// The width of a capital letter, in tenths of the font size.
const CAPITAL_TENTHS: Nm = 7;

#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    /// The middle of the text.
    pub at: Point,
    pub size: Nm,
}

impl Name<'_> {
    fn bounds(&self) -> Rect {
        let letters = self.text.chars().count() as Nm;
        let half = Point::new(letters * self.size * CAPITAL_TENTHS / 20, self.size / 2);
        Rect::new(self.at - half, self.at + half)
    }
}

/// Moves a name up or down by a line if a larger one is in its way, and leaves it out if that does
/// not help.
pub(super) fn set_apart(mut names: Vec<Name>) -> Vec<Name> {
    names.sort_by_key(|name| -name.size);
    let mut taken = RTree::new();
    names.retain_mut(|name| {
        let moved = [0, 1, -1].map(|lines| Name {
            at: name.at + Point::new(0, lines * (name.size + 1)),
            ..*name
        });
        let is_free = |name: &Name| {
            let mut others = taken.locate_in_envelope_intersecting(name.bounds().envelope());
            others.next().is_none()
        };
        let Some(free) = moved.into_iter().find(is_free) else {
            return false;
        };
        taken.insert(Rectangle::from(free.bounds().envelope()));
        *name = free;
        true
    });
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smaller_names_give_way_and_are_left_out_at_last() {
        let name = |(text, size)| Name {
            text,
            at: Point::new(0, 0),
            size,
        };
        let names = [("C1", 100), ("U1", 101), ("C2", 100), ("C3", 100)].map(name);
        let placed = set_apart(names.into()).into_iter();
        assert_eq!(
            Vec::from_iter(placed.map(|name| (name.text, name.at.y))),
            [("U1", 0), ("C1", 101), ("C2", -101)]
        );
    }
}
