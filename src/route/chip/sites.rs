//! The stretches of a net's fixed metal at which wires may join it.

use super::Chip;
use crate::check::Island;
use crate::design::{Design, LayerSet, MetalRect, Owner};
use crate::geometry::{Nm, Point, Rect, Shape};
use crate::route::job::Site;

/// Larger metal is cut into sites of this many pitches, since each site's exits are all tried.
const SITE_PITCHES: Nm = 24;
/// Of a terminal with more plates or sites, such as the power grid, each other terminal picks only
/// this many of the nearest.
const NEAREST: usize = 12;

impl Chip {
    /// A site's shape is the box in which its pad's metal counts, or else the metal itself.
    pub fn sites(&self, design: &Design, islands: &[Island]) -> Vec<Site> {
        if islands.len() < 2 {
            return Vec::new();
        }
        let size = SITE_PITCHES * design.rules().pitch(None);
        let mut sites = Vec::new();
        for (terminal, island) in islands.iter().enumerate() {
            let plates = island.bodies.iter().map(|&place| &self.fixed.rects[place]);
            let metal = Vec::from_iter(plates.filter(|plate| !plate.mask.is_cut()));
            let bounds = metal.iter().map(|plate| plate.rect).reduce(Rect::union);
            let is_one_pad = metal.iter().all(|plate| plate.owner == metal[0].owner);
            let mut add = |area: Rect, at, layers, owner| {
                sites.push(Site {
                    terminal,
                    at,
                    layers,
                    plane: None,
                    shape: Shape::rect(area),
                    pad: match owner {
                        Owner::Pad(pad) => Some(pad),
                        _ => None,
                    },
                });
            };
            if let Some(bounds) = bounds.filter(|bounds| is_one_pad && bounds.long_side() <= size) {
                let layers = metal.iter().map(|plate| plate.mask.layer()).collect();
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
            for (place, area) in nearest_parts(&metal, others, size) {
                let MetalRect { mask, owner, .. } = *metal[place];
                add(area, area.centre(), LayerSet::only(mask.layer()), owner);
            }
        }
        sites
    }
}

/// For each of `points` the parts of `metal` that are nearest, each with the place of its plate.
/// Plates are cut into parts of `size`.
fn nearest_parts(
    metal: &[&MetalRect],
    points: impl Iterator<Item = Point>,
    size: Nm,
) -> Vec<(usize, Rect)> {
    let mut parts = Vec::new();
    for point in points {
        let distance =
            |plate: &&MetalRect| plate.rect.nearest_to(point).rectilinear_distance(point);
        let mut plates = Vec::from_iter(metal.iter().map(distance).zip(0..));
        if plates.len() > NEAREST {
            plates.select_nth_unstable(NEAREST);
        }
        for &(_, place) in plates.iter().take(NEAREST) {
            let rect = metal[place].rect;
            let offset = rect.nearest_to(point) - rect.min;
            let corner = |offset: Nm, side: Nm| offset.min(side - 1) / size * size;
            let corner = Point::new(
                corner(offset.x, rect.width()),
                corner(offset.y, rect.height()),
            );
            let tile = Rect::new(corner, corner + Point::new(size, size));
            parts.push((place, tile.shifted(rect.min).between(rect)));
        }
    }
    parts.sort_unstable();
    parts.dedup();
    parts
}
