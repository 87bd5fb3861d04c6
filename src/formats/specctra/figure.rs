//! Reads lengths in the file's units, and shapes such as `rect`, `circle` and `path`.

use crate::design::{Design, LayerId, LayerSet, MAX_COORDINATE, to_nm, unit_in_nm};
use crate::formats::error::ParseError;
use crate::formats::limits::{over, warn};
use crate::formats::sexpr::{Atom, List};
use crate::geometry::{Nm, Point, Rect, Segment, Shape, cut_window};

/// Nanometres per unit of the file.
#[derive(Clone, Copy)]
pub(super) struct Scale(pub f64);

impl Scale {
    /// Specctra's default unit.
    pub const INCH: Self = Self(25.4e6);

    /// The scale inside a section of a design, which may name a unit of its own.
    pub fn within(self, section: &List) -> Result<Self, ParseError> {
        match section.value("unit").or(section.value("resolution")) {
            Some(unit) => Ok(Self(unit_in_nm(&unit.text).map_err(|why| unit.error(why))?)),
            None => Ok(self),
        }
    }

    /// The size of one step of `(resolution UNIT STEPS)`. A session gives all lengths in steps.
    pub fn step(resolution: &List) -> Result<Self, ParseError> {
        let (unit, steps) = (
            resolution.atom(0, "a unit")?,
            resolution.atom(1, "a number")?,
        );
        /// The most steps per unit. A step is then far below a nanometre in any unit.
        const MAX_STEPS: f64 = 1e10;
        let unit = unit_in_nm(&unit.text).map_err(|why| unit.error(why))?;
        match steps.number()? {
            count if (1.0..=MAX_STEPS).contains(&count) => Ok(Self(unit / count)),
            _ => Err(steps.error(format!("a resolution must be between 1 and {MAX_STEPS}"))),
        }
    }

    pub fn coordinate(self, atom: &Atom) -> Result<Nm, ParseError> {
        to_nm(atom.number()? * self.0, &atom.text).map_err(|why| atom.error(why))
    }

    pub fn length(self, atom: &Atom) -> Result<Nm, ParseError> {
        match self.coordinate(atom)? {
            ..0 => Err(atom.error("a size cannot be negative")),
            length => Ok(length),
        }
    }

    pub fn point(self, list: &List, index: usize) -> Result<Point, ParseError> {
        let (x, y) = (list.atom(index, "an x")?, list.atom(index + 1, "a y")?);
        Ok(Point::new(self.coordinate(x)?, self.coordinate(y)?))
    }

    /// One or more points, from the atom at `index` to the last.
    pub fn points(self, list: &List, index: usize) -> Result<Vec<Point>, ParseError> {
        let starts = (index..list.atoms.len().max(index + 1)).step_by(2);
        starts.map(|start| self.point(list, start)).collect()
    }
}

/// A circle, rectangle, path or polygon on a layer.
pub(super) struct Figure<'a> {
    pub layer: &'a Atom<'a>,
    pub width: Nm,
    pub points: Vec<Point>,
    pub is_filled: bool,
}

/// The number of segments that approximate a quarter circle.
const ARC_PIECES: u32 = 12;

/// Windows (cut-outs) per shape. Each is joined to the nearest corner, which takes quadratic time.
const MAX_WINDOWS: usize = 1_000;

impl<'a> Figure<'a> {
    /// The figures directly inside `parent`.
    pub fn all_in(parent: &'a List<'a>, scale: Scale) -> Result<Vec<Self>, ParseError> {
        let figures = parent.lists.iter().map(|list| Self::read(list, scale));
        figures.filter_map(Result::transpose).collect()
    }

    pub fn first_in(parent: &'a List<'a>, scale: Scale) -> Result<Self, ParseError> {
        let first = Self::all_in(parent, scale)?.into_iter().next();
        first.ok_or_else(|| parent.error(format!("`{}` lacks a shape", parent.head.text)))
    }

