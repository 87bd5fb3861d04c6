//! The ports of a chip's net: the parts of its fixed metal at which wires may join it.

use crate::check::Island;
use crate::design::{Design, LayerSet, MetalRect, Owner};
use crate::geometry::{Nm, Point, Rect, Shape};
use crate::route::job::Port;

/// Larger metal is cut into ports of this many pitches, since all access points of a port are tried.
const PORT_PITCHES: Nm = 24;
/// A large terminal, such as the power grid, gets only this many ports near each other terminal.
const NEAREST: usize = 12;

/// `rects` are the net's. The shape of a pin's port is the box round the pin. That of any other port is the metal itself.
pub(super) fn ports(design: &Design, rects: &[MetalRect], islands: &[Island]) -> Vec<Port> {
    if islands.len() < 2 {
        return Vec::new();
    }
    let size = PORT_PITCHES * design.rules().pitch(None);
    let mut ports = Vec::new();
    for (terminal, island) in islands.iter().enumerate() {
        let own = island.bodies.iter().map(|&index| &rects[index]);
        let metal = Vec::from_iter(own.filter(|shape| !shape.mask.is_cut()));
        let bounds = metal.iter().map(|shape| shape.rect).reduce(Rect::union);
        let is_one_pad = metal.iter().all(|shape| shape.owner == metal[0].owner);
        let mut add = |area: Rect, at, layers, owner| {
            ports.push(Port {
                terminal,
                at,
                layers,
                pour_layer: None,
                via_sites: Vec::new(),
                shape: Shape::rect(area),
                pad: match owner {
                    Owner::Pad(pad) => Some(pad),
                    _ => None,
                },
            });
        };
        if let Some(bounds) = bounds.filter(|bounds| is_one_pad && bounds.long_side() <= size) {
            let layers = metal.iter().map(|shape| shape.mask.layer()).collect();
            add(
                bounds,
                design.pads[island.pads[0]].at,
                layers,
                metal[0].owner,
            );
            continue;
        }
        let others = islands.iter().filter(|other| !std::ptr::eq(*other, island));
        let others = others.map(|other| design.pads[other.pads[0]].at);
        for (index, area) in nearest_parts(&metal, others, size) {
            let MetalRect { mask, owner, .. } = *metal[index];
            add(area, area.centre(), LayerSet::only(mask.layer()), owner);
        }
    }
    ports
}

/// The parts of `metal` that are nearest to each of `points`, each with its index in `metal`.
/// A part is at most `size` long and wide.
fn nearest_parts(
    metal: &[&MetalRect],
    points: impl Iterator<Item = Point>,
    size: Nm,
) -> Vec<(usize, Rect)> {
    let mut parts = Vec::new();
    for point in points {
        let distance =
            |shape: &&MetalRect| shape.rect.nearest_to(point).rectilinear_distance(point);
        let mut rects = Vec::from_iter(metal.iter().map(distance).zip(0..));
        if rects.len() > NEAREST {
            rects.select_nth_unstable(NEAREST);
        }
        for &(_, index) in rects.iter().take(NEAREST) {
            let rect = metal[index].rect;
            let offset = rect.nearest_to(point) - rect.min;
            let corner = |offset: Nm, side: Nm| offset.min(side - 1) / size * size;
            let corner = Point::new(
                corner(offset.x, rect.width()),
                corner(offset.y, rect.height()),
            );
            let square = Rect::new(corner, corner + Point::new(size, size));
            parts.push((index, square.shifted(rect.min).between(rect)));
        }
    }
    parts.sort_unstable();
    parts.dedup();
    parts
}
