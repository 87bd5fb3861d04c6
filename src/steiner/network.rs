//! An undirected graph in flat arrays.

use petgraph::unionfind::UnionFind;

use crate::search::{Maze, NO_MOVE, Node};

/// A place in the list of edges.
pub(super) type EdgeId = u32;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub ends: [Node; 2],
    /// Never zero.
    pub length: u64,
}

/// An edge as one of its ends sees it.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub to: Node,
    pub edge: EdgeId,
    pub length: u64,
}

pub(super) struct Network {
    edges: Vec<Edge>,
    /// Where each node's links begin, and then where the last end.
    firsts: Vec<u32>,
    links: Vec<Link>,
}

impl Network {
    pub fn new(node_count: usize, edges: Vec<Edge>) -> Self {
        let mut firsts = vec![0; node_count + 1];
        edges
            .iter()
            .flat_map(|edge| edge.ends)
            .for_each(|end| firsts[end as usize] += 1);
        for node in 0..node_count {
            firsts[node + 1] += firsts[node];
        }
        let mut links = vec![Link::default(); 2 * edges.len()];
        for (
            edge,
            &Edge {
                ends: [a, b],
                length,
            },
        ) in (0..).zip(&edges)
        {
            for (from, to) in [(a, b), (b, a)] {
                firsts[from as usize] -= 1;
                links[firsts[from as usize] as usize] = Link { to, edge, length };
            }
        }
        Self {
            edges,
            firsts,
            links,
        }
    }

    /// With the nodes and the moves of a space.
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
        self.firsts.len() - 1
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn edge(&self, edge: EdgeId) -> Edge {
        self.edges[edge as usize]
    }

    #[inline(always)]
    pub fn links(&self, node: Node) -> &[Link] {
        &self.links[self.firsts[node as usize] as usize..self.firsts[node as usize + 1] as usize]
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

    /// The place in `terminals` of one that the first cannot reach.
    pub fn stray(&self, terminals: &[Node]) -> Option<usize> {
        let mut parts = UnionFind::new(self.node_count());
        for &Edge { ends: [a, b], .. } in &self.edges {
            parts.union(a, b);
        }
        terminals
            .iter()
            .position(|&terminal| !parts.equiv(terminal, terminals[0]))
    }

    /// `edges` without those that close a ring or lead to no terminal.
    pub fn tidied(&self, mut edges: Vec<EdgeId>, terminals: &[Node]) -> Vec<EdgeId> {
        let mut parts = UnionFind::new(self.node_count());
        edges.retain(|&edge| parts.union(self.edge(edge).ends[0], self.edge(edge).ends[1]));
        // The degree, and the edges' places in one word: at a leaf that leaves its only edge.
        let mut nodes = vec![(0, 0); self.node_count()];
        terminals
            .iter()
            .for_each(|&terminal| nodes[terminal as usize].0 = 2);
        let note = |nodes: &mut [(i32, usize)], place: usize, change| {
            for end in self.edge(edges[place]).ends {
                nodes[end as usize] = (
                    nodes[end as usize].0 + change,
                    nodes[end as usize].1 ^ place,
                );
            }
        };
        (0..edges.len()).for_each(|place| note(&mut nodes, place, 1));
        let mut is_kept = vec![true; edges.len()];
        let mut suspects: Vec<Node> = edges
            .iter()
            .flat_map(|&edge| self.edge(edge).ends)
            .collect();
        while let Some(node) = suspects.pop() {
            if let (1, place) = nodes[node as usize] {
                is_kept[place] = false;
                note(&mut nodes, place, -1);
                suspects.extend(self.edge(edges[place]).ends);
            }
        }
        edges
            .into_iter()
            .zip(is_kept)
            .filter_map(|(edge, is_kept)| is_kept.then_some(edge))
            .collect()
    }
}
