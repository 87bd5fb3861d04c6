//! Finds the edges of the tracks that a rectangle of metal blocks.

use std::ops::Range;

use super::lattice::Tracks;
use super::layer::{ACROSS, ALONG, TrackLayer, UP};
use super::ruler::Ruler;
use crate::design::{MaskRules, MetalRect, Process};
use crate::geometry::{Nm, Rect};

impl Tracks {
    /// Visits the edges that `metal` is too close to, as a kind of edge and a run of start nodes.
    /// To be safe, every narrow side counts as a line end, and every parallel run as long.
    #[inline]
    pub(super) fn blocked_edges(
        &self,
        process: &Process,
        metal: &MetalRect,
        mut visit: impl FnMut(usize, Range<usize>),
    ) {
        let (rules, layer) = (process.rules(metal.mask), metal.mask.layer().index());
        let mut blocked_edges = |track_layer: &TrackLayer, edge, shape| {
            let metal = (track_layer.oriented(metal.rect), metal.width());
            track_layer.blocked_edges(
                rules,
                metal,
                (edge, track_layer.oriented(shape)),
                &mut visit,
            );
        };
        let mut lowest = layer;
        if !metal.mask.is_cut() {
            let dot = Rect::default().grown(rules.width / 2);
            blocked_edges(&self.layers[layer], ALONG, dot);
            blocked_edges(&self.layers[layer], ACROSS, dot);
            lowest = layer.saturating_sub(1);
        }
        for track_layer in &self.layers[lowest..=layer] {
            let via = track_layer.vias.first().into_iter();
            let rects = via.flat_map(|via| &process.vias[via.index()].rects);
            let rects = rects
                .filter(|shape| shape.0 == metal.mask)
                .map(|shape| shape.1);
            if let Some(shape) = rects.reduce(Rect::union) {
                blocked_edges(track_layer, UP, shape);
            }
        }
    }
}

impl TrackLayer {
    /// Visits the runs of nodes whose `edge` is too close to `metal`. `shape` is the metal that the
    /// edge puts round each of its nodes. Both rectangles are oriented to this layer.
    #[inline]
    fn blocked_edges(
        &self,
        rules: &MaskRules,
        (metal, width): (Rect, Nm),
        (edge, shape): (usize, Rect),
        visit: &mut impl FnMut(usize, Range<usize>),
    ) {
        let spacing = rules.spacing_for(width.max(shape.short_side()), Nm::MAX);
        let reach = rules.reach(0).max(spacing);
        let (is_along, is_across) = (usize::from(edge == ALONG), usize::from(edge == ACROSS));
        let near = |ruler: &Ruler, [low, high]: [Nm; 2], span: usize| {
            let marks = ruler.within(low + 1, high - 1);
            marks.start.saturating_sub(span)..marks.end.min(ruler.len().saturating_sub(span))
        };
        let (low, high) = (metal.min - shape.max, metal.max - shape.min);
        for track in near(&self.tracks, [low.y - reach, high.y + reach], is_across) {
            let marks = &self.tracks.marks;
            let gap = (low.y - marks[track + is_across]).max(marks[track] - high.y);
            let mut distance = match gap {
                ..=0 => spacing,
                _ if gap < spacing => (spacing.pow(2) - gap.pow(2) - 1).isqrt() + 1,
                _ => 0,
            };
            for end in &rules.line_ends {
                let is_end = |side: Nm, own: Nm, is_long: usize| {
                    width > 0 && side < end.width || own < end.width && is_long == 0
                };
                if gap < end.within && is_end(metal.height(), shape.height(), is_across) {
                    distance = distance.max(end.spacing);
                }
                if gap < end.spacing && is_end(metal.width(), shape.width(), is_along) {
                    distance = distance.max(end.within.max(1));
                }
            }
            if distance > 0 {
                let stops = near(&self.stops, [low.x - distance, high.x + distance], is_along);
                let first = self.node(track, 0) as usize;
                visit(
                    edge,
                    first + stops.start..first + stops.end.max(stops.start),
                );
            }
        }
    }
}
