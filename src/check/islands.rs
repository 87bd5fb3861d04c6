//! Finds the islands of a board's nets: the groups of copper that are connected.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::design::{Body, BodyIndex, Design, NetId, Owner, PadId};
use crate::fill::{FillRegion, RegionIndex, fill_regions};
use crate::geometry::Point;

/// Connected copper of one net. It has a pad, unless it is stray wiring that counts as open.
#[derive(Clone, Debug, Default)]
pub(crate) struct Island {
    pub pads: Vec<PadId>,
    /// Indices into the [`BodyIndex`], or into the rectangles of a chip.
    pub bodies: Vec<usize>,
    /// Indices into the regions of the fill.
    pub regions: Vec<usize>,
    /// If it has no pad, a point on its wiring.
    pub stray_at: Option<Point>,
}

/// The islands of each net.
pub(crate) fn islands(design: &Design, index: &BodyIndex) -> Vec<Vec<Island>> {
    islands_with(design, index, &fill_regions(design, index))
}

/// The islands of each net, for a caller that already has the `fill`.
pub(crate) fn islands_with(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
) -> Vec<Vec<Island>> {
    islands_of(design, index, fill, |body| {
        body.net.is_some() && body.is_copper()
    })
}

/// How many connections the `chosen` nets need in all. Pads that touch count as one.
pub(super) fn connections(
    design: &Design,
    index: &BodyIndex,
    chosen: &impl Fn(NetId) -> bool,
) -> usize {
    let is_pad = |body: &Body| matches!(body.owner, Owner::Pad(_)) && body.net.is_some_and(chosen);
    let nets = islands_of(design, index, &[], is_pad);
    nets.iter().map(|net| net.len().saturating_sub(1)).sum()
}

/// The islands that `fill` forms with the bodies for which `conducts` is true.
fn islands_of(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
    conducts: impl Fn(&Body) -> bool,
) -> Vec<Vec<Island>> {
    let conductors = || index.bodies.iter().enumerate().filter(|(_, b)| conducts(b));
    let mut joined = UnionFind::new(index.bodies.len() + fill.len());
    for (node, others) in (index.bodies.len()..).zip(contacts(design, index, fill)) {
        for other in others {
            joined.union(node, other);
        }
    }
    for (body_index, body) in conductors() {
        if body_index > 0 && index.bodies[body_index - 1].owner == body.owner {
            joined.union(body_index - 1, body_index);
        }
        for (other_index, other) in index.near(body.shape.bounds().grown(1)) {
            if other_index < body_index
                && other.net == body.net
                && conducts(other)
                && other.layers.meets(body.layers)
                && !joined.equiv(body_index, other_index)
                && body.shape.closer_than(&other.shape, 0)
            {
                joined.union(body_index, other_index);
            }
        }
    }
    let first_body = |pad| {
        index
            .bodies
            .partition_point(|body| matches!(body.owner, Owner::Pad(own) if own < pad))
    };
    for pads in design
        .jumpers
        .iter()
        .filter(|pads| pads.iter().all(|&pad| !design.pads[pad].copper.is_empty()))
    {
        joined.union(first_body(pads[0]), first_body(pads[1]));
    }
    let mut nets: Vec<Vec<Island>> = vec![Vec::new(); design.nets.len()];
    let mut island_of_root = FxHashMap::default();
    // Pads come first among the bodies, so their islands come first too.
    for (body_index, body) in conductors().filter(|(_, body)| design.must_be_joined(body)) {
        let Some(net) = body.net else { continue };
        let islands = &mut nets[net.index()];
        let island = *island_of_root
            .entry(joined.find_mut(body_index))
            .or_insert_with(|| {
                let is_stray = !matches!(body.owner, Owner::Pad(_));
                islands.push(Island {
                    stray_at: is_stray.then(|| body.shape.bounds().centre()),
                    ..Island::default()
                });
                islands.len() - 1
            });
        if let Owner::Pad(pad) = body.owner
            && islands[island].pads.last() != Some(&pad)
        {
            islands[island].pads.push(pad);
        }
    }
    for (body_index, body) in conductors() {
        if let (Some(net), Some(&island)) =
            (body.net, island_of_root.get(&joined.find_mut(body_index)))
        {
            nets[net.index()][island].bodies.push(body_index);
        }
    }
    for (region_index, region) in fill.iter().enumerate() {
        if let Some(&island) =
            island_of_root.get(&joined.find_mut(index.bodies.len() + region_index))
        {
            nets[region.net.index()][island].regions.push(region_index);
        }
    }
    nets
}

/// The copper that each region touches. A body is given by its index, and a region of a later pour
/// by its index plus the number of bodies.
pub(crate) fn contacts(design: &Design, index: &BodyIndex, fill: &[FillRegion]) -> Vec<Vec<usize>> {
    let all = RegionIndex::new(fill);
    let of_region = |region: &FillRegion| {
        let bodies = (index.near(region.bounds)).filter(|(_, body)| region.touches(design, body));
        let regions = (all.near(region.bounds))
            .filter(|(_, other)| region.pour < other.pour && region.meets(other));
        bodies
            .map(|(body_index, _)| body_index)
            .chain(regions.map(|(number, _)| index.bodies.len() + number))
            .collect()
    };
    fill.par_iter().map(of_region).collect()
}

/// For each net that has wires which reach no pad, the position of the first such wire.
pub(super) fn dangling_wires(index: &BodyIndex, nets: &[Vec<Island>]) -> BTreeMap<NetId, Point> {
    let mut is_dangling = vec![true; index.bodies.len()];
    let connected = nets.iter().flatten().flat_map(|island| &island.bodies);
    connected.for_each(|&body_index| is_dangling[body_index] = false);
    let bodies = index.bodies.iter().zip(is_dangling).rev();
    let wires =
        bodies.filter(|(body, is_dangling)| *is_dangling && matches!(body.owner, Owner::Wire(_)));
    wires
        .filter_map(|(body, _)| Some((body.net?, body.shape.bounds().centre())))
        .collect()
}
