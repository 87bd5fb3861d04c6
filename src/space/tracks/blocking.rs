//! Finds the edges of the tracks that a rectangle of metal blocks.

use std::ops::Range;

use super::lattice::Tracks;
use super::layer::{ACROSS, ALONG, TrackLayer, UP};
use super::ruler::Ruler;
use crate::design::{MaskRules, MetalRect, Process};
use crate::geometry::{Nm, Rect};

impl Tracks {
    /// Visits the edges of `layer` that `metal` is too close to for nets of a profile: a kind of edge, a
    /// track, and the stops of the edges' first nodes. To be safe, every narrow side counts as a line
    /// end, and `metal` as running beside the edge for all its length.
    #[inline]
    pub(super) fn blocked_edges(
        &self,
        process: &Process,
        (profile, layer): (usize, usize),
        metal: &MetalRect,
        mut visit: impl FnMut(usize, usize, Range<usize>),
    ) {
        let (rules, track_layer, profiles) = (
            process.rules(metal.mask),
            &self.layers[layer],
            &self.profiles[profile],
        );
        // Counts the masks from this layer's metal up.
        let Some(level @ 0..=2) = metal.mask.index().checked_sub(2 * layer) else {
            return;
        };
        let of_profile = if metal.mask.is_cut() {
            0
        } else {
            profiles[metal.mask.layer().index()].spacing
        };
        let blocker = Blocker {
            rect: track_layer.oriented(metal.rect),
            width: metal.width(rules),
            spacing: of_profile.max(metal.spacing.into()),
        };
        if level == 0 {
            let dot = Rect::default().grown(profiles[layer].width / 2);
            track_layer.blocked_edges(rules, blocker, (ALONG, dot), &mut visit);
            track_layer.blocked_edges(rules, blocker, (ACROSS, dot), &mut visit);
        }
        if let Some((_, shapes)) = profiles[layer]
            .via
            .filter(|_| self.layers[layer + 1].has_nodes())
        {
            track_layer.blocked_edges(
                rules,
                blocker,
                (UP, track_layer.oriented(shapes[level])),
                &mut visit,
            );
        }
    }
}

/// A rectangle of metal, oriented to a layer.
#[derive(Clone, Copy)]
struct Blocker {
    rect: Rect,
    /// Its width as the spacing rules see it.
    width: Nm,
    /// The spacing that a non-default rule asks for.
    spacing: Nm,
}

impl TrackLayer {
    /// Visits the runs of nodes whose `edge` is too close to `metal`. `shape` is the metal that the
    /// edge puts round each of its nodes. Both rectangles are oriented to this layer.
    #[inline]
    fn blocked_edges(
        &self,
        rules: &MaskRules,
        Blocker {
            rect: metal,
            width,
            spacing,
        }: Blocker,
        (edge, shape): (usize, Rect),
        visit: &mut impl FnMut(usize, usize, Range<usize>),
    ) {
        let spacing = rules
            .spacing_for(width.max(shape.short_side()), metal.long_side())
            .max(spacing);
        let reach = rules
            .line_ends
            .iter()
            .fold(spacing, |reach, end| reach.max(end.spacing).max(end.within));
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
                _ if gap < spacing => ((spacing.pow(2) - gap.pow(2) - 1) as f64).sqrt() as Nm + 1,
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
                visit(edge, track, stops);
            }
        }
    }
}
