//! Local refinement. A few adjacent branches are ripped up, and the components that remain are
//! rejoined within a window around them.
//!
//! A *branch* runs from one terminal or Steiner point of the tree to the next.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::forest::Forest;
use crate::search::Node;
use crate::steiner::network::{Edge, EdgeId, Link, Network};
use crate::steiner::wave::Wave;

/// The parameters of one attempt at refinement.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// The rip-up splits the tree into at most this many components.
    pub max_components: usize,
    /// The window has at most this many nodes for each node that is ripped up.
    pub window_scale: usize,
    /// Each edge of the window is lengthened by a random fraction of at most this.
    pub noise: f64,
}

const OUTSIDE: u32 = u32::MAX;

pub(super) struct Refiner<'a> {
    network: &'a Network,
    forest: Forest<'a>,
    wave: Wave,
    /// For each node of the network, its index in the current window, or `OUTSIDE`. All nodes of
    /// one component map to a single window node.
    window_nodes: Vec<u32>,
    pub random: ChaCha8Rng,
    /// The total number of nodes in all windows so far.
    pub work: u64,
}

/// The edges that an attempt has removed from the tree.
#[derive(Default)]
struct RipUp {
    edges: Vec<EdgeId>,
    /// One node of each remaining component.
    anchors: Vec<Node>,
    longest_branch: u64,
}

impl<'a> Refiner<'a> {
    pub fn new(network: &'a Network, terminals: &[Node], edges: &[EdgeId]) -> Self {
        Self {
            network,
            forest: Forest::new(network, terminals, edges),
            wave: Wave::new(network.node_count()),
            window_nodes: vec![OUTSIDE; network.node_count()],
            random: ChaCha8Rng::seed_from_u64(0),
            work: 0,
        }
    }

    pub fn edges(&self) -> Vec<EdgeId> {
        self.forest.edges()
    }

    /// Each branch twice, as an end node and the first link from it, in random order.
    pub fn branches(&mut self) -> Vec<(Node, Link)> {
        let nodes =
            (0..self.network.node_count() as Node).filter(|&node| self.forest.is_branch_end(node));
        let mut branches: Vec<_> = nodes
            .flat_map(|node| self.forest.links(node).map(move |link| (node, link)))
            .collect();
        branches.shuffle(&mut self.random);
        branches
    }

    /// Tries every branch with each count in `components`, until a round gains nothing.
    pub fn refine(
        &mut self,
        components: &[usize],
        mut join: impl FnMut(&Network, &[Node]) -> Vec<EdgeId>,
    ) {
        /// Large enough to find an alternative path far from the old branch.
        const WINDOW_SCALE: usize = 64;
        loop {
            let mut gain = 0;
            for (branch, &components) in self.branches().into_iter().flat_map(|branch| {
                components
                    .iter()
                    .map(move |components| (branch, components))
            }) {
                gain += self.attempt(
                    branch,
                    Attempt {
                        max_components: components,
                        window_scale: WINDOW_SCALE,
                        noise: 0.0,
                    },
                    &mut join,
                );
            }
            if gain == 0 {
                return;
            }
        }
    }

    /// Rips up branches around `link`, and calls `join` with the window and its components. Keeps
    /// the new edges unless they are longer, and returns the length saved. Accepting equal lengths
    /// lets wires drift to where a later attempt can gain.
    pub fn attempt(
        &mut self,
        (node, link): (Node, Link),
        attempt: Attempt,
        join: impl FnOnce(&Network, &[Node]) -> Vec<EdgeId>,
    ) -> u64 {
        if !self.forest.has(link.edge) || !self.forest.is_branch_end(node) {
            return 0;
        }
        let rip_up = self.rip_up(node, link, attempt.max_components);
        let (window, original_edges) = self.window(&rip_up, attempt);
        let components: Vec<Node> = (0..rip_up.anchors.len() as Node).collect();
        let new: Vec<EdgeId> = join(&window, &components)
            .into_iter()
            .map(|edge| original_edges[edge as usize])
            .collect();
        let gain = self
            .network
            .length_of(&rip_up.edges)
            .checked_sub(self.network.length_of(&new));
        self.forest
            .add(if gain.is_some() { &new } else { &rip_up.edges });
        gain.unwrap_or(0)
    }

