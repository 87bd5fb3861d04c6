//! A tree under edit. Removing edges splits it into components, and adding edges joins them again.

use crate::search::Node;
use crate::steiner::network::{EdgeId, Link, Network};

pub(super) struct Forest<'a> {
    network: &'a Network,
    has_edge: Vec<bool>,
    is_terminal: Vec<bool>,
    degrees: Vec<u8>,
    /// Each component is a rooted tree. A root is its own parent.
    parents: Vec<Node>,
    /// A cache of each node's component, as `first_label` plus the component's index. A label less
    /// than `first_label` is stale.
    labels: Vec<u64>,
    first_label: u64,
    next_label: u64,
}

impl<'a> Forest<'a> {
    pub fn new(network: &'a Network, terminals: &[Node], edges: &[EdgeId]) -> Self {
        let count = network.node_count();
        let mut forest = Self {
            network,
            has_edge: vec![false; network.edge_count()],
            is_terminal: vec![false; count],
            degrees: vec![0; count],
            parents: (0..count as Node).collect(),
            labels: vec![0; count],
            first_label: 1,
            next_label: 1,
        };
        terminals
            .iter()
            .for_each(|&terminal| forest.is_terminal[terminal as usize] = true);
        forest.add(edges);
        forest
    }

    pub fn edges(&self) -> Vec<EdgeId> {
        (0..self.has_edge.len() as EdgeId)
            .filter(|&edge| self.has(edge))
            .collect()
    }

    pub fn has(&self, edge: EdgeId) -> bool {
        self.has_edge[edge as usize]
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

    /// Whether `node` is a terminal or a Steiner point.
    pub fn is_branch_end(&self, node: Node) -> bool {
        self.is_terminal(node) || self.degrees[node as usize] > 2
    }

    pub fn remove(&mut self, edge: EdgeId) {
        self.has_edge[edge as usize] = false;
        let [a, b] = self.network.edge(edge).ends;
        let child = if self.parents[a as usize] == b { a } else { b };
        self.parents[child as usize] = child;
        [a, b]
            .iter()
            .for_each(|&end| self.degrees[end as usize] -= 1);
    }

    /// Adds edges. Each must join two different components.
    pub fn add(&mut self, edges: &[EdgeId]) {
        for &edge in edges {
            self.has_edge[edge as usize] = true;
            // Re-root the component whose end is closer to its root, and attach it to the other
            // end.
            let [mut a, mut b] = self.network.edge(edge).ends;
            let last_pair = self.path_to_root(a).zip(self.path_to_root(b)).last();
            if last_pair.is_some_and(|(top, _)| self.parents[top as usize] != top) {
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

    fn path_to_root(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), |&node| {
            Some(self.parents[node as usize]).filter(|&parent| parent != node)
        })
    }

    /// Numbers the components in the order of `anchors`, which has one node of each.
    pub fn label_components(&mut self, anchors: &[Node]) {
        self.first_label = self.next_label;
        for &anchor in anchors {
            self.label_ancestors(anchor, self.next_label);
            self.next_label += 1;
        }
    }

    fn label_ancestors(&mut self, mut node: Node, label: u64) {
        while self.labels[node as usize] < self.first_label {
            self.labels[node as usize] = label;
            node = self.parents[node as usize];
        }
    }

    /// The index of the component that contains `node`. `None` if the node is not on the tree.
    pub fn component_of(&mut self, node: Node) -> Option<u32> {
        let label = self
            .path_to_root(node)
            .map(|node| self.labels[node as usize])
            .find(|&label| label >= self.first_label)?;
        self.label_ancestors(node, label);
        Some((label - self.first_label) as u32)
    }
}
