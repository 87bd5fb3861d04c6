//! The core of one pour: its outline, less everything that it keeps away from.

use std::f64::consts::TAU;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::Area;
use crate::design::{Body, BodyIndex, Design, Joint, ObstacleKind, Owner, Pad, Pour};
use crate::geometry::{
    Nm, Point, Rect, Segment, Shape, chord_angle, ring_area, ring_contains, ring_edges,
};

/// Added to each distance: KiCad rounds its own by up to half as much.
pub(super) const SLACK: Nm = 10_000;
/// By how much the polygon round a circle may be too large.
const ARC_ERROR: Nm = 15_000;
/// The clipper counts in this many nanometres, so that the largest design fits its 31 bits.
const UNIT: Nm = 250;
const MOST_UNITS: Nm = (1 << 30) - 1;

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
    pub fn new(design: &'a Design, index: &'a BodyIndex, place: usize) -> Self {
        let pour = &design.pours[place];
        let wire_of =
            |pour: &Pour| Body::wire(pour.net, pour.layer, Segment::at(Point::default()), 0);
        let rival = |other: &Pour| {
            let gap = match other.net == pour.net {
                // It ends where the other begins, and so touches it.
                true if other.priority > pour.priority => -pour.least_thickness / 2 - SLACK,
                true => return None,
                false => design
                    .foreign_gap(&wire_of(pour), &wire_of(other))?
                    .1
                    .max(pour.clearance)
                    .max(other.clearance),
            };
            Some((Shape::polygon(other.outline.clone(), 0), gap))
        };
        let earlier = design
            .pours
            .iter()
            .filter(|other| other.layer == pour.layer && other.priority >= pour.priority);
        Self {
            design,
            index,
            pour,
            rivals: earlier.filter_map(rival).collect(),
            reach: design
                .widest_gap_of(&index.bodies)
                .max(pour.clearance)
                .max(pour.thermal_gap)
                + pour.least_thickness
                + SLACK,
        }
    }

    /// The distance that the fill keeps from `body`, if any, but for thermal gaps.
    fn gap(&self, body: &Body) -> Option<Nm> {
        let pour = self.pour;
        if !body.layers.contains(pour.layer) {
            return None;
        }
        let is_apart = matches!(body.owner, Owner::Pad(pad) if self.joint(&self.design.pads[pad]) == Joint::Apart);
        match self.design.obstacle_of(body).map(|obstacle| obstacle.kind) {
            Some(ObstacleKind::RuleArea { bars_pours }) => bars_pours.then_some(0),
            _ if body.net == pour.net && !is_apart => None,
            _ => {
                let wire = Body::wire(pour.net, pour.layer, Segment::at(Point::default()), 0);
                Some(self.design.foreign_gap(&wire, body)?.1.max(pour.clearance))
            }
        }
    }

    pub fn joint(&self, pad: &Pad) -> Joint {
        let usual = if pad.is_surface {
            self.pour.surface_joint
        } else {
            self.pour.through_joint
        };
        pad.relief.joint.unwrap_or(usual)
    }

    pub fn thermal_gap(&self, pad: &Pad) -> Nm {
        pad.relief.thermal_gap.unwrap_or(self.pour.thermal_gap)
    }

    fn shape(&self, body: &Body) -> Shape {
        match body.owner {
            Owner::Pad(pad) if self.design.pads[pad].relief.is_hull => {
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
        let strip = Shape::stroke(line, self.pour.least_thickness);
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
        let mut clipper = Overlay::<i32>::new(0);
        add(&mut clipper, &pour.outline, ShapeType::Subject);
        let mut keep_from = |shape: &Shape, gap: Nm| {
            let grown = shape.grown(gap + pour.least_thickness / 2 + SLACK);
            if grown.bounds().meets(bounds) {
                cover(&grown, &mut |ring| add(&mut clipper, ring, ShapeType::Clip));
            }
        };
        ring_edges(&pour.outline).for_each(|side| keep_from(&Shape::stroke(side, 0), 0));
        self.rivals
            .iter()
            .for_each(|(shape, gap)| keep_from(shape, *gap));
        for (_, body) in self.index.near(bounds.grown(self.reach)) {
            let thermal = || match body.owner {
                Owner::Pad(pad) if body.layers.contains(pour.layer) => {
                    let pad = &self.design.pads[pad];
                    (self.joint(pad) == Joint::Thermal).then(|| self.thermal_gap(pad))
                }
                _ => None,
            };
            if let Some(gap) = self.gap(body).or_else(thermal) {
                keep_from(&self.shape(body), gap);
            }
        }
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
            .map(|rings| Area::new(&rings))
            .collect()
    }
}

fn add(clipper: &mut Overlay<i32>, ring: &[Point], role: ShapeType) {
    let units = |value: Nm| (value / UNIT).clamp(-MOST_UNITS, MOST_UNITS) as i32;
    clipper.add_path_iter(
        ring.iter()
            .map(|point| IntPoint::new(units(point.x), units(point.y))),
        role,
    );
}

/// Gives counter-clockwise rings that together cover `shape`, and little more.
fn cover(shape: &Shape, give: &mut impl FnMut(&[Point])) {
    let mut ring = shape.ring().to_vec();
    if ring_area(&ring) < 0.0 {
        ring.reverse();
    }
    let ways: Vec<Point> = ring_edges(&ring).map(|side| side.b - side.a).collect();
    let turns_left = ways
        .iter()
        .zip(ways.iter().cycle().skip(1))
        .all(|(way, next)| way.cross(*next) > 0.0);
    if !ring.is_empty() && turns_left {
        return give(&grown_convex(&ring, shape.radius));
    }
    if !ring.is_empty() {
        give(&ring);
    }
    for line in shape.edges().filter(|_| shape.radius > 0) {
        give(&grown_convex(&[line.a, line.b], shape.radius));
    }
}

/// A ring whose sides touch the circles round the corners of `ring` from outside.
fn grown_convex(ring: &[Point], radius: Nm) -> Vec<Point> {
    if radius <= 0 {
        return ring.to_vec();
    }
    let step = chord_angle((radius + ARC_ERROR) as f64, ARC_ERROR);
    let is_dot = ring.iter().all(|&corner| corner == ring[0]);
    let outwards = |from: Point, to: Point| ((from.x - to.x) as f64).atan2((to.y - from.y) as f64);
    let mut grown = Vec::new();
    for (index, &corner) in ring.iter().enumerate() {
        let [before, after] = [ring.len() - 1, 1].map(|offset| ring[(index + offset) % ring.len()]);
        let (start, turn) = match is_dot {
            true => (index as f64 * TAU / 2.0, TAU / 2.0),
            false => (
                outwards(before, corner),
                (outwards(corner, after) - outwards(before, corner)).rem_euclid(TAU),
            ),
        };
        // A convex corner turns by half a circle at most; more is rounding round zero.
        let turn = if turn > 0.75 * TAU { 0.0 } else { turn };
        let pieces = (turn / step).ceil().max(1.0);
        let distance = radius as f64 / (turn / pieces / 2.0).cos();
        grown.extend((0..pieces as u32).map(|piece| {
            let (sin, cos) = (start + turn * (f64::from(piece) + 0.5) / pieces).sin_cos();
            corner + Point::rounded(distance * cos, distance * sin)
        }));
    }
    grown
}