    /// Rips up one branch, and then random adjacent ones while at most `max_components` result.
    fn rip_up(&mut self, node: Node, link: Link, max_components: usize) -> RipUp {
        let mut rip_up = RipUp {
            anchors: vec![node],
            ..RipUp::default()
        };
        self.rip_up_branch(link, &mut rip_up);
        for _ in 0..3 * max_components {
            let index = self.random.random_range(0..rip_up.anchors.len());
            let mut links: Vec<Link> = self.forest.links(rip_up.anchors[index]).collect();
            // A Steiner point loses all its branches at once, so that none is left dangling.
            let is_steiner_point = !self.forest.is_terminal(rip_up.anchors[index]);
            if !is_steiner_point {
                links.shuffle(&mut self.random);
                links.truncate(1);
            }
            if rip_up.anchors.len() + links.len() - usize::from(is_steiner_point) <= max_components
            {
                if is_steiner_point {
                    rip_up.anchors.swap_remove(index);
                }
                links
                    .into_iter()
                    .for_each(|link| self.rip_up_branch(link, &mut rip_up));
            }
        }
        rip_up
    }

    fn rip_up_branch(&mut self, first: Link, rip_up: &mut RipUp) {
        let (mut next, mut length, mut end) = (Some(first), 0, first.to);
        while let Some(link) = next {
            let is_last =
                self.forest.is_branch_end(link.to) || self.forest.links(link.to).count() < 2;
            self.forest.remove(link.edge);
            rip_up.edges.push(link.edge);
            (length, end) = (length + link.length, link.to);
            next = self.forest.links(end).next().filter(|_| !is_last);
        }
        rip_up.anchors.push(end);
        rip_up.longest_branch = rip_up.longest_branch.max(length);
    }

    /// Builds a network of the nodes near the ripped-up edges. Its first nodes stand for the
    /// components. Also returns the original edge for each of its edges.
    fn window(&mut self, rip_up: &RipUp, attempt: Attempt) -> (Network, Vec<EdgeId>) {
        self.wave.clear();
        for &edge in &rip_up.edges {
            self.network
                .edge(edge)
                .ends
                .into_iter()
                .for_each(|end| self.wave.source(end));
        }
        self.forest.label_components(&rip_up.anchors);
        let (mut nodes, mut count) = (Vec::new(), rip_up.anchors.len() as u32);
        while nodes.len() < attempt.window_scale * (rip_up.edges.len() + 1)
            && let Some((node, _)) = self
                .wave
                .advance(self.network)
                .filter(|reached| reached.1 <= rip_up.longest_branch)
        {
            let component = self.forest.component_of(node);
            self.window_nodes[node as usize] = component.unwrap_or(count);
            count += u32::from(component.is_none());
            nodes.push(node);
        }
        let (mut edges, mut original_edges) = (
            Vec::with_capacity(2 * nodes.len()),
            Vec::with_capacity(2 * nodes.len()),
        );
        for &node in &nodes {
            let from = self.window_nodes[node as usize];
            for link in self.network.links(node) {
                let to = self.window_nodes[link.to as usize];
                if to < from {
                    let noise =
                        link.length as f64 * attempt.noise * f64::from(self.random.random::<f32>());
                    edges.push(Edge {
                        ends: [from, to],
                        length: link.length + noise as u64,
                    });
                    original_edges.push(link.edge);
                }
            }
        }
        nodes
            .iter()
            .for_each(|&node| self.window_nodes[node as usize] = OUTSIDE);
        self.work += nodes.len() as u64;
        (Network::new(count as usize, edges), original_edges)
    }
}