    fn read(list: &'a List<'a>, scale: Scale) -> Result<Option<Self>, ParseError> {
        let width = || scale.length(list.atom(1, "a size")?);
        let (width, points, is_filled) = match list.head.text.to_ascii_lowercase().as_str() {
            "rect" => {
                let rect = Rect::new(scale.point(list, 1)?, scale.point(list, 3)?);
                (0, rect.corners().to_vec(), true)
            }
            "circle" | "circ" if list.atoms.len() <= 2 => (width()?, vec![Point::default()], false),
            "circle" | "circ" | "path" => (width()?, scale.points(list, 2)?, false),
            "polygon" | "poly" => (width()?, scale.points(list, 2)?, true),
            "polyline_path" => (width()?, crossings(list, &scale.points(list, 2)?)?, false),
            "qarc" => {
                let [from, to, centre] = [2, 4, 6].map(|index| scale.point(list, index));
                (width()?, arc(from?, to?, centre?), false)
            }
            _ => return Ok(None),
        };
        Ok(Some(Self {
            layer: list.atom(0, "a layer")?,
            width,
            points,
            is_filled,
        }))
    }

    /// The figure's layers. `signal` and `pcb` mean all layers, and an unknown name means none.
    pub fn layers(&self, design: &mut Design) -> LayerSet {
        let is_general = self.layer.is("signal") || self.layer.is("pcb");
        match design.layer_named(&self.layer.text) {
            None if is_general => design.all_layers(),
            _ => declared_layer(self.layer, design).into_iter().collect(),
        }
    }

    pub fn shapes(&self) -> Vec<Shape> {
        if self.is_filled || self.points.len() == 1 {
            return vec![Shape::polygon(self.points.clone(), self.width / 2)];
        }
        let pieces = Segment::along(&self.points);
        pieces
            .map(|piece| Shape::stroke(piece, self.width))
            .collect()
    }

    /// The figure's shapes, with each `window` of `parent` cut out.
    pub fn less_windows(&self, parent: &List, scale: Scale) -> Result<Vec<Shape>, ParseError> {
        if parent.find("window").is_none() || !self.is_filled {
            return Ok(self.shapes());
        } else if let Some(extra) = parent.all("window").nth(MAX_WINDOWS) {
            return Err(extra.error(over(MAX_WINDOWS, "windows in a keepout or plane")));
        }
        let mut ring = self.ring();
        for window in parent.all("window") {
            cut_window(&mut ring, &Figure::first_in(window, scale)?.ring());
        }
        Ok(vec![Shape::polygon(ring, self.width / 2)])
    }

    /// The figure's border as a polygon.
    pub fn ring(&self) -> Vec<Point> {
        let [centre] = self.points[..] else {
            return self.points.clone();
        };
        let start = centre + Point::new(self.width / 2, 0);
        arc(start, start, centre)
    }
}

/// The layer of that name. Warns if there is none.
pub(super) fn declared_layer(name: &Atom, design: &mut Design) -> Option<LayerId> {
    let layer = design.layer_named(&name.text);
    if layer.is_none() {
        let unknown = design.no_layer(&name.text);
        warn(design, || format!("{unknown}; what names it is ignored"));
    }
    layer
}

/// The points of a counter-clockwise arc. It is a full circle if `from` equals `to`.
fn arc(from: Point, to: Point, centre: Point) -> Vec<Point> {
    use std::f64::consts::{FRAC_PI_2, TAU};
    let angle = |point: Point| ((point - centre).y as f64).atan2((point - centre).x as f64);
    let sweep = TAU - (angle(from) - angle(to)).rem_euclid(TAU);
    let (radius, pieces) = (
        from.distance(centre),
        (sweep / FRAC_PI_2).ceil() as u32 * ARC_PIECES,
    );
    let inner = (1..pieces).map(|piece| {
        let (sin, cos) = (angle(from) + sweep * f64::from(piece) / f64::from(pieces)).sin_cos();
        centre + Point::rounded(radius * cos, radius * sin)
    });
    [from].into_iter().chain(inner).chain([to]).collect()
}

/// The corners of Freerouting's `polyline_path`. It lists lines of two points each, and a corner is
/// where a line crosses the next.
fn crossings(list: &List, points: &[Point]) -> Result<Vec<Point>, ParseError> {
    let lines = points.as_chunks::<2>().0;
    let corners = lines.windows(2).map(|pair| {
        let ([a, b], [c, d]) = (pair[0], pair[1]);
        let share = (c - a).cross(d - c) / (b - a).cross(d - c);
        let is_near = (share * a.distance(b)).abs() <= MAX_COORDINATE as f64;
        is_near.then(|| a.towards(b, share))
    });
    let corners = corners
        .collect::<Option<Vec<_>>>()
        .filter(|c| !c.is_empty());
    corners.ok_or_else(|| list.error("each line of a `polyline_path` must cross the next"))
}
