//! Measures how whole the planes are.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use super::islands::Island;
use super::verdict::Plane;
use crate::design::{Design, LayerId, NetId, Pour};
use crate::fill::{FillRegion, RegionIndex};
use crate::geometry::{Rect, Segment, ring_contains, ring_edges, to_mm};

/// A row for each net that has a pour on a plane layer, by layer and then by net.
pub(super) fn planes(design: &Design, fill: &[FillRegion], nets: &[Vec<Island>]) -> Vec<Plane> {
    let layers = design.planes();
    let pours = (design.pours.iter()).filter(|pour| layers.contains(pour.layer));
    let rows = BTreeSet::from_iter(pours.filter_map(|pour| Some((pour.layer, pour.net?))));
    let plane = |&(layer, net): &(LayerId, NetId)| {
        let is_foreign = |net: Option<NetId>| net.is_none_or(|net| !rows.contains(&(layer, net)));
        let pours =
            (design.pours.iter()).filter(|pour| (pour.layer, pour.net) == (layer, Some(net)));
        let pours = Vec::from_iter(pours.map(|pour| (pour.bounds(), pour)));
        let wires = design.wiring.wires.iter();
        let foreign = wires.filter(|wire| wire.layer == layer && is_foreign(wire.net));
        let lines = foreign.flat_map(|wire| wire.segments());
        Plane {
            layer: design.layers[layer].name.clone(),
            net: design.nets[net].name.clone(),
            foreign_track_mm: to_mm(lines.fold(0.0, |sum, line| sum + length_within(line, &pours))),
            pieces: pieces(fill, &nets[net.index()], layer),
        }
    };
    rows.iter().map(plane).collect()
}

/// How much of `line` lies in the outline of any of the `pours`, which come with their bounds.
fn length_within(line: Segment, pours: &[(Rect, &Pour)]) -> f64 {
    let outlines = || {
        let near = (pours.iter()).filter(|(bounds, _)| bounds.meets(line.bounds()));
        near.map(|(_, pour)| &pour.outline)
    };
    let way = line.b - line.a;
    let crossing = |side: Segment| {
        let (along, offset) = (side.b - side.a, side.a - line.a);
        let fraction = offset.cross(along) / way.cross(along);
        (0.0 < fraction && fraction < 1.0).then_some(fraction)
    };
    let sides = outlines().flat_map(|outline| ring_edges(outline));
    let near = sides.filter(|side| side.bounds().meets(line.bounds()));
    let mut cuts = Vec::from_iter(near.filter_map(crossing).chain([0.0, 1.0]));
    cuts.sort_by(f64::total_cmp);
    let inside = cuts.windows(2).filter(|span| {
        let middle = line.a.towards(line.b, span[0].midpoint(span[1]));
        outlines().any(|outline| ring_contains(outline, middle))
    });
    inside.fold(0.0, |sum, span| sum + (span[1] - span[0]) * line.length())
}

/// The number of separate parts of a net's fill on `layer` that reach one of its pads.
fn pieces(fill: &[FillRegion], islands: &[Island], layer: LayerId) -> usize {
    let joined = islands.iter().filter(|island| !island.pads.is_empty());
    let regions = joined
        .flat_map(|island| &island.regions)
        .map(|&region| &fill[region]);
    let regions =
        Vec::from_iter(regions.filter(|region| region.layer == layer && !region.is_link()));
    let (mut parts, mut count) = (UnionFind::new(regions.len()), regions.len());
    let index = RegionIndex::new(regions.iter().copied());
    for (a, region) in regions.iter().enumerate() {
        for (b, other) in index.near(region.bounds) {
            if region.pour < other.pour && !parts.equiv(a, b) && region.meets(other) {
                parts.union(a, b);
                count -= 1;
            }
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use crate::check::check;
    use crate::design::{LayerId, LayerSet, PadConnection, Pour};
    use crate::geometry::{MM, Point, Rect};

    /// The foreign track and the pieces of a plane of two overlapping pours, from y = 2 to y = 18.
    fn measured(rest: &str) -> (f64, usize) {
        let mut design = crate::testing::design(&format!("board 20 20\n{rest}"));
        let (ground, top) = (design.net_ids().next(), LayerId::new(0));
        design.chosen_planes = Some(LayerSet::only(top));
        for (left, right) in [(1, 12), (8, 19)] {
            let outline = Rect::new(
                Point::new(left * MM, 2 * MM),
                Point::new(right * MM, 18 * MM),
            );
            design.pours.push(Pour {
                surface_connection: PadConnection::Solid,
                through_connection: PadConnection::Solid,
                ..Pour::with_defaults(ground, top, outline.corners().into())
            });
        }
        let planes = check(&design).planes;
        assert_eq!(planes.len(), 1);
        (planes[0].foreign_track_mm, planes[0].pieces)
    }

    #[test]
    fn only_another_net_s_track_within_the_outlines_counts() {
        let with = |wire| measured(&format!("net ground 4,10 16,10\nnet other 10,1\n{wire}"));
        assert_eq!(with("wire other top 0.25 10,1 10,19"), (16.0, 2));
        assert_eq!(with("wire other bottom 0.25 10,1 10,19"), (0.0, 1));
        assert_eq!(with("wire ground top 0.25 10,3 10,17"), (0.0, 1));
    }

    #[test]
    fn a_part_that_joins_nothing_is_no_piece() {
        let text = "net ground 4,10\nnet other 10,1\nwire other top 0.25 10,1 10,19";
        assert_eq!(measured(text), (16.0, 1));
    }
}
