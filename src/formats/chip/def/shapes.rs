//! The shapes that vias, pins, blockages and nets are given by.

use super::Reader;
use crate::design::LayerRect;
use crate::formats::Flaw;
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
use crate::geometry::Point;

impl Reader<'_> {
    /// What follows `+ RECT`, `+ POLYGON` or a pin's `+ LAYER`: a layer, options and a figure.
    pub(super) fn shape(&mut self, keyword: Token) -> Result<Vec<LayerRect>, Flaw> {
        let tokens = &mut self.tokens;
        let (mask, name) = (tokens.read(|name| self.library.mask(name))?, tokens.last);
        while !tokens.sees("(") && !tokens.sees(";") {
            if tokens.next()?.is("SPACING") || tokens.last.is("DESIGNRULEWIDTH") {
                let rule = format!("{} of a pin", tokens.last.key());
                self.library.caveats.ignore(&rule, name.text);
            }
        }
        tokens.figure(keyword, mask, &mut self.library.caveats.has_slants)
    }

    /// The rects of the via whose name comes next, at each of the points that follow it.
    pub(super) fn placed_vias(&mut self) -> Result<Vec<LayerRect>, Flaw> {
        let via = self.tokens.read(|name| self.library.via(name))?;
        let mut orientation = Orientation::NORTH;
        while !self.tokens.sees("(") && !self.tokens.sees(";") {
            orientation = Orientation::named(self.tokens.next()?).unwrap_or(orientation);
        }
        let (points, rects) = (self.tokens.points()?, &self.library.vias[via].rects);
        self.library
            .tally
            .add_rects(points.len() * rects.len(), self.tokens.last.span())?;
        let place = |at: Point| orientation.place(rects, at);
        Ok(points.into_iter().flat_map(place).collect())
    }
}
