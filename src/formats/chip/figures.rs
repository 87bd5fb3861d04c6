//! The geometry that LEF and DEF have in common: orientations, polygons, arrays and generated vias.

use super::library::Library;
use super::tokens::{MOST_LENGTH, Token, Tokens};
use crate::design::{Level, Tile};
use crate::formats::Flaw;
use crate::geometry::{Nm, Point, Rect, rects_within, ring_edges};

/// A design with more rectangles would take gigabytes.
pub(super) const MOST_RECTS: usize = 3_000_000;
/// Of a polygon, which takes quadratic time to cut up.
const MOST_CORNERS: usize = 2_000;
/// In one row or column of an array.
const MOST_REPEATS: usize = 1_000;

/// Counts rectangles as they are made, so that a short file cannot fill the memory.
#[derive(Default)]
pub(super) struct Quota(usize);

impl Quota {
    pub fn take(&mut self, rects: usize, at: Token) -> Result<(), Flaw> {
        self.0 = self.0.saturating_add(rects);
        match self.0 > MOST_RECTS {
            true => Err(at.flaw(format!("this is over the limit of {MOST_RECTS} rectangles"))),
            false => Ok(()),
        }
    }
}

/// Where the x and the y axis go.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Orientation([Point; 2]);

impl Orientation {
    pub const NORTH: Self = Self([Point::new(1, 0), Point::new(0, 1)]);

    pub fn named(token: Token) -> Option<Self> {
        let axes = match &*token.key() {
            "N" => [(1, 0), (0, 1)],
            "W" => [(0, 1), (-1, 0)],
            "S" => [(-1, 0), (0, -1)],
            "E" => [(0, -1), (1, 0)],
            "FN" => [(-1, 0), (0, 1)],
            "FW" => [(0, 1), (1, 0)],
            "FS" => [(1, 0), (0, -1)],
            "FE" => [(0, -1), (-1, 0)],
            _ => return None,
        };
        Some(Self(axes.map(|(x, y)| Point::new(x, y))))
    }

    pub fn turn(self, rect: Rect) -> Rect {
        let turn = |point: Point| self.0[0] * point.x + self.0[1] * point.y;
        Rect::new(turn(rect.min), turn(rect.max))
    }

    /// `tiles`, turned and then moved `to` a point.
    pub fn place(self, tiles: &[Tile], to: Point) -> impl Iterator<Item = Tile> {
        let place = move |&(level, rect): &Tile| (level, self.turn(rect).shifted(to));
        tiles.iter().map(place)
    }
}

impl Tokens<'_> {
    /// `x y` or `( x y )`. A `*` stands for the coordinate of the point `before`.
    pub fn point_after(&mut self, before: Option<Point>) -> Result<Point, Flaw> {
        let is_bracketed = self.eat("(");
        let point = self.coordinates(before)?;
        if is_bracketed {
            self.expect(")")?;
        }
        Ok(point)
    }

    pub fn coordinates(&mut self, before: Option<Point>) -> Result<Point, Flaw> {
        let mut read = |before: Option<Nm>| match before.filter(|_| self.eat("*")) {
            Some(same) => Ok(same),
            None => self.length(),
        };
        let x = read(before.map(|point| point.x))?;
        Ok(Point::new(x, read(before.map(|point| point.y))?))
    }

    pub fn point(&mut self) -> Result<Point, Flaw> {
        self.point_after(None)
    }

    pub fn rect(&mut self) -> Result<Rect, Flaw> {
        let corner = self.point()?;
        Ok(Rect::new(corner, self.point_after(Some(corner))?))
    }

    /// One or more.
    pub fn points(&mut self) -> Result<Vec<Point>, Flaw> {
        let mut points = vec![self.point()?];
        while self.sees("(") || self.sees_number() {
            points.push(self.point_after(points.last().copied())?);
            if points.len() > MOST_CORNERS {
                return Err(self
                    .last
                    .flaw(format!("over the limit of {MOST_CORNERS} corners")));
            }
        }
        Ok(points)
    }

    /// A `POLYGON` if `keyword` says so, or else a `RECT`. Notes in `has_slants` if it is enlarged.
    pub fn figure(&mut self, keyword: Token, has_slants: &mut bool) -> Result<Vec<Rect>, Flaw> {
        if !keyword.is("POLYGON") {
            return Ok(vec![self.rect()?]);
        }
        let ring = self.points()?;
        *has_slants |= ring_edges(&ring).any(|side| side.bounds().short_side() > 0);
        Ok(rects_within(&[&ring]))
    }

    pub fn orientation(&mut self) -> Result<Orientation, Flaw> {
        self.read(|token| {
            Orientation::named(token).ok_or_else(|| token.unexpected("an orientation, such as N"))
        })
    }

    /// The offsets of `DO columns BY rows STEP x y`, or just the origin if that does not follow.
    pub fn repeats(&mut self) -> Result<Vec<Point>, Flaw> {
        if !self.eat("DO") {
            return Ok(vec![Point::default()]);
        }
        let columns = self.count(MOST_REPEATS)?;
        self.expect("BY")?;
        let rows = self.count(MOST_REPEATS)?;
        self.expect("STEP")?;
        array([columns, rows], self.point()?, self.last)
    }
}

