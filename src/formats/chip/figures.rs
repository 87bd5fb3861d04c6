//! The geometry that LEF and DEF have in common: points, rectangles, polygons and arrays.

use super::orientation::Orientation;
use super::tokens::{MAX_LENGTH, Token, Tokens};
use crate::design::{LayerRect, Mask};
use crate::formats::error::ParseError;
use crate::geometry::{Nm, Point, Rect, rects_within, ring_edges};

/// Corners per polygon. Splitting a polygon into rectangles takes quadratic time.
const MAX_CORNERS: usize = 2_000;
/// Items per row or column of an array. Real arrays have tens.
pub(super) const MAX_REPEATS: usize = 1_000;

impl Tokens<'_> {
    /// `x y` or `( x y )`. A `*` stands for the coordinate of the point `before`.
    fn point_after(&mut self, before: Option<Point>) -> Result<Point, ParseError> {
        let is_bracketed = self.eat("(");
        let point = self.coordinates(before)?;
        if is_bracketed {
            self.expect(")")?;
        }
        Ok(point)
    }

    pub fn coordinates(&mut self, before: Option<Point>) -> Result<Point, ParseError> {
        let mut read = |before: Option<Nm>| match before.filter(|_| self.eat("*")) {
            Some(same) => Ok(same),
            None => self.length(),
        };
        let x = read(before.map(|point| point.x))?;
        Ok(Point::new(x, read(before.map(|point| point.y))?))
    }

    pub fn point(&mut self) -> Result<Point, ParseError> {
        self.point_after(None)
    }

    pub fn rect(&mut self) -> Result<Rect, ParseError> {
        let corner = self.point()?;
        Ok(Rect::new(corner, self.point_after(Some(corner))?))
    }

    /// Reads one or more points.
    pub fn points(&mut self) -> Result<Vec<Point>, ParseError> {
        let mut points = vec![self.point()?];
        while self.sees("(") || self.sees_number() {
            points.push(self.point_after(points.last().copied())?);
            if points.len() > MAX_CORNERS {
                return Err(self.last.over_limit(MAX_CORNERS, "corners"));
            }
        }
        Ok(points)
    }

    /// Reads a `POLYGON` if `keyword` says so, or else a `RECT`. Sets `has_slants` if a slanted
    /// side has to be covered by rectangles.
    pub fn figure(
        &mut self,
        keyword: Token,
        mask: Option<Mask>,
        has_slants: &mut bool,
    ) -> Result<Vec<LayerRect>, ParseError> {
        if !keyword.is("POLYGON") {
            return Ok(rects_on(mask, vec![self.rect()?]));
        }
        let ring = self.points()?;
        *has_slants |= ring_edges(&ring).any(|side| side.bounds().short_side() > 0);
        // Shapes on ignored layers do not count towards the limit, so spend no time on them.
        Ok(mask.map_or_else(Vec::new, |_| rects_on(mask, rects_within(&[&ring]))))
    }

    pub fn orientation(&mut self) -> Result<Orientation, ParseError> {
        self.read(|token| {
            Orientation::named(token).ok_or_else(|| token.unexpected("an orientation, such as N"))
        })
    }

    /// The offsets of `DO columns BY rows STEP x y`, or just the origin if that does not follow.
    pub fn repeats(
        &mut self,
    ) -> Result<impl ExactSizeIterator<Item = Point> + Clone + use<>, ParseError> {
        if !self.eat("DO") {
            return array([1, 1], Point::default(), self.last);
        }
        let columns = self.count(MAX_REPEATS)?;
        self.expect("BY")?;
        let rows = self.count(MAX_REPEATS)?;
        self.expect("STEP")?;
        array([columns, rows], self.point()?, self.last)
    }
}

/// The offsets of an array, row by row.
pub(super) fn array(
    [columns, rows]: [usize; 2],
    step: Point,
    at: Token,
) -> Result<impl ExactSizeIterator<Item = Point> + Clone + use<>, ParseError> {
    let places = 0..columns * rows;
    let (columns, rows) = (columns as Nm, rows as Nm);
    if (step.x.abs() * (columns - 1)).max(step.y.abs() * (rows - 1)) > MAX_LENGTH {
        return Err(at.error("this array is larger than any chip"));
    }
    let offset = move |place: Nm| Point::new(place % columns * step.x, place / columns * step.y);
    Ok(places.map(move |place| offset(place as Nm)))
}

/// Puts `rects` on `mask`. Returns nothing for a layer that is neither metal nor cut.
pub(super) fn rects_on(mask: Option<Mask>, rects: Vec<Rect>) -> Vec<LayerRect> {
    rects
        .into_iter()
        .filter_map(|rect| Some((mask?, rect)))
        .collect()
}
