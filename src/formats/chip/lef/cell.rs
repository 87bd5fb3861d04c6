//! The `MACRO` statement, and the shapes in it.

use crate::design::{CellPin, LayerRect, Mask};
use crate::formats::chip::figures::rects_on;
use crate::formats::chip::library::{Cell, Library};
use crate::formats::chip::tokens::{Token, Tokens};
use crate::formats::error::ParseError;
use crate::geometry::{Nm, Point, Rect, Segment};

/// Large libraries have a few thousand.
const MAX_MACROS: usize = 100_000;

pub(super) fn read(tokens: &mut Tokens, library: &mut Library) -> Result<(), ParseError> {
    let (name, mut cell, mut size) = (tokens.name()?, Cell::default(), None);
    while !tokens.eat("END") {
        match &*tokens.next()?.key() {
            ";" => {}
            "PIN" => cell.pins.push(pin(tokens, library)?),
            "OBS" => cell.obstructions.extend(shapes(tokens, library)?),
            "DENSITY" => while !tokens.next()?.is("END") {},
            "TIMING" => tokens.skip_block("TIMING")?,
            "SIZE" => {
                let width = tokens.size()?;
                tokens.expect("BY")?;
                size = Some(Point::new(width, tokens.size()?));
                tokens.expect(";")?;
            }
            "ORIGIN" => {
                cell.origin = tokens.point()?;
                tokens.expect(";")?;
            }
            _ => tokens.finish()?,
        }
    }
    tokens.expect(name.text)?;
    cell.size = size.ok_or_else(|| name.error(format!("the macro `{}` has no SIZE", name.text)))?;
    library.cells.insert(name.text.to_owned(), cell);
    if library.cells.len() > MAX_MACROS {
        return Err(name.over_limit(MAX_MACROS, "macros"));
    }
    Ok(())
}

fn pin(tokens: &mut Tokens, library: &mut Library) -> Result<CellPin, ParseError> {
    let (name, mut rects, mut gate, mut diffusion) = (tokens.name()?, Vec::new(), 0.0, 0.0);
    let mut is_first_oxide = true;
    while !tokens.eat("END") {
        match &*tokens.next()?.key() {
            ";" => {}
            "PORT" => rects.extend(shapes(tokens, library)?),
            "ANTENNAMODEL" => {
                is_first_oxide = tokens.name()?.is("OXIDE1");
                tokens.finish()?;
            }
            "ANTENNAGATEAREA" if !is_first_oxide => {
                library.caveats.ignore(
                    "ANTENNAGATEAREA of another oxide",
                    &format!("pin {}", name.text),
                );
                tokens.finish()?;
            }
            key @ ("ANTENNAGATEAREA" | "ANTENNADIFFAREA") => {
                let area = if key == "ANTENNAGATEAREA" {
                    &mut gate
                } else {
                    &mut diffusion
                };
                *area = tokens.number()?.max(*area);
                tokens.finish()?;
            }
            key => {
                if matches!(key, "MUSTJOIN" | "TAPERRULE") || key.starts_with("ANTENNA") {
                    library.caveats.ignore(key, &format!("pin {}", name.text));
                }
                tokens.finish()?;
            }
        }
    }
    tokens.expect(name.text)?;
    // A pin without metal also takes memory, so it counts towards the limit.
    library
        .tally
        .add_rects(usize::from(rects.is_empty()), name.span())?;
    Ok(CellPin {
        name: name.text.to_owned(),
        rects,
        gate,
        diffusion,
    })
}

/// Reads the shapes of a `PORT` or `OBS`, up to its `END`.
fn shapes(tokens: &mut Tokens, library: &mut Library) -> Result<Vec<LayerRect>, ParseError> {
    let mut shapes = Shapes::default();
    while !tokens.eat("END") {
        shapes.read(tokens.next()?, tokens, library)?;
    }
    shapes.rects.retain(|(_, rect)| rect.short_side() > 0);
    Ok(shapes.rects)
}

#[derive(Default)]
pub(super) struct Shapes {
    pub rects: Vec<LayerRect>,
    /// The current `LAYER`. `Some(None)` if that is neither metal nor cut.
    mask: Option<Option<Mask>>,
    /// The current width for `PATH`.
    width: Nm,
}

impl Shapes {
    /// Reads the rest of the statement that `keyword` begins.
    pub fn read(
        &mut self,
        keyword: Token,
        tokens: &mut Tokens,
        library: &mut Library,
    ) -> Result<(), ParseError> {
        match &*keyword.key() {
            ";" => return Ok(()),
            "LAYER" => {
                let (mask, name) = (tokens.read(|name| library.mask(name))?, tokens.last);
                self.mask = Some(mask);
                self.width = mask.map_or(0, |mask| library.rules[mask.index()].width);
                tokens.eat("EXCEPTPGNET");
                if tokens.eat("SPACING") || tokens.eat("DESIGNRULEWIDTH") {
                    library
                        .caveats
                        .ignore(&format!("{} in a macro", tokens.last.key()), name.text);
                }
            }
            "WIDTH" => self.width = tokens.size()?,
            "RECT" | "POLYGON" | "PATH" | "VIA" => {
                while tokens.eat("ITERATE") || tokens.eat("MASK") && tokens.next().is_ok() {}
                let rects = self.figure(keyword, tokens, library)?;
                let offsets = tokens.repeats()?;
                library
                    .tally
                    .add_rects(rects.len() * offsets.len(), keyword.span())?;
                for by in offsets.take_while(|_| !rects.is_empty()) {
                    let moved = rects.iter().map(|&(mask, rect)| (mask, rect.shifted(by)));
                    self.rects.extend(moved);
                }
                return tokens.expect(";");
            }
            _ => {}
        }
        tokens.finish_before(&["RECT", "POLYGON", "PATH"])
    }

    fn figure(
        &self,
        keyword: Token,
        tokens: &mut Tokens,
        library: &mut Library,
    ) -> Result<Vec<LayerRect>, ParseError> {
        if keyword.is("VIA") {
            let (at, via) = (tokens.point()?, tokens.read(|name| library.via(name))?);
            let rects = library.vias[via].rects.iter();
            return Ok(rects
                .map(|&(mask, rect)| (mask, rect.shifted(at)))
                .collect());
        }
        let mask = self
            .mask
            .ok_or_else(|| keyword.error("this shape comes before any LAYER"))?;
        if !keyword.is("PATH") {
            return tokens.figure(keyword, mask, &mut library.caveats.has_slants);
        }
        let points = tokens.points()?;
        let strokes = Segment::along(&points).map(Segment::bounds);
        let strokes = strokes.chain((points.len() == 1).then(|| Rect::at(points[0])));
        let rects = strokes.map(|rect| rect.grown(self.width / 2)).collect();
        Ok(rects_on(mask, rects))
    }
}
