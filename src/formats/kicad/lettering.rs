//! Estimates the area that a text covers, from the widths of its letters.

use super::drawing::named_points;
use super::syntax::{has_flag, has_word, number, pair, placement_in, setting};
use crate::design::MAX_COORDINATE;
use crate::formats::error::ParseError;
use crate::formats::sexpr::List;
use crate::geometry::{MM, Nm, Point, Rect, Shape, Transform};

/// The advance width of each printable ASCII character in font units, as measured in KiCad 6.
const ADVANCES: [u8; 95] = [
    16, 10, 16, 21, 20, 24, 26, 10, 14, 14, 16, 26, 10, 26, 10, 22, 20, 20, 20, 20, 20, 20, 20, 20,
    20, 20, 10, 10, 26, 26, 26, 18, 27, 18, 21, 21, 21, 19, 18, 21, 22, 10, 16, 21, 17, 24, 22, 22,
    21, 22, 21, 20, 16, 22, 18, 24, 20, 18, 20, 14, 14, 14, 12, 16, 8, 19, 19, 18, 19, 18, 12, 19,
    19, 10, 10, 17, 11, 28, 19, 19, 19, 19, 13, 17, 12, 19, 16, 22, 17, 16, 17, 28, 20, 14, 15,
];
/// The largest advance of a tab and of any other character, and the font size, in font units.
const TAB_ADVANCE: u8 = 84;
const WIDEST_ADVANCE: u8 = 36;
const FONT_SIZE: f64 = 21.0;

/// The height of a line's box, and the two line pitches that KiCad versions use, in cap heights.
const LINE_BOX: f64 = 1.61;
const NARROW_PITCH: f64 = 1.61;
const WIDE_PITCH: f64 = 1.68;
/// What brackets, an overbar and descenders add to a line's height, in cap heights.
const ASCENT: f64 = 0.2;
const OVERBAR: f64 = 0.45;
const DESCENT: f64 = 0.45;
/// The slant of italics and the default stroke width, in cap heights.
const SLANT: f64 = 0.2;
const USUAL_STROKE: f64 = 0.2;
/// The margins above and below a line and the whole block, in stroke widths.
const LINE_BORDER: f64 = 0.6;
const BLOCK_BORDER: f64 = 0.75;

/// The area that a text covers.
#[derive(Default)]
pub(super) struct Lettering {
    /// The bounding box of each line.
    pub lines: Vec<Shape>,
    /// The larger box round the whole text, which KiCad keeps pours out of.
    pub block: Option<Shape>,
}

