//! A tree that is being edited: which edges it has, and which part a node is in while it is cut.

use crate::search::Node;
use crate::steiner::network::{EdgeId, Link, Network};

pub(super) struct Forest<'a> {
    network: &'a Network,
    has: Vec<bool>,
    is_terminal: Vec<bool>,
    degrees: Vec<u8>,
    /// The root of a part is its own.
    parents: Vec<Node>,
    /// The parts that are known, as `first_name` plus their number. Older names are less.
    names: Vec<u64>,
    first_name: u64,
    next_name: u64,
}

impl<'a> Forest<'a> {
    pub fn new(network: &'a Network, terminals: &[Node], edges: &[EdgeId]) -> Self {
        let count = network.node_count();
        let mut forest = Self {
            network,
            has: vec![false; network.edge_count()],
            is_terminal: vec![false; count],
            degrees: vec![0; count],
            parents: (0..count as Node).collect(),
            names: vec![0; count],
            first_name: 1,
            next_name: 1,
        };
        terminals
            .iter()
            .for_each(|&terminal| forest.is_terminal[terminal as usize] = true);
        forest.add(edges);
        forest
    }

    pub fn edges(&self) -> Vec<EdgeId> {
        (0..self.has.len() as EdgeId)
            .filter(|&edge| self.has(edge))
            .collect()
    }

    pub fn has(&self, edge: EdgeId) -> bool {
        self.has[edge as usize]
    }

    pub fn links(&self, node: Node) -> impl Iterator<Item = Link> {
        self.network
            .links(node)
            .iter()
            .copied()
            .filter(|link| self.has(link.edge))
    }

    pub fn is_terminal(&self, node: Node) -> bool {
        self.is_terminal[node as usize]
    }

    pub fn ends_branch(&self, node: Node) -> bool {
        self.is_terminal(node) || self.degrees[node as usize] > 2
    }

    pub fn remove(&mut self, edge: EdgeId) {
        self.has[edge as usize] = false;
        let [a, b] = self.network.edge(edge).ends;
        let child = if self.parents[a as usize] == b { a } else { b };
        self.parents[child as usize] = child;
        [a, b]
            .iter()
            .for_each(|&end| self.degrees[end as usize] -= 1);
    }

    /// Each edge must join two parts.
    pub fn add(&mut self, edges: &[EdgeId]) {
        for &edge in edges {
            self.has[edge as usize] = true;
            // The end that is nearer to its root becomes the root, and then the other's child.
            let [mut a, mut b] = self.network.edge(edge).ends;
            let depths = self.way_up(a).zip(self.way_up(b)).last();
            if depths.is_some_and(|(top, _)| self.parents[top as usize] != top) {
                (a, b) = (b, a);
            }
            [a, b]
                .iter()
                .for_each(|&end| self.degrees[end as usize] += 1);
            loop {
                let above = std::mem::replace(&mut self.parents[a as usize], b);
                if above == a {
                    break;
                }
                (a, b) = (above, a);
            }
        }
    }

    fn way_up(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), |&node| {
            Some(self.parents[node as usize]).filter(|&parent| parent != node)
        })
    }

    /// Numbers the parts, given one node of each.
    pub fn name_parts(&mut self, anchors: &[Node]) {
        self.first_name = self.next_name;
        for &anchor in anchors {
            self.name_upwards(anchor, self.next_name);
            self.next_name += 1;
        }
    }

    fn name_upwards(&mut self, mut node: Node, name: u64) {
        while self.names[node as usize] < self.first_name {
            self.names[node as usize] = name;
            node = self.parents[node as usize];
        }
    }

    /// The number of the part that `node` is in, if any.
    pub fn part_of(&mut self, node: Node) -> Option<u32> {
        let name = self
            .way_up(node)
            .map(|node| self.names[node as usize])
            .find(|&name| name >= self.first_name)?;
        self.name_upwards(node, name);
        Some((name - self.first_name) as u32)
    }
}
