//! Air wires (the ratsnest): the shortest connections that would join a net's islands.

use petgraph::algo::min_spanning_tree;
use petgraph::data::Element;
use petgraph::graph::UnGraph;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::islands::Island;
use crate::design::{Design, NetId, PadId};
use crate::geometry::Point;

/// An open connection, between the nearest pads of two islands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    pub net: NetId,
    pub pads: [PadId; 2],
}

/// Short air wires that would join the islands of `net`.
pub(crate) fn gaps(design: &Design, net: NetId, islands: &[Island]) -> Vec<Gap> {
    let pads = islands
        .iter()
        .zip(0..)
        .flat_map(|(island, number)| island.pads.iter().map(move |&pad| (pad, number)));
    let mut pads: Vec<(PadId, usize)> = pads.filter(|_| islands.len() > 1).collect();
    pads.sort_unstable();
    let points: Vec<_> = pads
        .iter()
        .map(|&(pad, island)| (design.pads[pad].at, island))
        .collect();
    let pairs = spanning_pairs(&points).into_iter();
    pairs
        .map(|pair| Gap {
            net,
            pads: pair.map(|index| pads[index].0),
        })
        .collect()
}

/// How many of a point's nearest neighbours are candidates for an edge of the spanning tree.
const NEIGHBOURS: usize = 12;

/// A short spanning tree over groups of points. Each point comes with the number of its group. Each
/// edge of the result is a pair of indices into `points`.
pub(crate) fn spanning_pairs(points: &[(Point, usize)]) -> Vec<[usize; 2]> {
    let coordinates = |point: Point| [point.x as f64, point.y as f64];
    let entries = points
        .iter()
        .enumerate()
        .map(|(index, &(point, _))| GeomWithData::new(coordinates(point), index));
    let (tree, mut edges) = (RTree::bulk_load(entries.collect()), Vec::new());
    // Nearest neighbours alone would not link distant clusters, so every point also gets an edge to
    // the first point.
    for (index, &(point, group)) in points.iter().enumerate() {
        let near = tree
            .nearest_neighbor_iter(coordinates(point))
            .take(NEIGHBOURS);
        for other in near.map(|entry| entry.data).chain([0]) {
            let (other_point, other_group) = points[other];
            if other_group != group {
                let (length, pair) = (
                    point.distance(other_point) as i64,
                    [index.min(other), index.max(other)],
                );
                edges.push((group as u32, other_group as u32, (length, pair)));
            }
        }
    }
    let graph = UnGraph::<(), (i64, [usize; 2])>::from_edges(edges);
    let chosen = min_spanning_tree(&graph).filter_map(|element| match element {
        Element::Edge {
            weight: (_, pair), ..
        } => Some(pair),
        Element::Node { .. } => None,
    });
    chosen.collect()
}
