//! Reads the shapes of vias, pins, blockages and nets.

use super::context::Context;
use crate::design::LayerRect;
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;
use crate::geometry::Point;

/// Reads what follows `+ RECT`, `+ POLYGON` or a pin's `+ LAYER`: a layer, options and a shape.
pub(super) fn read_shape(
    context: &mut Context,
    keyword: Token,
) -> Result<Vec<LayerRect>, ParseError> {
    let tokens = &mut context.tokens;
    let (mask, name) = (tokens.read(|name| context.library.mask(name))?, tokens.last);
    while !tokens.sees("(") && !tokens.sees(";") {
        if tokens.next()?.is("SPACING") || tokens.last.is("DESIGNRULEWIDTH") {
            let rule = format!("{} of a pin", tokens.last.key());
            context.library.caveats.ignore(&rule, name.text);
        }
    }
    tokens.figure(keyword, mask, &mut context.library.caveats.has_slants)
}

/// Reads a via's name and its positions. Returns its rectangles at each position.
pub(super) fn read_placed_vias(context: &mut Context) -> Result<Vec<LayerRect>, ParseError> {
    let via = context.tokens.read(|name| context.library.via(name))?;
    let mut orientation = Orientation::NORTH;
    while !context.tokens.sees("(") && !context.tokens.sees(";") {
        orientation = Orientation::named(context.tokens.next()?).unwrap_or(orientation);
    }
    let (points, rects) = (context.tokens.points()?, &context.library.vias[via].rects);
    context
        .library
        .tally
        .add_rects(points.len() * rects.len(), context.tokens.last.span())?;
    let place = |at: Point| orientation.place(rects, at);
    Ok(points.into_iter().flat_map(place).collect())
}
