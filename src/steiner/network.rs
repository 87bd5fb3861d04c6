//! An undirected graph in flat arrays.

use petgraph::unionfind::UnionFind;

use crate::search::{Maze, NO_MOVE, Node};

/// An index into the list of edges.
pub(super) type EdgeId = u32;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub ends: [Node; 2],
    /// Never zero.
    pub length: u64,
}

/// An edge as seen from one of its ends: an entry of that node's adjacency list.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub to: Node,
    pub edge: EdgeId,
    pub length: u64,
}

pub(super) struct Network {
    edges: Vec<Edge>,
    /// The links of node `n` are `links[offsets[n]..offsets[n + 1]]`.
    offsets: Vec<u32>,
    links: Vec<Link>,
}

impl Network {
    pub fn new(node_count: usize, edges: Vec<Edge>) -> Self {
        let mut offsets = vec![0; node_count + 1];
        edges
            .iter()
            .flat_map(|edge| edge.ends)
            .for_each(|end| offsets[end as usize] += 1);
        for node in 0..node_count {
            offsets[node + 1] += offsets[node];
        }
        let mut links = vec![Link::default(); 2 * edges.len()];
        for (edge, &Edge { ends, length }) in (0..).zip(&edges) {
            let [a, b] = ends;
            for (from, to) in [(a, b), (b, a)] {
                offsets[from as usize] -= 1;
                links[offsets[from as usize] as usize] = Link { to, edge, length };
            }
        }
        Self {
            edges,
            offsets,
            links,
        }
    }

    /// A network with the nodes of `space`, and an edge for each of its moves.
    pub fn of(space: &impl Maze<Cost = u64>) -> Self {
        let mut edges = Vec::new();
        for node in 0..space.node_count() as Node {
            space.neighbours(node, NO_MOVE, |next, _, length| {
                edges.extend((node < next).then_some(Edge {
                    ends: [node, next],
                    length,
                }));
            });
        }
        Self::new(space.node_count(), edges)
    }

    pub fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn edge(&self, edge: EdgeId) -> Edge {
        self.edges[edge as usize]
    }

    #[inline(always)]
    pub fn links(&self, node: Node) -> &[Link] {
        &self.links[self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize]
    }

    /// The shortest edge between two neighbours.
    pub fn between(&self, a: Node, b: Node) -> EdgeId {
        let joining = self.links(a).iter().filter(|link| link.to == b);
        joining
            .min_by_key(|link| link.length)
            .expect("they are neighbours")
            .edge
    }

    pub fn length_of(&self, edges: &[EdgeId]) -> u64 {
        edges.iter().map(|&edge| self.edge(edge).length).sum()
    }

    /// The index of a terminal that cannot be reached from the first.
    pub fn find_unreachable(&self, terminals: &[Node]) -> Option<usize> {
        let mut components = UnionFind::new(self.node_count());
        for &Edge { ends: [a, b], .. } in &self.edges {
            components.union(a, b);
        }
        terminals
            .iter()
            .position(|&terminal| !components.equiv(terminal, terminals[0]))
    }

    /// Removes from `edges` each edge that closes a cycle or leads to no terminal.
    pub fn pruned(&self, mut edges: Vec<EdgeId>, terminals: &[Node]) -> Vec<EdgeId> {
        let mut components = UnionFind::new(self.node_count());
        edges.retain(|&edge| components.union(self.edge(edge).ends[0], self.edge(edge).ends[1]));
        // For each node: its degree, and the XOR of its edges' indices. At a leaf, the XOR is the
        // index of the only edge. A terminal starts at degree 2, so it never counts as a leaf.
        let mut nodes = vec![(0, 0); self.node_count()];
        terminals
            .iter()
            .for_each(|&terminal| nodes[terminal as usize].0 = 2);
        let change_degree = |nodes: &mut [(i32, usize)], index: usize, change| {
            for end in self.edge(edges[index]).ends {
                nodes[end as usize] = (
                    nodes[end as usize].0 + change,
                    nodes[end as usize].1 ^ index,
                );
            }
        };
        (0..edges.len()).for_each(|index| change_degree(&mut nodes, index, 1));
        let mut is_kept = vec![true; edges.len()];
        let mut possible_leaves: Vec<Node> = edges
            .iter()
            .flat_map(|&edge| self.edge(edge).ends)
            .collect();
        while let Some(node) = possible_leaves.pop() {
            if let (1, index) = nodes[node as usize] {
                is_kept[index] = false;
                change_degree(&mut nodes, index, -1);
                possible_leaves.extend(self.edge(edges[index]).ends);
            }
        }
        edges
            .into_iter()
            .zip(is_kept)
            .filter_map(|(edge, is_kept)| is_kept.then_some(edge))
            .collect()
    }
}
