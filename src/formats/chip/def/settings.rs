//! The statements that are no sections: version, name, units, die and tracks.

use super::{MAX_TRACKS, RECT_VERSION, Reader, is_lef};
use crate::design::Mask;
use crate::formats::Flaw;
use crate::formats::chip::tokens::Token;
use crate::geometry::{Axis, MICRON, Nm, Rect, rects_within};

/// Far more than any file has: a unit is then a thousandth of a nanometre.
const MAX_UNITS_PER_MICRON: usize = 1_000_000;

impl Reader<'_> {
    /// Reads what follows `keyword`, but not the `;`.
    pub(super) fn setting(&mut self, keyword: Token) -> Result<(), Flaw> {
        let tokens = &mut self.tokens;
        match &*keyword.key() {
            "VERSION" => {
                let version = tokens.name()?;
                let is_old = version.number().is_ok_and(|number| number < RECT_VERSION);
                self.notes.old_version = is_old.then(|| version.span());
            }
            "DESIGN" => self.design.name = tokens.name()?.text.to_owned(),
            "UNITS" => {
                tokens.read(|word| {
                    word.is("DISTANCE")
                        .then_some(())
                        .ok_or_else(|| is_lef(keyword))
                })?;
                tokens.expect("MICRONS")?;
                let units = tokens.count(MAX_UNITS_PER_MICRON)?;
                if units == 0 {
                    return Err(tokens.last.unexpected("at least one unit to the micron"));
                }
                tokens.unit = MICRON as f64 / units as f64;
                self.notes.units_per_micron = units as i64;
            }
            "DIEAREA" => self.die(keyword)?,
            "TRACKS" => self.tracks()?,
            key if key.bytes().all(|byte| byte.is_ascii_alphabetic()) => {}
            _ => return Err(keyword.unexpected("a statement of DEF")),
        }
        Ok(())
    }

    fn die(&mut self, keyword: Token) -> Result<(), Flaw> {
        let points = self.tokens.points()?;
        let bounds = Rect::around(points.iter().copied());
        if bounds.short_side() == 0 {
            return Err(keyword.flaw("the die has no area"));
        }
        if points.len() == 2 {
            self.design.outlines = vec![bounds.corners().to_vec()];
            return Ok(());
        }
        // By the even-odd rule, the two rings enclose what is in the box and not on the die.
        for rect in rects_within(&[&points, &bounds.corners()]) {
            let layers = self.library.layers();
            let rects = Vec::from_iter(layers.map(|layer| (Mask::metal(layer), rect)));
            self.obstruct("the outside of the die", rects, keyword)?;
        }
        self.design.outlines = vec![points];
        Ok(())
    }

    fn tracks(&mut self) -> Result<(), Flaw> {
        let tokens = &mut self.tokens;
        let direction = tokens.read(|token| match &*token.key() {
            "X" => Ok(Axis::Vertical),
            "Y" => Ok(Axis::Horizontal),
            _ => Err(token.unexpected("X or Y")),
        })?;
        let start = tokens.length()?;
        tokens.expect("DO")?;
        let count = tokens.count(MAX_TRACKS)? as Nm;
        tokens.expect("STEP")?;
        let step = tokens.number()? * tokens.unit;
        while !tokens.sees(";") && !tokens.eat("LAYER") {
            tokens.next()?;
        }
        while !tokens.sees(";") {
            let mask = tokens.read(|name| self.library.mask(name))?;
            let Some(mask) = mask.filter(|mask| !mask.is_cut()) else {
                continue;
            };
            let tracks = self.process.tracks_mut(mask.layer(), direction);
            let at = |number: Nm| start.saturating_add((number as f64 * step).round() as Nm);
            tracks.extend((0..count).map(at));
            if tracks.len() > MAX_TRACKS {
                return Err(tokens.last.over_limit(MAX_TRACKS, "tracks"));
            }
        }
        Ok(())
    }
}
