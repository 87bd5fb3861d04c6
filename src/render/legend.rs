//! The text below a picture: a line of totals and layers, and the notes. Sizes are in dots.

use svg::node::element::Group;

use super::palette;
use super::picture::{Picture, filled};
use crate::check::Verdict;
use crate::geometry::{Nm, Point, Rect};

const LEGEND_SIZE: Nm = 16;
const NOTE_SIZE: Nm = 12;
const NOTE_PITCH: Nm = 16;
/// How far below the board's margin the legend lies, and the row before the first note.
const LEGEND_DROP: Nm = 4;
const NOTES_DROP: Nm = 12;
/// The room for the legend alone, and the width that a full line of a note needs.
const LEGEND_HEIGHT: Nm = 30;
const LEGEND_WIDTH: Nm = 700;
const NOTES_WIDTH: Nm = 1050;
/// The usual width of a letter, in tenths of its size.
const LETTER_TENTHS: Nm = 6;
/// The room between two entries of the legend, in letters.
const ENTRY_GAP: Nm = 2;

/// `area` with room for the legend and for that many lines of `notes`.
pub(super) fn with_room_below(mut area: Rect, notes: usize, dot: Nm) -> Rect {
    let width = if notes == 0 {
        LEGEND_WIDTH
    } else {
        NOTES_WIDTH
    };
    area.min.y -= (LEGEND_HEIGHT + NOTE_PITCH * notes as Nm) * dot;
    area.max.x = area.max.x.max(area.min.x + width * dot);
    area
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Picture<'_> {
    /// The totals and the layers' colours, in one line below `corner`.
    pub fn legend(&self, verdict: &Verdict, corner: Point) -> Group {
        let Verdict {
            connections,
            unrouted,
            violations,
            vias,
            ..
        } = verdict;
        let routed = connections.saturating_sub(*unrouted);
        let mut entries = vec![(
            format!(
                "{routed} of {connections} connections, {}",
                counted(*vias, "via")
            ),
            palette::OUTLINE,
        )];
        if *violations > 0 {
            entries.push((counted(*violations, "violation"), palette::VIOLATION));
        }
        let count = self.design.layers.len();
        entries.extend(self.layers.iter().map(|layer| {
            (
                self.design.layers[layer].name.clone(),
                palette::of_layer(layer, count),
            )
        }));
        let size = LEGEND_SIZE * self.dot;
        let mut at = corner - Point::new(0, LEGEND_DROP * self.dot);
        let texts = entries.into_iter().map(|(entry, colour)| {
            let text = self.canvas.text(&entry, at, size).set("fill", colour);
            at.x += size * (entry.chars().count() as Nm + ENTRY_GAP) * LETTER_TENTHS / 10;
            text
        });
        filled(Group::new().set(self.group_key, "legend"), texts)
    }

    pub fn notes(&self, lines: &[String], corner: Point) -> Group {
        let text = |(row, line): (Nm, &String)| {
            self.canvas.text(
                line,
                corner - Point::new(0, (NOTES_DROP + row * NOTE_PITCH) * self.dot),
                NOTE_SIZE * self.dot,
            )
        };
        filled(
            self.group("notes", palette::OUTLINE).set("stroke", "none"),
            (1..).zip(lines).map(text),
        )
    }
}
