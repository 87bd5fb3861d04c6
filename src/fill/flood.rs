//! The core of one pour: its outline, less everything that it keeps away from.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::area::Area;
use super::cover::Cover;
use crate::design::{Body, BodyIndex, Design, ObstacleKind, Owner, Pad, PadConnection, Pour};
use crate::geometry::{Nm, Point, Rect, Segment, Shape, ring_contains, ring_edges};

/// Added to each distance: KiCad rounds its own by up to half as much.
pub(super) const SLACK: Nm = 10_000;
/// The clipper counts in this many nanometres, so that the largest design fits its 31 bits.
const UNIT: Nm = 250;
const MAX_UNITS: Nm = (1 << 30) - 1;

pub(super) struct Flood<'a> {
    design: &'a Design,
    index: &'a BodyIndex,
    pub pour: &'a Pour,
    /// The outlines of other pours that come first, each with the distance from it.
    rivals: Vec<(Shape, Nm)>,
    /// No distance is larger.
    reach: Nm,
}

impl<'a> Flood<'a> {
    pub fn new(design: &'a Design, index: &'a BodyIndex, place: usize, widest_gap: Nm) -> Self {
        let pour = &design.pours[place];
        let rival = |other: &Pour| {
            let gap = match other.net == pour.net {
                // It ends where the other begins, and so touches it.
                true if other.priority > pour.priority => -pour.min_thickness / 2 - SLACK,
                true => return None,
                false => design
                    .rules()
                    .clearance(&wire_of(pour), &wire_of(other))?
                    .max(pour.clearance)
                    .max(other.clearance),
            };
            Some((Shape::polygon(other.outline.clone(), 0), gap))
        };
        let bounds = Rect::around(pour.outline.iter().copied());
        let reach =
            widest_gap.max(pour.clearance).max(pour.thermal_gap) + pour.min_thickness + SLACK;
        let earlier = design.pours.iter().filter(|other| {
            other.layer == pour.layer
                && other.priority >= pour.priority
                && Rect::around(other.outline.iter().copied())
                    .meets(bounds.grown(reach.max(other.clearance) + pour.min_thickness))
        });
        Self {
            design,
            index,
            pour,
            rivals: earlier.filter_map(rival).collect(),
            reach,
        }
    }

    /// The distance that the fill keeps from `body`, if any, but for thermal gaps.
    fn gap(&self, body: &Body) -> Option<Nm> {
        let pour = self.pour;
        if !body.layers.contains(pour.layer) {
            return None;
        }
        let is_apart = matches!(body.owner, Owner::Pad(pad) if self.connection(&self.design.pads[pad]) == PadConnection::Isolated);
        match self.design.obstacle_of(body).map(|obstacle| obstacle.kind) {
            Some(ObstacleKind::MaskOpening) => None,
            Some(ObstacleKind::RuleArea { bars_pours }) => bars_pours.then_some(0),
            _ if body.net == pour.net && !is_apart => None,
            Some(ObstacleKind::Text) => Some(
                pour.clearance
                    .max(self.design.rules().wire_clearance(pour.net))
                    .max(self.design.rules().local_clearance(body).unwrap_or(0)),
            ),
            _ => Some(
                self.design
                    .rules()
                    .clearance(&wire_of(pour), body)?
                    .max(pour.clearance),
            ),
        }
    }

    pub fn connection(&self, pad: &Pad) -> PadConnection {
        let usual = if pad.is_surface {
            self.pour.surface_connection
        } else {
            self.pour.through_connection
        };
        pad.pour_overrides.connection.unwrap_or(usual)
    }

    pub fn thermal_gap(&self, pad: &Pad) -> Nm {
        pad.pour_overrides
            .thermal_gap
            .unwrap_or(self.pour.thermal_gap)
    }

    fn shape(&self, body: &Body) -> Shape {
        match body.owner {
            Owner::Pad(pad) if self.design.pads[pad].pour_overrides.is_hull => {
                let parts = self.design.pads[pad].copper.iter();
                Shape::rect(Rect::around(
                    parts.flat_map(|(_, shape)| shape.bounds().corners()),
                ))
            }
            _ => body.shape.clone(),
        }
    }

