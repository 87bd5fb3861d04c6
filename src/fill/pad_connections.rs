//! Decides which regions of a pour connect to a pad of their net, solidly or by thermal spokes.

use super::flood::Flood;
use super::region::FillRegion;
use crate::design::{Pad, PadConnection, PadId};
use crate::geometry::{Nm, Point, Segment, Shape};

/// A spoke counts if the fill is there this far beyond the thermal gap, as in KiCad.
const SPOKE_FILL_OVERLAP: Nm = 40_000;
/// A spoke must also reach this far onto the pad.
const SPOKE_PAD_OVERLAP: Nm = 20_000;

/// The direction of one spoke.
struct Spoke {
    cos: f64,
    sin: f64,
    /// How far the pad extends from its centre in this direction.
    length: Nm,
}

/// Records the pad in each of one pour's `regions` that connects to it.
pub(super) fn connect_pad(flood: &Flood, pad: &Pad, id: PadId, regions: &mut [FillRegion]) {
    let pour = flood.pour;
    let mut shapes = pad
        .copper
        .iter()
        .filter(|(layers, _)| layers.contains(pour.layer))
        .map(|(_, shape)| shape);
    let Some(shape) = shapes.next() else { return };
    let (centre, is_single_shape) = (shape.inner_point(), shapes.next().is_none());
    let spokes = spokes(shape, centre, pad.pour_overrides.degrees).filter(|_| is_single_shape);
    let beyond_edge = |spoke: &Spoke, by: Nm| {
        let distance = (spoke.length + by) as f64;
        centre + Point::rounded(distance * spoke.cos, distance * spoke.sin)
    };
    let covering = |point| regions.iter().position(|region| region.covers(point));

    let reached: Vec<usize> = match flood.connection(pad) {
        PadConnection::Isolated => return,
        PadConnection::Solid => {
            let near_edge = spokes
                .map(|spoke| beyond_edge(&spoke, -SPOKE_PAD_OVERLAP))
                .filter(|&point| shape.depth(point) > 0.0);
            near_edge.chain([centre]).filter_map(covering).collect()
        }
        PadConnection::Thermal => {
            let width = pad
                .pour_overrides
                .spoke_width
                .unwrap_or(pour.spoke_width)
                .min(2 * shape.depth(centre) as Nm);
            let region_of_spoke = |spoke: Spoke| {
                let (foot, tip) = (
                    beyond_edge(&spoke, -SPOKE_PAD_OVERLAP),
                    beyond_edge(&spoke, flood.thermal_gap(pad) + SPOKE_FILL_OVERLAP),
                );
                let foot = if shape.depth(foot) > 0.0 {
                    foot
                } else {
                    centre
                };
                covering(tip).filter(|_| flood.fits(Segment::new(foot, tip)))
            };
            let spoke_regions: Vec<usize> = spokes
                .filter(|_| width >= pour.min_thickness)
                .filter_map(region_of_spoke)
                .collect();
            if spoke_regions.len() < pour.min_spokes {
                return;
            }
            spoke_regions
        }
    };
    for index in reached {
        regions[index].add_pad(id, shape.bounds());
    }
}

/// The four directions of a pad's spokes. `degrees` overrides the angle that the shape implies.
fn spokes(shape: &Shape, centre: Point, degrees: Option<f64>) -> impl Iterator<Item = Spoke> {
    let longest = shape
        .edges()
        .map(|side| side.b - side.a)
        .max_by_key(|direction| direction.length() as Nm)
        .unwrap_or_default();
    // A polygon of many short sides stands for a circle or a rounded corner.
    let is_round = longest.length() < shape.depth(centre) / 2.0;
    let default = if is_round {
        45.0
    } else {
        (longest.y as f64).atan2(longest.x as f64).to_degrees()
    };
    [0.0, 90.0, 180.0, 270.0].into_iter().map(move |turn| {
        let (sin, cos) = (degrees.unwrap_or(default) + turn).to_radians().sin_cos();
        let corners = shape
            .edges()
            .flat_map(|side| [side.a - centre, side.b - centre]);
        let farthest = corners
            .map(|corner| corner.x as f64 * cos + corner.y as f64 * sin)
            .fold(0.0, f64::max);
        Spoke {
            cos,
            sin,
            length: farthest as Nm + shape.radius,
        }
    })
}

#[cfg(test)]
mod tests {
    use crate::design::{PadConnection, Pour};
    use crate::fill::fill_of;

    /// Whether a pour over the whole board connects to a square pad at 10,10.
    fn connects(wiring: &str, configure: impl Fn(&mut Pour)) -> bool {
        let text = format!(
            "board 20 20\nfootprint f\npad 1 at 0,0 rect 2 2\nend\ncomponent J f at 10,10\n\
             net ground J.1\nnet other 1,1\n{wiring}"
        );
        let mut design = crate::testing::design(&text);
        let (ground, top) = (design.net_ids().next(), design.all_layers().iter().next());
        let mut pour = Pour::with_defaults(ground, top.unwrap(), design.bounds().corners().into());
        configure(&mut pour);
        design.pours.push(pour);
        let bodies = design.bodies();
        let pad = bodies.iter().find(|body| body.net == ground).unwrap();
        fill_of(&design).iter().any(|region| region.touches(pad))
    }

    #[test]
    fn a_wire_beside_a_pad_costs_one_of_four_spokes() {
        let beside = "wire other top 0.2 11.5,9 11.5,11";
        assert!(connects("", |pour| pour.min_spokes = 4));
        assert!(!connects(beside, |pour| pour.min_spokes = 4));
        assert!(connects(beside, |pour| pour.min_spokes = 3));
    }

    #[test]
    fn spokes_under_the_minimum_thickness_do_not_connect() {
        let thin_spokes = |pour: &mut Pour| pour.spoke_width = pour.min_thickness - 1;
        assert!(!connects("", thin_spokes));
        assert!(connects("", |pour| {
            thin_spokes(pour);
            pour.surface_connection = PadConnection::Solid;
        }));
    }

    #[test]
    fn an_isolated_pad_is_not_connected() {
        assert!(!connects("", |pour| pour.surface_connection = PadConnection::Isolated));
    }
}
