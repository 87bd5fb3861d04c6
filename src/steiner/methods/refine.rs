//! Local refinement: a few neighbouring branches are torn out, and the parts that they leave are
//! joined anew within a window round them.
//!
//! A *branch* runs from one terminal or fork of the tree to the next.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::forest::Forest;
use crate::search::Node;
use crate::steiner::network::{Edge, EdgeId, Link, Network};
use crate::steiner::wave::Wave;

/// How one attempt is made.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// The most parts that it cuts the tree into.
    pub parts: usize,
    /// The window has at most this many nodes for each that is torn out.
    pub breadth: usize,
    /// Each edge of the window is made longer by a random share, up to this.
    pub noise: f64,
}

const OUTSIDE: u32 = u32::MAX;

pub(super) struct Refiner<'a> {
    network: &'a Network,
    forest: Forest<'a>,
    wave: Wave,
    /// For each node of the window, its node there. The tree's nodes share that of their part.
    places: Vec<u32>,
    pub random: ChaCha8Rng,
    /// The nodes that windows have held.
    pub work: u64,
}

/// What is torn out.
#[derive(Default)]
struct Tear {
    edges: Vec<EdgeId>,
    /// One node of each part.
    anchors: Vec<Node>,
    longest: u64,
}

impl<'a> Refiner<'a> {
    pub fn new(network: &'a Network, terminals: &[Node], edges: &[EdgeId]) -> Self {
        Self {
            network,
            forest: Forest::new(network, terminals, edges),
            wave: Wave::new(network.node_count()),
            places: vec![OUTSIDE; network.node_count()],
            random: ChaCha8Rng::seed_from_u64(0),
            work: 0,
        }
    }

    pub fn edges(&self) -> Vec<EdgeId> {
        self.forest.edges()
    }

    /// The first link of each branch, from both its ends, in random order.
    pub fn branches(&mut self) -> Vec<(Node, Link)> {
        let nodes =
            (0..self.network.node_count() as Node).filter(|&node| self.forest.ends_branch(node));
        let mut branches: Vec<_> = nodes
            .flat_map(|node| self.forest.links(node).map(move |link| (node, link)))
            .collect();
        branches.shuffle(&mut self.random);
        branches
    }

    /// Tries every branch with each number of parts, until a round gains nothing.
    pub fn settle(
        &mut self,
        parts: &[usize],
        mut join: impl FnMut(&Network, &[Node]) -> Vec<EdgeId>,
    ) {
        /// Wide enough to find a branch's rival a good way off.
        const BREADTH: usize = 64;
        loop {
            let mut gain = 0;
            for (branch, &parts) in self
                .branches()
                .into_iter()
                .flat_map(|branch| parts.iter().map(move |parts| (branch, parts)))
            {
                gain += self.attempt(
                    branch,
                    Attempt {
                        parts,
                        breadth: BREADTH,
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

    /// Keeps what `join` makes of a window and its parts unless that is longer, and gives the gain.
    /// To keep what is equally long lets wires slide to where a later attempt can gain.
    pub fn attempt(
        &mut self,
        (node, link): (Node, Link),
        attempt: Attempt,
        join: impl FnOnce(&Network, &[Node]) -> Vec<EdgeId>,
    ) -> u64 {
        if !self.forest.has(link.edge) || !self.forest.ends_branch(node) {
            return 0;
        }
        let tear = self.tear(node, link, attempt.parts);
        let (window, origins) = self.window(&tear, attempt);
        let parts: Vec<Node> = (0..tear.anchors.len() as Node).collect();
        let new: Vec<EdgeId> = join(&window, &parts)
            .into_iter()
            .map(|edge| origins[edge as usize])
            .collect();
        let gain = self
            .network
            .length_of(&tear.edges)
            .checked_sub(self.network.length_of(&new));
        self.forest
            .add(if gain.is_some() { &new } else { &tear.edges });
        gain.unwrap_or(0)
    }

    /// Takes out one branch, and then others beside it for as long as that leaves few enough parts.
    fn tear(&mut self, node: Node, link: Link, most_parts: usize) -> Tear {
        let mut tear = Tear {
            anchors: vec![node],
            ..Tear::default()
        };
        self.tear_branch(link, &mut tear);
        for _ in 0..3 * most_parts {
            let place = self.random.random_range(0..tear.anchors.len());
            let mut links: Vec<Link> = self.forest.links(tear.anchors[place]).collect();
            // A fork goes with all its branches, or one of them would be left to dangle.
            let is_fork = !self.forest.is_terminal(tear.anchors[place]);
            if !is_fork {
                links.shuffle(&mut self.random);
                links.truncate(1);
            }
            if tear.anchors.len() + links.len() - usize::from(is_fork) <= most_parts {
                if is_fork {
                    tear.anchors.swap_remove(place);
                }
                links
                    .into_iter()
                    .for_each(|link| self.tear_branch(link, &mut tear));
            }
        }
        tear
    }

    fn tear_branch(&mut self, first: Link, tear: &mut Tear) {
        let (mut next, mut length, mut end) = (Some(first), 0, first.to);
        while let Some(link) = next {
            let is_last =
                self.forest.ends_branch(link.to) || self.forest.links(link.to).count() < 2;
            self.forest.remove(link.edge);
            tear.edges.push(link.edge);
            (length, end) = (length + link.length, link.to);
            next = self.forest.links(end).next().filter(|_| !is_last);
        }
        tear.anchors.push(end);
        tear.longest = tear.longest.max(length);
    }

    /// The nodes near a tear as a network whose first nodes are the parts, and where each of its
    /// edges comes from.
    fn window(&mut self, tear: &Tear, attempt: Attempt) -> (Network, Vec<EdgeId>) {
        self.wave.clear();
        for &edge in &tear.edges {
            self.network
                .edge(edge)
                .ends
                .into_iter()
                .for_each(|end| self.wave.source(end));
        }
        self.forest.name_parts(&tear.anchors);
        let (mut nodes, mut count) = (Vec::new(), tear.anchors.len() as u32);
        while nodes.len() < attempt.breadth * (tear.edges.len() + 1)
            && let Some((node, _)) = self
                .wave
                .advance(self.network)
                .filter(|reached| reached.1 <= tear.longest)
        {
            let part = self.forest.part_of(node);
            self.places[node as usize] = part.unwrap_or(count);
            count += u32::from(part.is_none());
            nodes.push(node);
        }
        let (mut edges, mut origins) = (
            Vec::with_capacity(2 * nodes.len()),
            Vec::with_capacity(2 * nodes.len()),
        );
        for &node in &nodes {
            let from = self.places[node as usize];
            for link in self.network.links(node) {
                let to = self.places[link.to as usize];
                if to < from {
                    let noise =
                        link.length as f64 * attempt.noise * f64::from(self.random.random::<f32>());
                    edges.push(Edge {
                        ends: [from, to],
                        length: link.length + noise as u64,
                    });
                    origins.push(link.edge);
                }
            }
        }
        nodes
            .iter()
            .for_each(|&node| self.places[node as usize] = OUTSIDE);
        self.work += nodes.len() as u64;
        (Network::new(count as usize, edges), origins)
    }
}
