//! Reads Moving AI scenarios, and lists of operations.

use super::row::{Word, rows};
use crate::formats::error::ParseError;
use crate::formats::limits::over;
use crate::geometry::Point;
use crate::path::Operation;
use crate::space::Map;

/// Each operation stays in memory, with its result, until the report is written.
const MAX_OPERATIONS: usize = 2_000_000;

fn read_rows<'a>(
    mut rows: impl Iterator<Item = Vec<Word<'a>>>,
    read: impl Fn(Vec<Word>) -> Result<Operation, ParseError>,
) -> Result<Vec<Operation>, ParseError> {
    let allowed = rows.by_ref().take(MAX_OPERATIONS);
    let operations = allowed.map(read).collect::<Result<_, _>>()?;
    match rows.next() {
        Some(extra) => Err(extra[0].error(over(MAX_OPERATIONS, "queries and operations"))),
        None => Ok(operations),
    }
}

fn cell(x: Word, y: Word, map: &Map) -> Result<Point, ParseError> {
    let point = Point::new(x.number("a column")?, y.number("a row")?);
    map.admit(point).map_err(|error| x.error_until(y, error.0))
}

pub(super) fn read_scenario(content: &str, map: &Map) -> Result<Vec<Operation>, ParseError> {
    let query = |row: Vec<Word>| {
        // The map's name may have spaces, so the numbers are counted from the end.
        let [_, _, .., width, height, x1, y1, x2, y2, length] = row[..] else {
            let message =
                "expected bucket, map, width, height, start X, start Y, goal X, goal Y and length";
            return Err(row[0].error_until(row[row.len() - 1], message));
        };
        let size: [usize; 2] = [
            width.number("the map's width")?,
            height.number("the map's height")?,
        ];
        if size != [map.width(), map.height()] {
            let message = format!(
                "this query is for a map of {} x {}, but the map is {} x {}",
                size[0],
                size[1],
                map.width(),
                map.height()
            );
            return Err(width.error_until(height, message));
        }
        length.number::<f64>("the length")?;
        Ok(Operation::Query(cell(x1, y1, map)?, cell(x2, y2, map)?))
    };
    read_rows(
        rows(content, &[]).filter(|row| !row[0].is("version")),
        query,
    )
}

pub(super) fn read_operations(content: &str, map: &Map) -> Result<Vec<Operation>, ParseError> {
    let operation = |row: Vec<Word>| match row[..] {
        [word, x, y] if word.is("block") => Ok(Operation::Block(cell(x, y, map)?)),
        [word, x, y] if word.is("unblock") => Ok(Operation::Unblock(cell(x, y, map)?)),
        [word, x1, y1, x2, y2] if word.is("query") => {
            Ok(Operation::Query(cell(x1, y1, map)?, cell(x2, y2, map)?))
        }
        [word, x1, y1, x2, y2] if word.is("route") => {
            Ok(Operation::Route(cell(x1, y1, map)?, cell(x2, y2, map)?))
        }
        _ => Err(row[0].error_until(
            row[row.len() - 1],
            "expected `block X Y`, `unblock X Y`, `query X1 Y1 X2 Y2` or `route X1 Y1 X2 Y2`",
        )),
    };
    read_rows(rows(content, &[',']), operation)
}
