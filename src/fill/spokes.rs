//! The spokes of a thermal relief, where KiCad would draw them.

use std::sync::OnceLock;

use super::accuracy::DOUBT;
use super::flood::Flood;
use super::region::{FillRegion, RegionIndex};
use crate::design::{Body, Design, PadConnection, PadId, Relief};
use crate::geometry::{Nm, Point, Rect, Segment, Shape, Transform};

/// KiCad 6 keeps a spoke if the fill is there this far beyond the thermal gap. Later versions look
/// half the minimum thickness beyond it.
const FILL_OVERLAP: Nm = 40_000;
/// KiCad's usual error for arcs, which it adds to the gap.
const ARC_ERROR: Nm = 5_000;
/// A spoke must reach this far onto the pad.
const PAD_OVERLAP: Nm = 20_000;
/// The number of points on a spoke that are tried to find the pad's edge.
const EDGE_SAMPLES: f64 = 32.0;

/// One pad's copper on the layer of a pour of its net.
pub(super) struct PadInPour {
    pub id: PadId,
    pub shapes: Vec<Shape>,
    pub relief: Relief,
    /// Empty unless the connection is a thermal relief.
    pub spokes: Vec<Spoke>,
}

#[derive(Clone, Copy)]
pub(super) struct Spoke {
    /// From the pad's centre to the point at which the fill must be.
    pub line: Segment,
    /// Its last point that is well on the pad.
    pub foot: Point,
    pub width: Nm,
}

/// The first spokes that were found for each pad. A through pad mostly has the same on every layer.
pub(super) struct KnownSpokes(Vec<OnceLock<Known>>);

struct Known {
    shapes: Vec<Shape>,
    /// The thermal gap, the width of a spoke and the pour's minimum thickness.
    sizes: [Nm; 3],
    spokes: Vec<Spoke>,
}

impl KnownSpokes {
    pub fn new(design: &Design) -> Self {
        Self(design.pads.iter().map(|_| OnceLock::new()).collect())
    }

    fn of(&self, flood: &Flood, pad: &PadInPour) -> Vec<Spoke> {
        let sizes = [
            pad.relief.gap,
            pad.relief.spoke_width,
            flood.pour.min_thickness,
        ];
        let known = self.0[pad.id.index()].get_or_init(|| Known {
            shapes: pad.shapes.clone(),
            sizes,
            spokes: pad.find_spokes(flood),
        });
        match known.sizes == sizes && known.shapes == pad.shapes {
            true => known.spokes.clone(),
            false => pad.find_spokes(flood),
        }
    }
}

impl PadInPour {
    pub fn new(flood: &Flood, id: PadId, known: &KnownSpokes) -> Option<Self> {
        let copper = flood
            .design
            .pad_bodies(id)
            .filter(|body| body.layers.contains(flood.pour.layer));
        let copper: Vec<Body> = copper.collect();
        let relief = flood.relief(copper.first()?)?;
        let shapes = Vec::from_iter(copper.into_iter().map(|body| body.shape));
        let mut pad = Self {
            id,
            shapes,
            relief,
            spokes: Vec::new(),
        };
        if relief.connection == PadConnection::Thermal {
            pad.spokes = known.of(flood, &pad);
        }
        Some(pad)
    }

    pub fn bounds(&self) -> Rect {
        Rect::around(
            self.shapes
                .iter()
                .flat_map(|shape| shape.bounds().corners()),
        )
    }

    /// The box round the pad and its spokes.
    pub fn extent(&self) -> Rect {
        let spokes =
            (self.spokes.iter()).map(|spoke| spoke.line.bounds().grown(spoke.width / 2 + DOUBT));
        spokes.fold(self.bounds(), Rect::union)
    }

    /// How far `point` lies inside the pad. Negative if it is outside.
    pub fn depth(&self, point: Point) -> f64 {
        self.shapes
            .iter()
            .map(|shape| shape.depth(point))
            .fold(f64::MIN, f64::max)
    }

