//! A chip's process: the rules of each mask, the routing tracks, and the vias.

use super::ids::{LayerId, ViaTypeId};
use crate::geometry::{Axis, Nm, Point, Rect};

/// The metal of one layer, or the cuts between it and the next. Masks count from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mask(u8);

impl Mask {
    pub fn metal(layer: LayerId) -> Self {
        Self(2 * layer.index() as u8)
    }

    pub fn cut_above(layer: LayerId) -> Self {
        Self(Self::metal(layer).0 + 1)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn is_cut(self) -> bool {
        self.0 % 2 == 1
    }

    /// The layer of a metal mask, or the layer below a cut mask.
    pub fn layer(self) -> LayerId {
        LayerId::new(self.index() / 2)
    }
}

/// A rectangle on a mask.
pub(crate) type LayerRect = (Mask, Rect);

#[derive(Clone, Debug, Default)]
pub(crate) struct Process {
    /// The rules of each [`Mask`].
    pub rules: Vec<MaskRules>,
    /// For each layer, the x of its vertical tracks and the y of its horizontal ones, in order.
    pub tracks: Vec<[Vec<Nm>; 2]>,
    /// The rectangles of each via type of the design.
    pub vias: Vec<ViaRects>,
    /// For each pad, whether the power grid feeds it. Such pads of one net count as joined.
    pub is_supply: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(crate) struct ViaRects {
    /// Relative to the via's position.
    pub rects: Vec<LayerRect>,
    /// The router prefers vias of low rank. `None` if it may not use this one.
    pub rank: Option<u8>,
}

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

    /// The largest distance that any rule demands between shapes of at most `width`.
    pub fn reach(&self, width: Nm) -> Nm {
        let ends = self.line_ends.iter().map(|end| end.spacing.max(end.within));
        ends.fold(self.spacing_for(width, Nm::MAX), Nm::max)
    }

    /// The spacing that two shapes break, if any. `gaps` is from [`Rect::gaps`], and `width` is that
    /// of the wider shape.
    #[inline]
    pub fn broken_spacing(&self, gaps: Point, width: Nm) -> Option<Nm> {
        let Point { x, y } = gaps;
        let spacing = self.spacing_for(width, -x.min(y));
        (x.max(0).pow(2) + y.max(0).pow(2) < spacing.pow(2)).then_some(spacing)
    }

    /// Whether two shapes of different nets break the spacing.
    pub fn are_too_close(&self, a: Rect, b: Rect) -> bool {
        let width = a.short_side().max(b.short_side());
        self.broken_spacing(a.gaps(b), width).is_some()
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

impl Process {
    pub fn rules(&self, mask: Mask) -> &MaskRules {
        &self.rules[mask.index()]
    }

    pub fn width(&self, layer: LayerId) -> Nm {
        self.rules(Mask::metal(layer)).width
    }

    pub fn tracks_mut(&mut self, layer: LayerId, direction: Axis) -> &mut Vec<Nm> {
        let [vertical, horizontal] = &mut self.tracks[layer.index()];
        match direction {
            Axis::Vertical => vertical,
            Axis::Horizontal => horizontal,
        }
    }

    pub fn via_rects(&self, kind: ViaTypeId, at: Point) -> impl Iterator<Item = LayerRect> + Clone {
        let rects = self.vias[kind.index()].rects.iter();
        rects.map(move |&(mask, rect)| (mask, rect.shifted(at)))
    }
}
