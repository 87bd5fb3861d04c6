//! The box round a text: no smaller than its strokes, nor than the box that KiCad keeps pours from.

use super::drawing::named_points;
use super::syntax::{field, has_flag, has_word, pair, placement_in, setting};
use crate::formats::Flaw;
use crate::formats::sexpr::List;
use crate::geometry::{Point, Rect, Shape, Transform};

/// How far each printable ASCII character moves the next, as measured in KiCad 6.
const ADVANCES: [u8; 95] = [
    16, 10, 16, 21, 20, 24, 26, 10, 14, 14, 16, 26, 10, 26, 10, 22, 20, 20, 20, 20, 20, 20, 20, 20,
    20, 20, 10, 10, 26, 26, 26, 18, 27, 18, 21, 21, 21, 19, 18, 21, 22, 10, 16, 21, 17, 24, 22, 22,
    21, 22, 21, 20, 16, 22, 18, 24, 20, 18, 20, 14, 14, 14, 12, 16, 8, 19, 19, 18, 19, 18, 12, 19,
    19, 10, 10, 17, 11, 28, 19, 19, 19, 19, 13, 17, 12, 19, 16, 22, 17, 16, 17, 28, 20, 14, 15,
];
/// The same for a tab and for all other characters, at most, and the font's size in that unit.
const TAB_ADVANCE: u8 = 84;
const WIDEST_ADVANCE: u8 = 36;
const FONT_SIZE: f64 = 21.0;

/// In heights of a capital: a line, each further one, and what reaches above and below.
const FIRST_LINE: f64 = 1.61;
const LINE_PITCH: f64 = 1.68;
const ASCENT: f64 = 0.2;
const DESCENT: f64 = 0.4;
/// The slant of italics, and the thickness of a stroke that has none stated.
const SLANT: f64 = 0.2;
const USUAL_STROKE: f64 = 0.2;

/// The box of `item`, which shows `text`; `None` if nothing is to be seen.
pub(super) fn text_box(item: &List, text: &str, part: &Transform) -> Result<Option<Shape>, Flaw> {
    let effects = item.section("effects");
    let is_hidden = has_flag(effects, "hide")
        || item.has("hide", "yes")
        || item.atoms.iter().skip(2).any(|atom| atom.is("hide"));
    if is_hidden || text.trim().is_empty() {
        return Ok(None);
    }
    let font = effects.section("font");
    let [height, width] =
        pair(field(font, "size").or_else(|_| field(item, "size"))?)?.map(|side| side.abs() as f64);
    let stroke = setting(font, "thickness")?.map_or(USUAL_STROKE * height, |stroke| stroke as f64);
    let is_knockout = has_word(item.section("layer"), "knockout");
    let margin = if is_knockout {
        stroke + ASCENT * height
    } else {
        0.0
    };

    // An outline font's shapes are stored, in board coordinates.
    let mut rendered = Vec::new();
    named_points(item.section("render_cache"), &mut rendered);
    if !rendered.is_empty() {
        return Ok(Some(Shape::rect(
            Rect::around(rendered).grown(margin as i64),
        )));
    }

    let justify = |word| has_word(effects.section("justify"), word);
    let advance = text.lines().map(advance).fold(0.0, f64::max);
    let across = advance * width + stroke;
    let down = (FIRST_LINE + LINE_PITCH * text.matches('\n').count() as f64) * height;
    let share = |before, after| {
        if justify(before) {
            0.0
        } else if justify(after) {
            1.0
        } else {
            0.5
        }
    };
    let (left, top) = (
        -across * share("left", "right"),
        down * share("top", "bottom"),
    );
    let sideways = margin
        + if has_flag(font, "italic") {
            SLANT * height
        } else {
            0.0
        };
    let above = if justify("top") || text.contains('~') {
        ASCENT * height
    } else {
        0.0
    };
    let below = if justify("bottom") {
        DESCENT * height
    } else {
        0.0
    };
    let border = margin + 0.75 * stroke;
    let mut rect = Rect::new(
        Point::rounded(left - sideways, top + above + border),
        Point::rounded(left + across + sideways, top - down - below - border),
    );
    let place = Transform {
        mirrored: justify("mirror"),
        ..placement_in(item, part)?
    };
    // A footprint may turn its texts over to keep them upright.
    if !item.is("gr_text") && place.degrees.rem_euclid(360.0) > 90.0 {
        rect = rect.union(Rect::new(rect.min * -1, rect.max * -1));
    }
    Ok(Some(Shape::rect(rect).moved(&place)))
}

/// The length of `line`, in widths of the font.
fn advance(line: &str) -> f64 {
    let of = |letter: char| match letter {
        ' '..='~' => ADVANCES[letter as usize - ' ' as usize],
        '\t' => TAB_ADVANCE,
        _ => WIDEST_ADVANCE,
    };
    line.chars()
        .map(|letter| f64::from(of(letter)))
        .sum::<f64>()
        / FONT_SIZE
}
