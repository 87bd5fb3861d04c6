//! A via that is given by the parameters of a `VIARULE`.

use super::figures::{MAX_REPEATS, array};
use super::library::Library;
use super::tokens::{Token, Tokens};
use crate::design::{LayerRect, Mask};
use crate::formats::error::ParseError;
use crate::geometry::{Point, Rect};

#[derive(Default)]
pub(super) struct ViaRecipe {
    lower: Landing,
    upper: Landing,
    cut_level: Option<Mask>,
    cut: Point,
    spacing: Point,
    origin: Point,
    columns_and_rows: Option<[usize; 2]>,
}

/// The metal below or above the cuts.
#[derive(Default)]
struct Landing {
    mask: Option<Mask>,
    enclosure: Point,
    offset: Point,
}

impl ViaRecipe {
    /// Reads the parameter that `keyword` names, if it names one.
    pub fn read(
        &mut self,
        keyword: Token,
        tokens: &mut Tokens,
        library: &Library,
    ) -> Result<(), ParseError> {
        match &*keyword.key() {
            "CUTSIZE" => self.cut = tokens.point()?,
            "CUTSPACING" => self.spacing = tokens.point()?,
            "ENCLOSURE" => {
                (self.lower.enclosure, self.upper.enclosure) = (tokens.point()?, tokens.point()?)
            }
            "OFFSET" => (self.lower.offset, self.upper.offset) = (tokens.point()?, tokens.point()?),
            "ORIGIN" => self.origin = tokens.point()?,
            "ROWCOL" => {
                let rows = tokens.count(MAX_REPEATS)?;
                self.columns_and_rows = Some([tokens.count(MAX_REPEATS)?, rows]);
            }
            "LAYERS" => {
                for mask in [
                    &mut self.lower.mask,
                    &mut self.cut_level,
                    &mut self.upper.mask,
                ] {
                    *mask = tokens.read(|name| library.mask(name))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The via's rectangles. Cuts that a `PATTERN` leaves out are kept, which is safe for spacing.
    pub fn rects(&self, name: Token) -> Result<Vec<LayerRect>, ParseError> {
        let counts = self.columns_and_rows.unwrap_or([1, 1]);
        let offsets = Vec::from_iter(array(counts, self.cut + self.spacing, name)?);
        let size = offsets.last().copied().unwrap_or_default() + self.cut;
        let corner = self.origin - Point::new(size.x / 2, size.y / 2);
        let metal = |landing: &Landing| {
            let (corner, enclosure) = (corner + landing.offset, landing.enclosure);
            let rect = Rect::new(corner - enclosure, corner + size + enclosure);
            Some((landing.mask?, rect))
        };
        let cut = Rect::new(corner, corner + self.cut);
        let cuts = offsets
            .iter()
            .filter_map(|&by| Some((self.cut_level?, cut.shifted(by))));
        let (lower, upper) = (metal(&self.lower), metal(&self.upper));
        Ok(lower.into_iter().chain(cuts).chain(upper).collect())
    }
}