    /// Whether copper of the least thickness can run along `line`, thermal gaps aside.
    pub fn admits(&self, line: Segment) -> bool {
        let strip = Shape::stroke(line, self.pour.min_thickness);
        let is_clear = |shape: &Shape, gap: Nm| !strip.closer_than(shape, gap + SLACK);
        ring_contains(&self.pour.outline, line.a)
            && ring_edges(&self.pour.outline).all(|side| is_clear(&Shape::stroke(side, 0), 0))
            && self.rivals.iter().all(|(shape, gap)| is_clear(shape, *gap))
            && self
                .index
                .near(line.bounds().grown(self.reach))
                .all(|(_, body)| {
                    self.gap(body)
                        .is_none_or(|gap| is_clear(&self.shape(body), gap))
                })
    }

    pub fn cores(&self) -> Vec<Area> {
        let pour = self.pour;
        let bounds = Rect::around(pour.outline.iter().copied());
        let (middle, half_diagonal) = (bounds.centre(), bounds.min.distance(bounds.max) / 2.0);
        let mut cover = Cover::default();
        let mut is_smothered = false;
        let mut keep_from = |shape: &Shape, gap: Nm| {
            let grown = shape.grown(gap + pour.min_thickness / 2 + SLACK);
            // Distances larger than the pour give rings of many corners that all cross each other.
            is_smothered |= grown.bounds().encloses(bounds) && grown.depth(middle) > half_diagonal;
            if !is_smothered && grown.bounds().meets(bounds) {
                cover.add(&grown);
            }
        };
        ring_edges(&pour.outline).for_each(|side| keep_from(&Shape::stroke(side, 0), 0));
        self.rivals
            .iter()
            .for_each(|(shape, gap)| keep_from(shape, *gap));
        // In their own order, the pieces of a wire or an outline follow each other.
        let mut near: Vec<_> = self.index.near(bounds.grown(self.reach)).collect();
        near.sort_unstable_by_key(|(place, _)| *place);
        for (_, body) in near {
            let thermal = || match body.owner {
                Owner::Pad(pad) if body.layers.contains(pour.layer) => {
                    let pad = &self.design.pads[pad];
                    (self.connection(pad) == PadConnection::Thermal).then(|| self.thermal_gap(pad))
                }
                _ => None,
            };
            if let Some(gap) = self.gap(body).or_else(thermal) {
                keep_from(&self.shape(body), gap);
            }
        }
        if is_smothered {
            return Vec::new();
        }
        let mut clipper = Overlay::<i32>::new(0);
        add(&mut clipper, &pour.outline, ShapeType::Subject);
        cover
            .rings()
            .iter()
            .for_each(|ring| add(&mut clipper, ring, ShapeType::Clip));
        let to_nm = |point: &IntPoint<i32>| Point::new(point.x.into(), point.y.into()) * UNIT;
        let parts = clipper
            .overlay(OverlayRule::Difference, FillRule::NonZero)
            .into_iter();
        let parts = parts.map(|rings| {
            Vec::from_iter(
                rings
                    .iter()
                    .map(|ring| Vec::from_iter(ring.iter().map(to_nm))),
            )
        });
        // No part crosses an edge, so one corner tells whether it is on the board.
        parts
            .filter(|rings| self.design.is_on_board(rings[0][0]))
            .map(Area::new)
            .collect()
    }
}

/// What stands for a pour when a clearance is looked up. Its place does not matter.
fn wire_of(pour: &Pour) -> Body {
    Body::wire(pour.net, pour.layer, Segment::at(Point::default()), 0)
}

fn add(clipper: &mut Overlay<i32>, ring: &[Point], role: ShapeType) {
    let units = |value: Nm| (value / UNIT).clamp(-MAX_UNITS, MAX_UNITS) as i32;
    clipper.add_path_iter(
        ring.iter()
            .map(|point| IntPoint::new(units(point.x), units(point.y))),
        role,
    );
}
