//! Which copper of a net hangs together, and where the gaps are.

use petgraph::algo::min_spanning_tree;
use petgraph::data::Element;
use petgraph::graph::UnGraph;
use petgraph::unionfind::UnionFind;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use crate::design::{Body, BodyIndex, Design, NetId, Owner, PadId};

/// Copper of one net that touches, with at least one pad.
#[derive(Clone, Debug, Default)]
pub(crate) struct Island {
    pub pads: Vec<PadId>,
    /// Places in the [`BodyIndex`].
    pub bodies: Vec<usize>,
}

/// An open connection, between the nearest pads of two islands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub pads: [PadId; 2],
}

/// The islands of each net.
pub(crate) fn islands(design: &Design, index: &BodyIndex) -> Vec<Vec<Island>> {
    islands_of(design, index, |body| body.net.is_some())
}

pub(super) fn connections(
    design: &Design,
    index: &BodyIndex,
    chosen: &impl Fn(NetId) -> bool,
) -> usize {
    let is_pad = |body: &Body| matches!(body.owner, Owner::Pad(_)) && body.net.is_some_and(chosen);
    let nets = islands_of(design, index, is_pad);
    nets.iter().map(|net| net.len().saturating_sub(1)).sum()
}

fn islands_of(
    design: &Design,
    index: &BodyIndex,
    conducts: impl Fn(&Body) -> bool,
) -> Vec<Vec<Island>> {
    let conductors = || index.bodies.iter().enumerate().filter(|(_, b)| conducts(b));
    let mut joined = UnionFind::new(index.bodies.len());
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
    nets
}

/// Near pads that are tried as the far end of a gap. Enough for the true nearest in practice.
const NEIGHBOURS: usize = 12;

/// Short air wires that would join the islands of one net: a spanning tree.
pub(crate) fn gaps(design: &Design, islands: &[Island]) -> Vec<Gap> {
    if islands.len() < 2 {
        return Vec::new();
    }
    let place = |pad: PadId| [design.pads[pad].at.x as f64, design.pads[pad].at.y as f64];
    let mut graph = UnGraph::<(), _>::default();
    let mut pads = Vec::new();
    for island in islands {
        let node = graph.add_node(());
        let entry = |&pad| GeomWithData::new(place(pad), (node, pad));
        pads.extend(island.pads.iter().map(entry));
    }
    let tree = RTree::bulk_load(pads.clone());
    // Clusters far apart are no one's neighbours, so the net's first pad is a candidate too.
    for (node, pad) in pads.iter().map(|entry| entry.data) {
        let near = tree.nearest_neighbor_iter(place(pad)).take(NEIGHBOURS);
        for (other_node, other) in near.chain(pads.first()).map(|entry| entry.data) {
            if node != other_node {
                let length = design.pads[pad].at.distance(design.pads[other].at) as i64;
                graph.add_edge(node, other_node, (length, [pad.min(other), pad.max(other)]));
            }
        }
    }
    let chosen = min_spanning_tree(&graph).filter_map(|element| match element {
        Element::Edge { weight, .. } => Some(Gap { pads: weight.1 }),
        Element::Node { .. } => None,
    });
    chosen.collect()
}
