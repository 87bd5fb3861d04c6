//! The parts of one net while it is routed: what is connected to what, and what lies where.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;

use super::access::Access;
use super::links::{Joints, Link, are_in_line};
use crate::design::LayerSet;
use crate::geometry::{LiveBins, Nm, Point, Rect};
use crate::route::job::NetSpec;
use crate::search::Node;
use crate::space::tracks::Tracks;

/// Up to this many ports and links are scanned, which is quicker than to index them.
const FEW_ELEMENTS: usize = 100;
/// The first search for a cluster's neighbours reaches this many pitches.
const NEAR_PITCHES: Nm = 16;

/// A port or a link, at which a path can start or end.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub area: Rect,
    pub layers: LayerSet,
    /// Some member of `joined` in its cluster.
    member: usize,
}

pub(super) struct Forest<'a> {
    tracks: &'a Tracks,
    pub links: Vec<Link>,
    /// The ports, and then the links.
    pub elements: Vec<Element>,
    pub ports: usize,
    index: Option<LiveBins<u32>>,
    joined: UnionFind<usize>,
    /// For each root of `joined`, its elements.
    members: Vec<Vec<usize>>,
    /// The clusters by their sizes. An entry is out of date if its cluster has grown.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// How many clusters there are. Each has a terminal.
    pub count: usize,
}

/// An element of a cluster and one of another, with what a path between them costs at least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pairing {
    pub distance: Nm,
    pub elements: [usize; 2],
}

impl Element {
    /// The distance to `other`, with the cost of the vias between their layers.
    pub fn distance(&self, other: &Self, via_cost: Nm) -> Nm {
        let Point { x, y } = self.area.gaps(other.area);
        x.max(0) + y.max(0) + Nm::from(!self.layers.meets(other.layers)) * via_cost
    }
}

impl<'a> Forest<'a> {
    /// Each of `links` must be joined to a terminal.
    pub fn new(tracks: &'a Tracks, spec: &NetSpec, access: &Access, links: Vec<Link>) -> Self {
        let terminals = spec.terminals.len();
        let joined = Joints::new(&links).clusters(terminals);
        let mut forest = Self {
            tracks,
            links: Vec::with_capacity(links.len() + 6 * terminals),
            elements: Vec::with_capacity(links.len() + 7 * terminals),
            ports: spec.ports.len(),
            index: None,
            members: vec![Vec::new(); joined.len()],
            joined,
            queue: BinaryHeap::new(),
            count: 0,
        };
        let size = spec.ports.len() * 4 + links.len();
        if size > FEW_ELEMENTS {
            let bounds = Rect::around(spec.ports.iter().map(|port| port.at));
            let side = (4 * bounds.area() / size as i64)
                .isqrt()
                .max(bounds.long_side() / size as Nm)
                .max(NEAR_PITCHES * tracks.pitch);
            forest.index = Some(LiveBins::new(bounds, side));
        }
        for (port, access) in spec.ports.iter().zip(&access.ports) {
            forest.push(Element {
                area: access.area.unpacked(),
                layers: access.layers,
                member: port.terminal,
            });
        }
        links
            .into_iter()
            .zip(terminals..)
            .for_each(|(link, member)| forest.push_link(link, member));
        let mut roots =
            Vec::from_iter((0..terminals).map(|terminal| forest.joined.find_mut(terminal)));
        roots.sort_unstable();
        roots.dedup();
        forest.count = roots.len();
        forest.queue = roots
            .into_iter()
            .map(|root| Reverse((forest.members[root].len(), root)))
            .collect();
        forest
    }

    fn push(&mut self, element: Element) {
        // A port without stubs has no layers, and no path can use it.
        if !element.layers.is_empty() {
            self.members[self.joined.find_mut(element.member)].push(self.elements.len());
            if let Some(bins) = &mut self.index {
                bins.insert(element.area, self.elements.len() as u32);
            }
        }
        self.elements.push(element);
    }

    fn push_link(&mut self, link: Link, member: usize) {
        let (area, layers) = link.place(self.tracks);
        self.links.push(link);
        self.push(Element {
            area,
            layers,
            member,
        });
    }

