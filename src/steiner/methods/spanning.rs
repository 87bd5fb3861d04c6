//! The minimum spanning tree of the terminals under a graph's distances, in O(e log e): Theorem 9
//! of Zheng, Lim and Iyengar.
//!
//! One wave from all terminals assigns each node to its nearest terminal, which gives their Voronoi
//! regions. Each path of the tree crosses a *bridge*: an edge between two regions.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::search::Node;
use crate::steiner::wave::Wave;

/// One edge of the spanning tree: a shortest path between two terminals.
pub(in crate::steiner) struct TreePath {
    pub cost: u64,
    pub nodes: Vec<Node>,
}

/// The paths of the tree. If a terminal is unreachable, there are fewer than the terminals minus
/// one. Each terminal is a set of nodes. `links` visits a node's neighbours with their distances.
pub(in crate::steiner) fn spanning_tree<const N: usize>(
    node_count: usize,
    links: impl Fn(Node, &mut dyn FnMut(Node, u64)),
    terminals: &[[Node; N]],
) -> Vec<TreePath> {
    const UNASSIGNED: u32 = u32::MAX;
    let (mut wave, mut owners) = (Wave::new(node_count), vec![UNASSIGNED; node_count]);
    for (owner, &node) in (0..)
        .zip(terminals)
        .flat_map(|(owner, nodes)| nodes.iter().map(move |node| (owner, node)))
    {
        wave.source(node);
        owners[node as usize] = owner;
    }
    let mut bridges: FxHashMap<[u32; 2], (u64, [Node; 2])> = FxHashMap::default();
    while let Some((node, cost)) = wave.take() {
        let owner = owners[wave.parent(node) as usize];
        owners[node as usize] = owner;
        links(node, &mut |next, length| match owners[next as usize] {
            UNASSIGNED => wave.offer(next, cost.saturating_add(length), node),
            other if other != owner => {
                let bridge = (
                    cost.saturating_add(length).saturating_add(wave.cost(next)),
                    [node, next],
                );
                let known = bridges
                    .entry([owner.min(other), owner.max(other)])
                    .or_insert(bridge);
                *known = bridge.min(*known);
            }
            _ => {}
        });
    }

    let mut bridges: Vec<_> = bridges
        .into_iter()
        .map(|(pair, (cost, ends))| (cost, pair, ends))
        .collect();
    bridges.sort_unstable();
    let (mut components, mut degrees, mut paths) = (
        UnionFind::new(terminals.len()),
        vec![0; terminals.len()],
        Vec::new(),
    );
    // Among bridges of equal cost, prefer those that turn the fewest terminals into junctions.
    for ties in bridges.chunk_by(|a, b| a.0 == b.0) {
        for max_junctions in 0..=2 {
            for &(cost, pair, [from, to]) in ties {
                let junctions = pair
                    .iter()
                    .filter(|&&end| degrees[end as usize] == 2)
                    .count();
                if junctions <= max_junctions && components.union(pair[0], pair[1]) {
                    pair.iter().for_each(|&end| degrees[end as usize] += 1);
                    let mut path: Vec<Node> = wave.path_to_source(from).collect();
                    path.reverse();
                    path.extend(wave.path_to_source(to));
                    paths.push(TreePath { cost, nodes: path });
                }
            }
        }
    }
    paths
}
