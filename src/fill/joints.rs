//! Which regions reach a pad of their own net.

use super::flood::Flood;
use super::region::FillRegion;
use crate::design::{Pad, PadConnection, PadId};
use crate::geometry::{Nm, Point, Segment, Shape};

/// A spoke counts if the fill is there this far beyond the thermal gap, as in KiCad.
const SPOKE_OVERLAP: Nm = 40_000;
/// And it must get this far onto the pad.
const SPOKE_FOOTING: Nm = 20_000;

/// The way of one spoke.
struct Arm {
    cos: f64,
    sin: f64,
    /// How far the pad reaches that way from its centre.
    length: Nm,
}

/// Adds `id` to each of one pour's `regions` that reaches `pad`.
pub(super) fn join(flood: &Flood, pad: &Pad, id: PadId, regions: &mut [FillRegion]) {
    let pour = flood.pour;
    let mut shapes = pad
        .copper
        .iter()
        .filter(|(layers, _)| layers.contains(pour.layer))
        .map(|(_, shape)| shape);
    let Some(shape) = shapes.next() else { return };
    let (centre, is_plain) = (shape.inner_point(), shapes.next().is_none());
    let arms = arms(shape, centre, pad.pour_overrides.degrees).filter(|_| is_plain);
    let beyond_rim = |arm: &Arm, by: Nm| {
        let distance = (arm.length + by) as f64;
        centre + Point::rounded(distance * arm.cos, distance * arm.sin)
    };
    let covering = |point| regions.iter().position(|region| region.covers(point));

    let reached: Vec<usize> = match flood.connection(pad) {
        PadConnection::Isolated => return,
        PadConnection::Solid => {
            let rim = arms
                .map(|arm| beyond_rim(&arm, -SPOKE_FOOTING))
                .filter(|&point| shape.depth(point) > 0.0);
            rim.chain([centre]).filter_map(covering).collect()
        }
        PadConnection::Thermal => {
            let width = pad
                .pour_overrides
                .spoke_width
                .unwrap_or(pour.spoke_width)
                .min(2 * shape.depth(centre) as Nm);
            let spoke = |arm: Arm| {
                let (foot, tip) = (
                    beyond_rim(&arm, -SPOKE_FOOTING),
                    beyond_rim(&arm, flood.thermal_gap(pad) + SPOKE_OVERLAP),
                );
                let foot = if shape.depth(foot) > 0.0 {
                    foot
                } else {
                    centre
                };
                covering(tip).filter(|_| flood.admits(Segment::new(foot, tip)))
            };
            let spokes: Vec<usize> = arms
                .filter(|_| width >= pour.min_thickness)
                .filter_map(spoke)
                .collect();
            if spokes.len() < pour.min_spokes {
                return;
            }
            spokes
        }
    };
    for place in reached {
        regions[place].add_pad(id, shape.bounds());
    }
}

/// The four ways of a pad's spokes.
fn arms(shape: &Shape, centre: Point, degrees: Option<f64>) -> impl Iterator<Item = Arm> {
    let longest = shape
        .edges()
        .map(|side| side.b - side.a)
        .max_by_key(|way| way.length() as Nm)
        .unwrap_or_default();
    // A polygon of many short sides stands for a circle or a rounded corner.
    let is_round = longest.length() < shape.depth(centre) / 2.0;
    let usual = if is_round {
        45.0
    } else {
        (longest.y as f64).atan2(longest.x as f64).to_degrees()
    };
    [0.0, 90.0, 180.0, 270.0].into_iter().map(move |turn| {
        let (sin, cos) = (degrees.unwrap_or(usual) + turn).to_radians().sin_cos();
        let corners = shape
            .edges()
            .flat_map(|side| [side.a - centre, side.b - centre]);
        let farthest = corners
            .map(|corner| corner.x as f64 * cos + corner.y as f64 * sin)
            .fold(0.0, f64::max);
        Arm {
            cos,
            sin,
            length: farthest as Nm + shape.radius,
        }
    })
}
