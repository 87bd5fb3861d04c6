//! Which copper of a net hangs together.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::design::{Body, BodyIndex, Design, NetId, Owner, PadId};
use crate::fill::{FillRegion, fill_regions};
use crate::geometry::Point;

/// Copper of one net that touches, with at least one pad.
#[derive(Clone, Debug, Default)]
pub(crate) struct Island {
    pub pads: Vec<PadId>,
    /// Places in the [`BodyIndex`].
    pub bodies: Vec<usize>,
    /// Places among the regions of the fill.
    pub regions: Vec<usize>,
}

/// The islands of each net.
pub(crate) fn islands(design: &Design, index: &BodyIndex) -> Vec<Vec<Island>> {
    islands_with(design, index, &fill_regions(design, index))
}

/// The same, with a fill that is known.
pub(crate) fn islands_with(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
) -> Vec<Vec<Island>> {
    islands_of(design, index, fill, |body| {
        body.net.is_some() && body.is_copper()
    })
}

pub(super) fn connections(
    design: &Design,
    index: &BodyIndex,
    chosen: &impl Fn(NetId) -> bool,
) -> usize {
    let is_pad = |body: &Body| matches!(body.owner, Owner::Pad(_)) && body.net.is_some_and(chosen);
    let nets = islands_of(design, index, &[], is_pad);
    nets.iter().map(|net| net.len().saturating_sub(1)).sum()
}

fn islands_of(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
    conducts: impl Fn(&Body) -> bool,
) -> Vec<Vec<Island>> {
    let conductors = || index.bodies.iter().enumerate().filter(|(_, b)| conducts(b));
    let mut joined = UnionFind::new(index.bodies.len() + fill.len());
    for (node, region) in (index.bodies.len()..).zip(fill) {
        for other in contacts(index, fill, region) {
            joined.union(node, other);
        }
    }
    for (place, body) in conductors() {
        if place > 0 && index.bodies[place - 1].owner == body.owner {
            joined.union(place - 1, place);
        }
        for (other_place, other) in index.near(body.shape.bounds().grown(1)) {
            if other_place < place
                && other.net == body.net
                && conducts(other)
                && other.layers.meets(body.layers)
                && !joined.equiv(place, other_place)
                && body.shape.closer_than(&other.shape, 1)
            {
                joined.union(place, other_place);
            }
        }
    }
    let mut nets: Vec<Vec<Island>> = vec![Vec::new(); design.nets.len()];
    let mut island_of_root = FxHashMap::default();
    // Pads come first among the bodies, so every island exists before its wires arrive.
    for (place, body) in conductors() {
        let Some(net) = body.net else { continue };
        let (islands, root) = (&mut nets[net.index()], joined.find_mut(place));
        if let Owner::Pad(pad) = body.owner {
            let island = *island_of_root.entry(root).or_insert_with(|| {
                islands.push(Island::default());
                islands.len() - 1
            });
            if islands[island].pads.last() != Some(&pad) {
                islands[island].pads.push(pad);
            }
        }
        if let Some(&island) = island_of_root.get(&root) {
            islands[island].bodies.push(place);
        }
    }
    for (place, region) in fill.iter().enumerate() {
        if let Some(&island) = island_of_root.get(&joined.find_mut(index.bodies.len() + place)) {
            nets[region.net.index()][island].regions.push(place);
        }
    }
    nets
}

/// What `region` conducts to: bodies by their places, and other regions numbered on from those.
pub(crate) fn contacts<'a>(
    index: &'a BodyIndex,
    fill: &'a [FillRegion],
    region: &'a FillRegion,
) -> impl Iterator<Item = usize> {
    let bodies = index
        .near(region.bounds)
        .filter(|(_, body)| region.touches(body));
    let regions = (index.bodies.len()..)
        .zip(fill)
        .filter(|(_, other)| region.pour < other.pour && region.meets(other));
    bodies
        .map(|(place, _)| place)
        .chain(regions.map(|(node, _)| node))
}

/// For each net with wires that are part of no island, where the first of them is.
pub(super) fn strays(index: &BodyIndex, nets: &[Vec<Island>]) -> BTreeMap<NetId, Point> {
    let mut is_stray = vec![true; index.bodies.len()];
    let held = nets.iter().flatten().flat_map(|island| &island.bodies);
    held.for_each(|&place| is_stray[place] = false);
    let bodies = index.bodies.iter().zip(is_stray).rev();
    let wires = bodies.filter(|(body, is_stray)| *is_stray && matches!(body.owner, Owner::Wire(_)));
    wires
        .filter_map(|(body, _)| Some((body.net?, body.shape.bounds().centre())))
        .collect()
}
