//! The size limits of files and designs. `docs/limits.md` lists them.
//!
//! Each is far above real designs, and low enough that a typical file at the limit is read in 1
//! GiB.

use std::ops::Range;

use super::error::ParseError;
use super::lines::lines;
use crate::design::Design;
use crate::geometry::Shape;

/// This also limits the length of a word and the words in a row. In a KiCad board it limits only
/// the length of a word.
pub const MAX_LINE_BYTES: usize = 16 << 20;
/// A word or bracket takes about 100 bytes while its file is read.
pub const MAX_WORDS: usize = 4_000_000;
/// A name is copied for each pad, via or failure that it is part of.
const MAX_NAME_BYTES: usize = 500;
/// The largest real boards have a tenth of this.
const MAX_PADS: usize = 250_000;
pub const MAX_NETS: usize = MAX_PADS;
/// A shape takes about 400 bytes while its design is checked.
const MAX_SHAPES: usize = 1_000_000;
/// Polygon corners. A rounded pad that is drawn as a polygon has about 40.
const MAX_CORNERS: usize = 40 * MAX_PADS;
/// The rectangles of a chip's library, vias, pins and blockages. More would take gigabytes.
const MAX_RECTS: usize = 3_000_000;
/// The rectangles of its nets. A routed design has about 40 for each cell.
const MAX_NET_RECTS: usize = 12_000_000;
/// The rectangles of all its placed cells. They are shared, and so take only time.
const MAX_PLACED_RECTS: usize = 100_000_000;
/// Enough to give each net of a large board its own class.
pub const MAX_CLASSES: usize = 10_000;
/// Each rule of length is tried for each net.
pub(super) const MAX_LENGTH_RULES: usize = 1_000;
/// Further warnings are dropped.
const MAX_WARNINGS: usize = 100;
/// A warning may quote a word of any length.
const MAX_WARNING_CHARS: usize = 400;

/// The error message for exceeding `limit`.
pub fn over(limit: usize, what: &str) -> String {
    format!("the limit is {limit} {what}")
}

pub fn check_lines(content: &str) -> Result<(), ParseError> {
    if content.len() <= MAX_LINE_BYTES {
        return Ok(());
    }
    let mut numbered = lines(content).zip(1..);
    match numbered.find(|(line, _)| line.text.len() > MAX_LINE_BYTES) {
        Some((_, number)) => Err(ParseError::whole_file(format!(
            "line {number} is over the limit of {} MiB",
            MAX_LINE_BYTES >> 20
        ))),
        None => Ok(()),
    }
}

/// Counts words and opening brackets, before a reader spends memory on them.
pub fn check_words(content: &str) -> Result<(), ParseError> {
    if content.len() <= MAX_WORDS {
        return Ok(());
    }
    let mut in_word = false;
    let mut starts = content.char_indices().filter(|&(_, c)| {
        let is_letter = !c.is_whitespace() && c != '(' && c != ')';
        !std::mem::replace(&mut in_word, is_letter) && is_letter || c == '('
    });
    match starts.nth(MAX_WORDS) {
        Some((at, c)) => Err(too_many_words(at..at + c.len_utf8())),
        None => Ok(()),
    }
}

pub fn too_many_words(place: Range<usize>) -> ParseError {
    ParseError::at(place, over(MAX_WORDS, "words and brackets"))
}

pub fn check_name(name: &str) -> Result<(), String> {
    match name.len() {
        ..=MAX_NAME_BYTES => Ok(()),
        _ => Err(over(MAX_NAME_BYTES, "bytes in a name")),
    }
}

/// Adds a warning, unless the design has it already or has too many.
pub fn warn(design: &mut Design, message: impl FnOnce() -> String) {
    let warning = match design.warnings.len() {
        ..MAX_WARNINGS => message().chars().take(MAX_WARNING_CHARS).collect(),
        MAX_WARNINGS => "more warnings like these are left out".to_owned(),
        _ => return,
    };
    if !design.warnings.contains(&warning) {
        design.warnings.push(warning);
    }
}

/// The size of a design so far. A footprint can be placed many times, so a small file can describe
/// more than fits in memory. Readers therefore count each item before they create it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pads: usize,
    shapes: usize,
    corners: usize,
    /// Used only for chips, where every shape is a rectangle.
    rects: usize,
    net_rects: usize,
    placed_rects: usize,
}

impl Tally {
    pub fn of<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Self {
        let mut tally = Self::default();
        for shape in shapes {
            tally.shapes += 1;
            tally.corners += shape.ring().len();
        }
        tally
    }

    pub fn of_pad<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Self {
        Self {
            pads: 1,
            ..Self::of(shapes)
        }
    }

    /// The size of `count` vias or straight segments.
    pub fn of_pieces(count: usize) -> Self {
        Self {
            shapes: count,
            ..Self::default()
        }
    }

    /// The size of a line that is only drawn, such as silkscreen.
    pub fn of_drawing(corners: usize) -> Self {
        Self {
            corners,
            ..Self::default()
        }
    }

    /// Adds `count` rectangles of a chip. An error points at `place` in the text.
    pub fn add_rects(&mut self, count: usize, place: Range<usize>) -> Result<(), ParseError> {
        add_up(&mut self.rects, count, (MAX_RECTS, "rectangles"), place)
    }

    /// The same for the wiring and the pins of nets.
    pub fn add_net_rects(&mut self, count: usize, place: Range<usize>) -> Result<(), ParseError> {
        add_up(
            &mut self.net_rects,
            count,
            (MAX_NET_RECTS, "rectangles in nets"),
            place,
        )
    }

    /// The same for one placed cell.
    pub fn add_placed_rects(
        &mut self,
        count: usize,
        place: Range<usize>,
    ) -> Result<(), ParseError> {
        add_up(
            &mut self.placed_rects,
            count,
            (MAX_PLACED_RECTS, "rectangles in placed cells"),
            place,
        )
    }

    /// Fails as [`add_rects`](Self::add_rects) would, but counts nothing.
    pub fn check_room_for_rects(
        &self,
        count: usize,
        place: Range<usize>,
    ) -> Result<(), ParseError> {
        let mut trial = *self;
        trial.add_rects(count, place)
    }

    /// Adds pads, shapes and corners of a board, and fails if one of them is then over its limit.
    pub fn add(&mut self, more: Self) -> Result<(), String> {
        for (count, more, limit, what) in [
            (&mut self.pads, more.pads, MAX_PADS, "pads"),
            (&mut self.shapes, more.shapes, MAX_SHAPES, "shapes"),
            (&mut self.corners, more.corners, MAX_CORNERS, "corners"),
        ] {
            *count += more;
            if *count > limit {
                return Err(over(limit, what));
            }
        }
        Ok(())
    }
}

fn add_up(
    total: &mut usize,
    count: usize,
    (limit, what): (usize, &str),
    place: Range<usize>,
) -> Result<(), ParseError> {
    *total = total.saturating_add(count);
    match *total <= limit {
        true => Ok(()),
        false => Err(ParseError::at(
            place,
            format!("this is over the limit of {limit} {what}"),
        )),
    }
}
