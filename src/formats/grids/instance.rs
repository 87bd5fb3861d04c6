//! Reads a Steiner instance: the number of pins, the pins, the number of obstacles, the obstacles.

use super::row::{Word, rows};
use crate::formats::error::ParseError;
use crate::geometry::{Point, Rect};
use crate::steiner::SteinerInstance;

struct Numbers<'a, I> {
    words: I,
    last: Option<Word<'a>>,
}

impl<'a, I: Iterator<Item = Word<'a>>> Numbers<'a, I> {
    fn next(
        &mut self,
        what: &str,
        range: std::ops::RangeInclusive<i64>,
    ) -> Result<(i64, Word<'a>), ParseError> {
        let Some(word) = self.words.next() else {
            let message = format!("the file ends before {what}");
            return Err(self.last.map_or_else(
                || ParseError::whole_file(&message),
                |last| last.error(&message),
            ));
        };
        self.last = Some(word);
        match word.number(&format!("{what}, a whole number"))? {
            number if range.contains(&number) => Ok((number, word)),
            _ => Err(word.error(format!(
                "{what} must be from {} to {}",
                range.start(),
                range.end()
            ))),
        }
    }

    fn point(&mut self, of: &str) -> Result<(Point, [Word<'a>; 2]), ParseError> {
        let what = format!("a coordinate of {of}");
        let mut coordinate = || {
            self.next(
                &what,
                -SteinerInstance::FARTHEST..=SteinerInstance::FARTHEST,
            )
        };
        let (x, y) = (coordinate()?, coordinate()?);
        Ok((Point::new(x.0, y.0), [x.1, y.1]))
    }
}

pub(super) fn read_instance(content: &str) -> Result<SteinerInstance, ParseError> {
    let mut numbers = Numbers {
        words: rows(content, &[]).flatten(),
        last: None,
    };
    let (mut instance, mut places) = (SteinerInstance::default(), Vec::new());
    for pin in 1..=numbers
        .next("the number of pins", 0..=SteinerInstance::MAX_PINS as i64)?
        .0
    {
        let (point, words) = numbers.point(&format!("pin {pin}"))?;
        instance.pins.push(point);
        places.push(words);
    }
    for obstacle in 1..=numbers
        .next(
            "the number of obstacles",
            0..=SteinerInstance::MAX_OBSTACLES as i64,
        )?
        .0
    {
        let name = format!("obstacle {obstacle}");
        instance
            .obstacles
            .push(Rect::new(numbers.point(&name)?.0, numbers.point(&name)?.0));
    }
    if let Some(extra) = numbers.words.next() {
        return Err(
            extra.error("there are more numbers than the counts of pins and obstacles call for")
        );
    }
    match instance.buried_pin().map(|pin| places[pin]) {
        Some([x, y]) => Err(x.error_until(y, "this pin lies inside an obstacle")),
        None => Ok(instance),
    }
}