    pub fn cluster_of(&self, element: usize) -> usize {
        self.joined.find(self.elements[element].member)
    }

    pub fn size_of(&self, cluster: usize) -> usize {
        self.members[cluster].len()
    }

    /// The smallest cluster that has not been returned since it last grew.
    pub fn next_smallest(&mut self) -> Option<usize> {
        let mut entries = std::iter::from_fn(|| self.queue.pop());
        let Reverse((_, root)) =
            entries.find(|&Reverse((size, root))| size > 0 && self.members[root].len() == size)?;
        Some(root)
    }

    /// Visits the usable elements that meet `area`, and perhaps some near it.
    pub fn near(&self, area: Rect, mut visit: impl FnMut(usize)) {
        match &self.index {
            Some(bins) => bins.near(area, |_, element| visit(element as usize)),
            None => {
                let is_near = |&index: &usize| {
                    self.elements[index].area.meets(area) && !self.elements[index].layers.is_empty()
                };
                (0..self.elements.len()).filter(is_near).for_each(visit);
            }
        }
    }

    /// The nearest pairing of `cluster` with another that `is_goal`, and then those that are at most `slack`
    /// farther.
    pub fn pairings(
        &self,
        cluster: usize,
        is_goal: impl Fn(usize) -> bool,
        (via_cost, slack): (Nm, Nm),
        die: Rect,
    ) -> Vec<Pairing> {
        let limit = die.width() + die.height();
        let mut reach = if self.index.is_some() {
            NEAR_PITCHES * self.tracks.pitch + slack
        } else {
            limit
        };
        loop {
            let (mut found, mut least) = (Vec::new(), limit + via_cost);
            for &own in &self.members[cluster] {
                self.near(
                    self.elements[own].area.grown(reach.min(least + slack)),
                    |other| {
                        let distance = self.elements[own].distance(&self.elements[other], via_cost);
                        if distance <= least + slack
                            && Some(self.cluster_of(other))
                                .is_some_and(|other| other != cluster && is_goal(other))
                        {
                            found.push(Pairing {
                                distance,
                                elements: [own, other],
                            });
                            least = least.min(distance);
                        }
                    },
                );
            }
            if least <= reach || reach >= limit {
                found.retain(|pairing| pairing.distance <= least + slack);
                found.sort_unstable();
                return found;
            }
            reach *= 2;
        }
    }

    /// Adds the path along `nodes`. At each end it has an element, and for a port the link of its stub.
    pub fn add(&mut self, nodes: &[Node], ends: [(usize, Option<Link>); 2]) {
        let roots = ends.map(|(element, _)| self.cluster_of(element));
        for ((element, stub), node) in ends.into_iter().zip([nodes[0], nodes[nodes.len() - 1]]) {
            match stub {
                Some(stub) => self.push_link(stub, self.elements[element].member),
                None => self.split(element, node),
            }
        }
        let mut start = nodes[0];
        for (index, &node) in nodes.iter().enumerate().skip(1) {
            if nodes
                .get(index + 1)
                .is_none_or(|&next| !are_in_line(self.tracks, [start, node, next]))
            {
                self.push_link(Link::between(start, node), roots[0]);
                start = node;
            }
        }
        self.joined.union(roots[0], roots[1]);
        let mut members = roots.map(|root| std::mem::take(&mut self.members[root]));
        members.sort_by_key(Vec::len);
        let ([small, mut large], root) = (members, self.joined.find_mut(roots[0]));
        large.extend(small);
        self.queue.push(Reverse((large.len(), root)));
        self.members[root] = large;
        self.count -= 1;
    }

    /// Makes `node`, which is on the link that is `element`, an end of it.
    fn split(&mut self, element: usize, node: Node) {
        let link = &mut self.links[element - self.ports];
        let [first, last] = link.nodes();
        if first != node && last != node {
            *link = Link::between(first, node);
            // The index keeps the old area, which does no harm.
            self.elements[element].area = link.place(self.tracks).0;
            self.push_link(Link::between(node, last), self.elements[element].member);
        }
    }
}
