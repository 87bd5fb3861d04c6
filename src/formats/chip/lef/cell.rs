//! The `MACRO` statement, and the shapes in it.

use crate::design::{Level, Tile};
use crate::formats::Flaw;
use crate::formats::chip::figures::tiles_on;
use crate::formats::chip::library::{Cell, Library, Pin};
use crate::formats::chip::tokens::{Token, Tokens};
use crate::geometry::{Nm, Point, Rect, Segment};

/// Large libraries have a few thousand.
const MOST_MACROS: usize = 100_000;

pub(super) fn read(tokens: &mut Tokens, library: &mut Library) -> Result<(), Flaw> {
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
    cell.size = size.ok_or_else(|| name.flaw(format!("the macro `{}` has no SIZE", name.text)))?;
    library.cells.insert(name.text.to_owned(), cell);
    if library.cells.len() > MOST_MACROS {
        return Err(name.over_limit(MOST_MACROS, "macros"));
    }
    Ok(())
}

fn pin(tokens: &mut Tokens, library: &mut Library) -> Result<Pin, Flaw> {
    let (name, mut tiles) = (tokens.name()?, Vec::new());
    while !tokens.eat("END") {
        match &*tokens.next()?.key() {
            ";" => {}
            "PORT" => tiles.extend(shapes(tokens, library)?),
            key => {
                if matches!(key, "MUSTJOIN" | "TAPERRULE") {
                    library.caveats.ignore(key, &format!("pin {}", name.text));
                }
                tokens.finish()?;
            }
        }
    }
    tokens.expect(name.text)?;
    // A pin without metal takes memory too.
    library
        .tally
        .add_rects(usize::from(tiles.is_empty()), name.span())?;
    Ok(Pin {
        name: name.text.to_owned(),
        tiles,
    })
}

/// Up to a bare `END`.
fn shapes(tokens: &mut Tokens, library: &mut Library) -> Result<Vec<Tile>, Flaw> {
    let mut shapes = Shapes::default();
    while !tokens.eat("END") {
        shapes.read(tokens.next()?, tokens, library)?;
    }
    Ok(shapes.tiles)
}

#[derive(Default)]
pub(super) struct Shapes {
    pub tiles: Vec<Tile>,
    /// What the last `LAYER` has named: `Some(None)` if that is neither metal nor cut.
    level: Option<Option<Level>>,
    /// Of paths.
    width: Nm,
}

impl Shapes {
    /// Reads the rest of the statement that `keyword` begins.
    pub fn read(
        &mut self,
        keyword: Token,
        tokens: &mut Tokens,
        library: &mut Library,
    ) -> Result<(), Flaw> {
        match &*keyword.key() {
            ";" => return Ok(()),
            "LAYER" => {
                let (level, name) = (tokens.read(|name| library.level(name))?, tokens.last);
                self.level = Some(level);
                self.width = level.map_or(0, |level| library.rules[level.index()].width);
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
                let tiles = self.figure(keyword, tokens, library)?;
                let offsets = tokens.repeats()?;
                library
                    .tally
                    .add_rects(tiles.len() * offsets.len(), keyword.span())?;
                for by in offsets.take_while(|_| !tiles.is_empty()) {
                    let moved = tiles.iter().map(|&(level, rect)| (level, rect.shifted(by)));
                    self.tiles.extend(moved);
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
    ) -> Result<Vec<Tile>, Flaw> {
        if keyword.is("VIA") {
            let (at, via) = (tokens.point()?, tokens.read(|name| library.via(name))?);
            let tiles = library.vias[via].tiles.iter();
            return Ok(tiles
                .map(|&(level, rect)| (level, rect.shifted(at)))
                .collect());
        }
        let level = self
            .level
            .ok_or_else(|| keyword.flaw("this shape comes before any LAYER"))?;
        if !keyword.is("PATH") {
            return tokens.figure(keyword, level, &mut library.caveats.has_slants);
        }
        let points = tokens.points()?;
        let strokes = Segment::along(&points).map(Segment::bounds);
        let strokes = strokes.chain((points.len() == 1).then(|| Rect::at(points[0])));
        let rects = strokes.map(|rect| rect.grown(self.width / 2)).collect();
        Ok(tiles_on(level, rects))
    }
}
