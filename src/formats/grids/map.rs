//! Reads Moving AI maps, and tables of weights for them.

use super::row::{Word, rows, whole_lines};
use crate::formats::error::ParseError;
use crate::geometry::Point;
use crate::space::Map;
use crate::space::ensure_memory;

const HEADER: &str = "a map begins with the lines `type octile`, `height H`, `width W` and `map`";

pub(super) fn read_map(content: &str) -> Result<Map, ParseError> {
    let mut lines = whole_lines(content);
    let (mut map, mut last) = read_header(&mut lines)?;
    let (width, height) = (map.width(), map.height());
    for y in 0..height {
        last = lines
            .next()
            .ok_or_else(|| last.error(format!("the map ends after {y} of its {height} rows")))?;
        if let Some(odd) = last.text.char_indices().find(|(_, cell)| {
            !matches!(
                cell.to_ascii_uppercase(),
                '.' | 'G' | 'S' | '@' | 'O' | 'T' | 'W'
            )
        }) {
            return Err(last.error_at_char(odd, format!("`{}` is no cell: `.`, `G` and `S` are free, and `@`, `O`, `T` and `W` are blocked", odd.1)));
        } else if last.text.len() != width {
            return Err(last.error(format!(
                "this row has {} cells, but the width is {width}",
                last.text.len()
            )));
        }
        for (x, cell) in (0..).zip(last.text.bytes()) {
            map.set_free(
                Point::new(x, y as i64),
                matches!(cell.to_ascii_uppercase(), b'.' | b'G' | b'S'),
            );
        }
    }
    match lines.next() {
        Some(extra) => Err(extra.error(format!("the height is {height}, but there are more rows"))),
        None => Ok(map),
    }
}

/// Returns a fully blocked map of the header's size, and the header's last line.
fn read_header<'a>(
    lines: &mut impl Iterator<Item = Word<'a>>,
) -> Result<(Map, Word<'a>), ParseError> {
    let (mut width, mut height, mut last) = (None, None, None);
    for line in lines {
        let words: Vec<String> = line
            .text
            .split_whitespace()
            .take(3)
            .map(str::to_ascii_lowercase)
            .collect();
        let size = |text: &str| {
            text.parse::<usize>()
                .map_err(|_| line.error(format!("expected a number of cells, found `{text}`")))
        };
        match (
            &words.iter().map(String::as_str).collect::<Vec<_>>()[..],
            width.zip(height),
        ) {
            (["type", ..], _) => {}
            (["width", cells], _) => width = Some(size(cells)?),
            (["height", cells], _) => height = Some(size(cells)?),
            (["map"], Some((width, height))) => {
                let map = Map::blocked(width, height)
                    .map_err(|error| last.unwrap_or(line).error(error.0))?;
                return Ok((map, line));
            }
            _ => return Err(line.error(HEADER)),
        }
        last = Some(line);
    }
    Err(last.map_or(ParseError::whole_file(HEADER), |last| last.error(HEADER)))
}

/// Reads a weight for each cell. A spreadsheet may separate them by commas or semicolons, and quote
/// them.
pub(super) fn read_weights(content: &str, map: &mut Map) -> Result<(), ParseError> {
    let (width, height) = (map.width(), map.height());
    // The weights are held twice while they are copied into the map.
    ensure_memory(2 * size_of::<f64>() * width * height, "the weights")
        .map_err(ParseError::whole_file)?;
    let (mut weights, mut last) = (Vec::with_capacity(width * height), None);
    for row in rows(content, &[',', ';', '"']) {
        if weights.len() == width * height {
            return Err(row[0].error(format!(
                "the map has {height} rows, but there are more rows of weights"
            )));
        } else if row.len() != width {
            let message = format!(
                "the weights in this row number {}, but the map's width is {width}; a decimal takes a point, not a comma",
                row.len()
            );
            return Err(row[0].error_until(row[row.len() - 1], message));
        }
        for word in &row {
            match word.number("a positive number")? {
                weight if Map::is_weight(weight) => weights.push(weight),
                _ => return Err(word.error("a weight must be a positive number, and finite")),
            }
        }
        last = row.last().copied();
    }
    if let Some(last) = last.filter(|_| weights.len() < width * height) {
        return Err(last.error(format!(
            "the weights end after {} of the map's {height} rows",
            weights.len() / width
        )));
    }
    map.set_weights(weights)
        .map_err(|error| ParseError::whole_file(error.0))
}
