//! Dijkstra's search, one node at a time, so that each method can add sources and choose when to
//! stop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::Network;
use crate::search::Node;

pub(super) struct Wave {
    costs: Vec<u64>,
    /// The previous node on the path to each node. A source is its own parent.
    parents: Vec<Node>,
    /// The nodes whose costs `clear` must reset.
    touched: Vec<Node>,
    /// Each entry packs the cost and the node into one number, which compares without a branch.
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

    /// The cost of the best known path to `node`, or `u64::MAX` if it has not been reached.
    #[inline(always)]
    pub fn cost(&self, node: Node) -> u64 {
        self.costs[node as usize]
    }

    #[inline(always)]
    pub fn parent(&self, node: Node) -> Node {
        self.parents[node as usize]
    }

    /// Queues `node` if `cost` is less than its known cost.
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

    /// Adds `node` as a source, at cost zero.
    pub fn source(&mut self, node: Node) {
        self.offer(node, 0, node);
    }

    /// Pops the cheapest queued node, with its cost. Skips stale entries.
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

    /// Pops the cheapest queued node, and relaxes its edges.
    #[inline(always)]
    pub fn advance(&mut self, network: &Network) -> Option<(Node, u64)> {
        let (node, cost) = self.take()?;
        for link in network.links(node) {
            self.offer(link.to, cost + link.length, node);
        }
        Some((node, cost))
    }

    /// The nodes from `node` back to its source.
    pub fn path_to_source(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), |&node| {
            Some(self.parent(node)).filter(|&parent| parent != node)
        })
    }
}