    fn find_spokes(&self, flood: &Flood) -> Vec<Spoke> {
        let (first, overrides) = (&self.shapes[0], flood.design.pads[self.id].pour_overrides);
        let centre = first.inner_point();
        let [frame, angle] = overrides
            .degrees
            .unwrap_or_else(|| implied_degrees(first, centre));
        // The spokes of a round pad turn with their box, so that they are as short at any angle.
        let is_round =
            self.shapes.len() == 1 && first.reach_from(centre) < 1.1 * first.depth(centre);
        let (frame, angle) = if is_round {
            (frame + angle, 0.0)
        } else {
            (frame, angle)
        };
        let turned = |degrees| Transform {
            degrees,
            ..Transform::IDENTITY
        };
        let upright = self
            .shapes
            .iter()
            .flat_map(|shape| shape.moved(&turned(-frame)).bounds().corners());
        let (bounds, origin) = (Rect::around(upright), turned(-frame).apply(centre));
        let width = self.relief.spoke_width.min(bounds.short_side());
        let bounds = bounds.grown(self.relief.gap + ARC_ERROR + flood.pour.min_thickness / 2);
        let copper = self.bounds();
        let spoke = |turn: f64| {
            let (sin, cos) = (angle + turn).to_radians().sin_cos();
            let to_side = |min: Nm, max: Nm, from: Nm, pace: f64| {
                ((if pace < 0.0 { min } else { max } - from) as f64 / pace).abs()
            };
            let length = to_side(bounds.min.x, bounds.max.x, origin.x, cos).min(to_side(
                bounds.min.y,
                bounds.max.y,
                origin.y,
                sin,
            ));
            let line = Segment::new(
                centre,
                centre + turned(frame).apply(Point::rounded(length * cos, length * sin)),
            );
            let on_pad = line
                .samples(length / EDGE_SAMPLES)
                .filter(|&point| copper.contains(point) && self.depth(point) >= PAD_OVERLAP as f64);
            Spoke {
                line,
                foot: on_pad.last().unwrap_or(centre),
                width,
            }
        };
        let turns = [0.0, 90.0, 180.0, 270.0].into_iter();
        turns
            .filter(|_| width >= flood.pour.min_thickness)
            .map(spoke)
            .collect()
    }
}

/// The angle of a pad and that of its spokes to it, for a format that gives neither.
fn implied_degrees(shape: &Shape, centre: Point) -> [f64; 2] {
    let sides = shape.edges().map(|side| side.b - side.a);
    let longest = sides
        .max_by_key(|direction| direction.length() as Nm)
        .unwrap_or_default();
    // A polygon of many short sides stands for a circle or a rounded corner.
    match longest.length() < shape.depth(centre) / 2.0 {
        true => [0.0, 45.0],
        false => [(longest.y as f64).atan2(longest.x as f64).to_degrees(), 0.0],
    }
}

impl Spoke {
    pub fn tip(self) -> Point {
        self.line.b
    }

    /// Whether `point` lies on the spoke, with `spare` to its sides and ends.
    pub(super) fn covers(self, point: Point, spare: Nm) -> bool {
        let (way, offset, spare) = (self.line.b - self.line.a, point - self.line.a, spare as f64);
        let [along, across] =
            [way.dot(offset), way.cross(offset).abs()].map(|product| product / way.length());
        (spare..=way.length() - spare).contains(&along) && across + spare <= self.width as f64 / 2.0
    }

    /// The index of the one of `regions` that the spoke surely joins, and the line along which it does.
    pub(super) fn joined(self, flood: &Flood, regions: &RegionIndex) -> Option<(usize, Segment)> {
        let beyond_gap = |distance: Nm| {
            let short_by = (flood.pour.min_thickness / 2 + ARC_ERROR - distance).max(0);
            self.tip()
                .towards(self.line.a, short_by as f64 / self.line.length())
        };
        let old_tip = beyond_gap(FILL_OVERLAP);
        let is_faithful = flood.accuracy.is_faithful;
        let is_reached = |region: &FillRegion| match is_faithful {
            true => region.overlaps(&Shape::circle(self.tip(), 2 * DOUBT)),
            false => {
                region.covers(self.tip()) && (!flood.pour.clears_edges || region.covers(old_tip))
            }
        };
        let mut near = regions.near(Rect::at(self.tip()));
        let (region, fill) = near.find(|(_, region)| is_reached(region))?;
        let mut lanes = self.lanes(flood, self.tip()).into_iter();
        let whole = lanes.find(|lane| fill.covers(lane.b) && flood.fits(*lane));
        // What is left of a clipped spoke may meet the fill before its tip.
        let clipped = || {
            let mut lanes = self
                .lanes(flood, beyond_gap(0))
                .into_iter()
                .filter(|_| is_faithful);
            lanes.find(|lane| {
                fill.overlaps(&Shape::circle(lane.b, flood.pour.min_thickness)) && flood.fits(*lane)
            })
        };
        Some((region, whole.or_else(clipped)?))
    }

    /// The lines from the foot to `end` along which enough of the spoke may be left, from its
    /// middle out to its sides.
    pub(super) fn lanes(self, flood: &Flood, end: Point) -> [Segment; 5] {
        let (way, room) = (
            self.line.b - self.line.a,
            (self.width - flood.pour.min_thickness) as f64 / 2.0,
        );
        let aside = Point::default().towards(Point::new(-way.y, way.x), room / 2.0 / way.length());
        [0, 1, -1, 2, -2].map(|side| Segment::new(self.foot + aside * side, end + aside * side))
    }
}
