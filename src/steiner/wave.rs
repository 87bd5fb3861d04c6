//! Dijkstra's search, a node at a time, so that each method can add sources and stop as it likes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::Network;
use crate::search::Node;

pub(super) struct Wave {
    costs: Vec<u64>,
    /// A source is its own.
    parents: Vec<Node>,
    touched: Vec<Node>,
    /// The cost above the node, which compares without a branch.
    heap: BinaryHeap<Reverse<u128>>,
}

impl Wave {
    pub fn new(node_count: usize) -> Self {
        Self {
            costs: vec![u64::MAX; node_count],
            parents: vec![0; node_count],
            touched: Vec::new(),
            heap: BinaryHeap::new(),
        }
    }

    pub fn clear(&mut self) {
        self.touched
            .drain(..)
            .for_each(|node| self.costs[node as usize] = u64::MAX);
        self.heap.clear();
    }

    /// `u64::MAX` if the node has not been reached.
    #[inline(always)]
    pub fn cost(&self, node: Node) -> u64 {
        self.costs[node as usize]
    }

    #[inline(always)]
    pub fn parent(&self, node: Node) -> Node {
        self.parents[node as usize]
    }

    #[inline(always)]
    pub fn offer(&mut self, node: Node, cost: u64, parent: Node) {
        let known = &mut self.costs[node as usize];
        if cost < *known {
            if std::mem::replace(known, cost) == u64::MAX {
                self.touched.push(node);
            }
            self.parents[node as usize] = parent;
            self.heap
                .push(Reverse(u128::from(cost) << 64 | u128::from(node)));
        }
    }

    pub fn source(&mut self, node: Node) {
        self.offer(node, 0, node);
    }

    /// The nearest node that has not been taken at its present cost, with that cost.
    #[inline(always)]
    pub fn take(&mut self) -> Option<(Node, u64)> {
        loop {
            let Reverse(entry) = self.heap.pop()?;
            let (node, cost) = (entry as Node, (entry >> 64) as u64);
            if cost == self.cost(node) {
                return Some((node, cost));
            }
        }
    }

    /// Takes a node and offers its neighbours.
    #[inline(always)]
    pub fn advance(&mut self, network: &Network) -> Option<(Node, u64)> {
        let (node, cost) = self.take()?;
        for link in network.links(node) {
            self.offer(link.to, cost + link.length, node);
        }
        Some((node, cost))
    }

    /// From `node` back to its source.
    pub fn way_back(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), |&node| {
            Some(self.parent(node)).filter(|&parent| parent != node)
        })
    }
}