fn array([columns, rows]: [usize; 2], step: Point, at: Token) -> Result<Vec<Point>, Flaw> {
    let (columns, rows) = (columns as Nm, rows as Nm);
    if (step.x.abs() * (columns - 1)).max(step.y.abs() * (rows - 1)) > MOST_LENGTH {
        return Err(at.flaw("this array is larger than any chip"));
    }
    let row = |row| (0..columns).map(move |column| Point::new(column * step.x, row * step.y));
    Ok((0..rows).flat_map(row).collect())
}

/// A via that is given by the parameters of a `VIARULE`.
#[derive(Default)]
pub(super) struct ViaRecipe {
    /// Of the lower metal, the cuts and the upper metal.
    levels: [Option<Level>; 3],
    cut: Point,
    spacing: Point,
    /// These two are of the lower and of the upper metal.
    enclosures: [Point; 2],
    offsets: [Point; 2],
    origin: Point,
    columns_and_rows: Option<[usize; 2]>,
}

impl ViaRecipe {
    /// Reads the parameter that `keyword` names, if it names one.
    pub fn read(
        &mut self,
        keyword: Token,
        tokens: &mut Tokens,
        library: &Library,
    ) -> Result<(), Flaw> {
        match &*keyword.key() {
            "CUTSIZE" => self.cut = tokens.point()?,
            "CUTSPACING" => self.spacing = tokens.point()?,
            "ENCLOSURE" => self.enclosures = [tokens.point()?, tokens.point()?],
            "OFFSET" => self.offsets = [tokens.point()?, tokens.point()?],
            "ORIGIN" => self.origin = tokens.point()?,
            "ROWCOL" => {
                let rows = tokens.count(MOST_REPEATS)?;
                self.columns_and_rows = Some([tokens.count(MOST_REPEATS)?, rows]);
            }
            "LAYERS" => {
                for level in &mut self.levels {
                    *level = tokens.read(|name| library.level(name))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A `PATTERN` leaves out cuts; to take them as there is on the safe side.
    pub fn tiles(&self, name: Token) -> Result<Vec<Tile>, Flaw> {
        let counts = self.columns_and_rows.unwrap_or([1, 1]);
        let offsets = array(counts, self.cut + self.spacing, name)?;
        let size = offsets.last().copied().unwrap_or_default() + self.cut;
        let corner = self.origin - Point::new(size.x / 2, size.y / 2);
        let metal = |side: usize| {
            let (corner, enclosure) = (corner + self.offsets[side], self.enclosures[side]);
            let rect = Rect::new(corner - enclosure, corner + size + enclosure);
            Some((self.levels[2 * side]?, rect))
        };
        let cut = Rect::new(corner, corner + self.cut);
        let cuts = offsets
            .iter()
            .filter_map(|&by| Some((self.levels[1]?, cut.shifted(by))));
        Ok(metal(0).into_iter().chain(cuts).chain(metal(1)).collect())
    }
}

/// None on a layer that is neither metal nor cut, which has no level.
pub(super) fn tiles_on(level: Option<Level>, rects: Vec<Rect>) -> Vec<Tile> {
    rects
        .into_iter()
        .filter_map(|rect| Some((level?, rect)))
        .collect()
}