/// The area that `item` covers when it shows `text`.
pub(super) fn lettering(
    item: &List,
    text: &str,
    parent: &Transform,
) -> Result<Lettering, ParseError> {
    let effects = item.section("effects");
    let is_hidden = has_flag(effects, "hide")
        || item.has("hide", "yes")
        || item.atoms.iter().skip(2).any(|atom| atom.is("hide"));
    if is_hidden || text.trim().is_empty() {
        return Ok(Lettering::default());
    }
    let font = effects.section("font");
    let [height, width] = letter_size(font)?;
    let stroke = setting(font, "thickness")?.map_or(USUAL_STROKE * height, |stroke| stroke as f64);
    let is_knockout = has_word(item.section("layer"), "knockout");
    let frame = if is_knockout {
        (stroke + ASCENT * height) as Nm
    } else {
        0
    };

    // For an outline font, the file stores the rendered shapes, in board coordinates.
    let mut rendered = Vec::new();
    named_points(item.section("render_cache"), &mut rendered);
    if !rendered.is_empty() {
        return Ok(Lettering {
            lines: vec![Shape::rect(Rect::around(rendered).grown(frame))],
            block: None,
        });
    }

    let justify = |word| has_word(effects.section("justify"), word);
    let share = |before, after| {
        if justify(before) {
            0.0
        } else if justify(after) {
            1.0
        } else {
            0.5
        }
    };
    let (leftwards, upwards) = (share("left", "right"), share("top", "bottom"));
    let further_lines = text.matches('\n').count() as f64;
    let slant = if has_flag(font, "italic") {
        SLANT * height
    } else {
        0.0
    };
    let boxed = |line: &str, top: f64, bottom: f64, border: f64| {
        let across = advance(line) * width + stroke;
        Rect::new(
            Point::rounded(-across * leftwards - slant, top * height + border),
            Point::rounded(across * (1.0 - leftwards) + slant, bottom * height - border),
        )
    };
    let (mut lines, mut block) = (Vec::new(), Rect::default());
    for (row, line) in text.lines().enumerate() {
        let above = if line.contains('~') { OVERBAR } else { ASCENT };
        // Whether no letter reaches below the base line.
        let is_level = line.chars().all(|letter| {
            letter != 'Q' && (letter.is_ascii_uppercase() || "0123456789 .-+".contains(letter))
        });
        let below = if is_level { 0.0 } else { DESCENT };
        let of_pitch = |pitch: f64| {
            let top = upwards * (1.0 + further_lines * pitch) - row as f64 * pitch;
            let whole = LINE_BOX + further_lines * pitch;
            block = block.union(boxed(
                line,
                upwards * whole + above - ASCENT,
                (upwards - 1.0) * whole,
                BLOCK_BORDER * stroke,
            ));
            boxed(line, top + above, top - 1.0 - below, LINE_BORDER * stroke)
        };
        let [a, b] = [NARROW_PITCH, WIDE_PITCH].map(of_pitch);
        lines.extend((!line.trim().is_empty()).then_some(a.union(b)));
    }
    if is_knockout {
        lines = Vec::from_iter(lines.into_iter().reduce(Rect::union));
    }
    let place = Transform {
        mirrored: justify("mirror"),
        ..placement_in(item, parent)?
    };
    // KiCad may rotate a footprint's text by 180° to keep it upright, so cover both positions.
    let may_turn = !item.is("gr_text") && place.degrees.rem_euclid(360.0) > 90.0;
    let placed = |rect: Rect| {
        let turned = if may_turn {
            Rect::new(rect.min * -1, rect.max * -1)
        } else {
            rect
        };
        Shape::rect(rect.union(turned).grown(frame)).moved(&place)
    };
    Ok(Lettering {
        lines: lines.into_iter().map(placed).collect(),
        block: Some(placed(block)),
    })
}

/// Grows the frame of a text box by as much as its wrapped text may overflow.
pub(super) fn overflowed(item: &List, given: Rect) -> Result<Rect, ParseError> {
    let [height, width] = letter_size(item.section("effects").section("font"))?;
    let is_upright = number(item, "angle")?.unwrap_or(0.0).rem_euclid(180.0) == 90.0;
    let frame = if is_upright {
        given.transposed()
    } else {
        given
    };
    // The margins take about a letter on each side.
    let room = frame.width() as f64 - 2.0 * height;
    let (mut lines, mut longest) = (0.0, 0.0_f64);
    for paragraph in item.atoms.last().map_or("", |atom| &atom.text).lines() {
        let mut used = f64::INFINITY;
        for word in paragraph
            .split_inclusive(' ')
            .map(|word| advance(word) * width)
        {
            used += word;
            if used > room {
                (lines, used) = (lines + 1.0, word);
            }
            longest = longest.max(word);
        }
        lines += f64::from(paragraph.is_empty());
    }
    let down = lines * WIDE_PITCH * height + height - frame.height() as f64;
    let [x, y] = [longest - room, down].map(|excess| excess.clamp(0.0, MAX_COORDINATE as f64));
    let excess = if is_upright {
        Point::rounded(y, x)
    } else {
        Point::rounded(x, y)
    };
    Ok(Rect::new(given.min - excess, given.max + excess))
}

/// The height and width of a letter, in the file's order.
fn letter_size(font: &List) -> Result<[f64; 2], ParseError> {
    let size = font.find("size").map_or(Ok([MM; 2]), pair)?;
    Ok(size.map(|side| side.abs() as f64))
}

/// The length of `line`, as a multiple of the font's width.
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
