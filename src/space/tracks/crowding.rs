//! Which wires and vias of the tracks a rectangle is in the way of.

use std::ops::Range;

use super::plane::{ACROSS, ALONG, UP};
use super::ruler::Ruler;
use super::{Plane, Tracks};
use crate::design::{MaskRules, MetalRect, Process};
use crate::geometry::{Nm, Rect};

impl Tracks {
    /// Visits each way that `plate` is too close to, with a run of the nodes that it starts at.
    /// Every narrow side counts as the end of a line, and every run as long.
    #[inline]
    pub(super) fn crowded(
        &self,
        process: &Process,
        plate: &MetalRect,
        mut visit: impl FnMut(usize, Range<usize>),
    ) {
        let (rules, layer) = (process.rules(plate.mask), plate.mask.layer().index());
        let mut crowded = |plane: &Plane, way, shape| {
            let plate = (plane.turned(plate.rect), plate.width());
            plane.crowded(rules, plate, (way, plane.turned(shape)), &mut visit);
        };
        let mut lowest = layer;
        if !plate.mask.is_cut() {
            let dot = Rect::default().grown(rules.width / 2);
            crowded(&self.planes[layer], ALONG, dot);
            crowded(&self.planes[layer], ACROSS, dot);
            lowest = layer.saturating_sub(1);
        }
        for plane in &self.planes[lowest..=layer] {
            let via = plane.vias.first().into_iter();
            let rects = via.flat_map(|via| &process.vias[via.index()].rects);
            let rects = rects.filter(|tile| tile.0 == plate.mask).map(|tile| tile.1);
            if let Some(shape) = rects.reduce(Rect::union) {
                crowded(plane, UP, shape);
            }
        }
    }
}

impl Plane {
    /// Visits the runs of nodes whose `way` is too close to `plate`. `shape` is its metal round a
    /// node, and round the node that it leads to if it is a wire. All is in own coordinates.
    #[inline]
    fn crowded(
        &self,
        rules: &MaskRules,
        (plate, width): (Rect, Nm),
        (way, shape): (usize, Rect),
        visit: &mut impl FnMut(usize, Range<usize>),
    ) {
        let spacing = rules.spacing_for(width.max(shape.short_side()), Nm::MAX);
        let reach = rules.reach(0).max(spacing);
        let (is_along, is_across) = (usize::from(way == ALONG), usize::from(way == ACROSS));
        let near = |ruler: &Ruler, [low, high]: [Nm; 2], leads_on: usize| {
            let marks = ruler.within(low + 1, high - 1);
            marks.start.saturating_sub(leads_on)
                ..marks.end.min(ruler.len().saturating_sub(leads_on))
        };
        let (low, high) = (plate.min - shape.max, plate.max - shape.min);
        for track in near(&self.tracks, [low.y - reach, high.y + reach], is_across) {
            let marks = &self.tracks.marks;
            let gap = (low.y - marks[track + is_across]).max(marks[track] - high.y);
            let mut free = match gap {
                ..=0 => spacing,
                _ if gap < spacing => (spacing.pow(2) - gap.pow(2) - 1).isqrt() + 1,
                _ => 0,
            };
            for end in &rules.line_ends {
                let is_end = |side: Nm, own: Nm, is_long: usize| {
                    width > 0 && side < end.width || own < end.width && is_long == 0
                };
                if gap < end.within && is_end(plate.height(), shape.height(), is_across) {
                    free = free.max(end.spacing);
                }
                if gap < end.spacing && is_end(plate.width(), shape.width(), is_along) {
                    free = free.max(end.within.max(1));
                }
            }
            if free > 0 {
                let stops = near(&self.stops, [low.x - free, high.x + free], is_along);
                let first = self.node(track, 0) as usize;
                visit(way, first + stops.start..first + stops.end.max(stops.start));
            }
        }
    }
}
