//! A bar chart with a row for each run and a panel for each measure.

use svg::node::element::{Group, Rectangle, Text};
use svg::{Document, Node};

use super::canvas::{printable, tooltip};
use super::palette;

pub(crate) struct Bar {
    pub label: String,
    pub is_best: bool,
    /// One value for each panel.
    pub values: Vec<f64>,
}

// In pixels.
const ROW_HEIGHT: f64 = 22.0;
const PANEL_WIDTH: f64 = 170.0;
/// The room at the right of a panel for a bar's value.
const VALUE_WIDTH: f64 = 66.0;
const FONT_SIZE: f64 = 13.0;
const LETTER_WIDTH: f64 = 0.6 * FONT_SIZE;
const MARGIN: f64 = 12.0;
/// The distance from the top of a row to its text's baseline.
const BASE_LINE: f64 = FONT_SIZE + 2.0;
/// The room above and below a bar, and between a bar and its value.
const BAR_INSET: f64 = 3.0;
const VALUE_GAP: f64 = 4.0;
/// Values of this size or more are shown without a decimal, to keep them short.
const LARGE_VALUE: f64 = 1e4;

/// Draws the chart as SVG, with one panel for each of `headings`. Every scale begins at zero.
pub(crate) fn bar_chart(title: &str, headings: &[&str], bars: &[Bar]) -> String {
    let label = |bar: &Bar| format!("{}{}", bar.label, if bar.is_best { " (best)" } else { "" });
    let letters = bars
        .iter()
        .map(|bar| label(bar).chars().count())
        .max()
        .unwrap_or(0);
    let left =
        |panel: usize| 2.0 * MARGIN + letters as f64 * LETTER_WIDTH + panel as f64 * PANEL_WIDTH;
    let top = |row: usize| MARGIN + row as f64 * ROW_HEIGHT;
    let text = |content: &str, x: f64, row: usize| {
        Text::new(printable(content))
            .set("x", x.round())
            .set("y", top(row) + BASE_LINE)
    };
    let mut marks = Group::new().set("fill", palette::TEXT);
    for (row, bar) in (1..).zip(bars) {
        marks.append(text(&label(bar), MARGIN, row));
    }
    for (panel, heading) in headings.iter().enumerate() {
        marks.append(text(heading, left(panel), 0).set("font-weight", "bold"));
        let max = bars
            .iter()
            .map(|bar| bar.values[panel])
            .fold(f64::MIN_POSITIVE, f64::max);
        for (row, bar) in (1..).zip(bars) {
            let (value, colour) = (
                bar.values[panel],
                if bar.is_best {
                    palette::PATH
                } else {
                    palette::WAVE
                },
            );
            let width = (value / max * (PANEL_WIDTH - VALUE_WIDTH)).round();
            let decimals = usize::from(value < LARGE_VALUE && value.fract() != 0.0);
            marks.append(
                Rectangle::new()
                    .set("x", left(panel).round())
                    .set("y", top(row) + BAR_INSET)
                    .set("width", width)
                    .set("height", ROW_HEIGHT - 2.0 * BAR_INSET)
                    .set("fill", colour),
            );
            marks.append(text(
                &format!("{value:.decimals$}"),
                left(panel) + width + VALUE_GAP,
                row,
            ));
        }
    }
    let (width, height) = (left(headings.len()).round(), top(bars.len() + 1) + MARGIN);
    let document = Document::new()
        .set("viewBox", format!("0 0 {width} {height}"))
        .set("width", width)
        .set("height", height)
        .set("font-family", palette::FONT)
        .set("font-size", FONT_SIZE)
        .add(tooltip(title))
        .add(
            Rectangle::new()
                .set("width", width)
                .set("height", height)
                .set("fill", palette::BACKGROUND),
        )
        .add(marks);
    document.to_string() + "\n"
}
