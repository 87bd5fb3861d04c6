//! The rules of one mask.

use super::antenna::AntennaRules;
use crate::geometry::{Nm, Point, Rect};

#[derive(Clone, Debug, Default)]
pub(crate) struct MaskRules {
    pub name: String,
    /// The width of new wires.
    pub width: Nm,
    pub min_width: Nm,
    /// In square nanometres.
    pub min_area: i64,
    pub spacing: Nm,
    pub wide_spacings: Vec<WideSpacing>,
    pub line_ends: Vec<LineEnd>,
    /// Whether the spacing rules see an obstruction's own width, and not the least.
    pub has_wide_obstructions: bool,
    /// The least area of a hole in the metal, in square nanometres.
    pub min_hole: i64,
    pub min_steps: Vec<MinStep>,
    pub min_cuts: Vec<MinCuts>,
    /// For cuts: how the metal below and the metal above must overhang them. Any one of a list will do.
    pub enclosures: [Vec<Enclosure>; 2],
    pub adjacent_cuts: Vec<AdjacentCuts>,
    pub antenna: AntennaRules,
}

/// A rule against edges shorter than `length` that follow each other along an outline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MinStep {
    pub length: Nm,
    /// How the outline must turn across the short edges for the rule to apply. `None` is in any way.
    pub turn: Option<Turn>,
    /// So many short edges in a row are allowed, and so is a row up to this long.
    pub max_edges: usize,
    pub max_sum: Nm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    InsideCorner,
    OutsideCorner,
    /// The outline goes on in the same direction.
    Step,
}

/// Metal that is wider than `width` must be joined by `count` cuts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MinCuts {
    pub count: usize,
    pub width: Nm,
    /// If given, only cuts that are closer to each other than this count.
    pub within: Option<Nm>,
    /// Whether it holds for the cuts below the metal, and for those above.
    pub sides: [bool; 2],
}

/// Metal must overhang a cut by one of `overhangs` on two opposite sides, and by the other on the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub overhangs: [Nm; 2],
    /// The rule holds for metal at least this wide, in place of the rules for narrower metal.
    pub width: Nm,
}

impl Enclosure {
    /// The two areas round `cut` of which metal must cover one.
    pub fn areas(&self, cut: Rect) -> [Rect; 2] {
        let [a, b] = self.overhangs;
        [Point::new(a, b), Point::new(b, a)].map(|by| Rect::new(cut.min - by, cut.max + by))
    }
}

/// A cut with `count` others closer than `within` needs `spacing` to each of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AdjacentCuts {
    pub spacing: Nm,
    pub count: usize,
    pub within: Nm,
}

/// A spacing that holds if either shape is wider than `width`, and they run side by side for more
/// than `run`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WideSpacing {
    pub width: Nm,
    pub run: Nm,
    pub spacing: Nm,
}

/// An end-of-line rule. An end narrower than `width` needs a free area that reaches `spacing` ahead
/// and `within` to either side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineEnd {
    pub spacing: Nm,
    pub width: Nm,
    pub within: Nm,
}

impl MaskRules {
    /// The spacing between two shapes that run side by side for `run`, of which the wider has
    /// `width`. It is never zero, since shapes may not touch.
    #[inline]
    pub fn spacing_for(&self, width: Nm, run: Nm) -> Nm {
        let wide = self.wide_spacings.iter();
        wide.filter(|rule| width > rule.width && run > rule.run)
            .fold(self.spacing.max(1), |spacing, rule| {
                spacing.max(rule.spacing)
            })
    }

    /// Whether a rule other than the least area looks at the shape that rectangles form together.
    pub fn has_polygon_rules(&self) -> bool {
        self.min_hole > 0 || !self.min_steps.is_empty() || self.wide_from().is_some()
    }

    /// Shapes that are wider than this may need more than the least spacing.
    pub fn wide_from(&self) -> Option<Nm> {
        let stricter = self
            .wide_spacings
            .iter()
            .filter(|rule| rule.spacing > self.spacing);
        stricter.map(|rule| rule.width.max(0)).min()
    }

    /// The largest distance that any rule demands between shapes of at most `width`.
    pub fn reach(&self, width: Nm) -> Nm {
        let ends = self.line_ends.iter().map(|end| end.spacing.max(end.within));
        ends.fold(self.spacing_for(width, Nm::MAX), Nm::max)
    }

    /// Whether two shapes would break an end-of-line rule, if each narrow side were a line's end.
    pub fn are_end_on(&self, a: Rect, b: Rect) -> bool {
        let Point { x, y } = a.gaps(b);
        self.line_ends.iter().any(|end| {
            a.height().min(b.height()) < end.width && x < end.spacing && y < end.within
                || a.width().min(b.width()) < end.width && y < end.spacing && x < end.within
        })
    }
}
