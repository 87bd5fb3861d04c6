//! The wiring of one net as links between nodes and terminals.

use petgraph::unionfind::UnionFind;

use crate::design::LayerSet;
use crate::geometry::{Nm, Rect};
use crate::search::Node;
use crate::space::tracks::Tracks;

/// Marks an end of a link that is a terminal, and not a node.
const TERMINAL: u32 = 1 << 31;

/// A straight wire, a via, or the stub from a node to a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    /// In ascending order, so the first is always a node.
    ends: [u32; 2],
    /// For a stub, its index among the net's.
    stub: u32,
}

impl Link {
    pub fn between(a: Node, b: Node) -> Self {
        Self {
            ends: [a.min(b), a.max(b)],
            stub: 0,
        }
    }

    pub fn to_terminal(node: Node, terminal: usize, stub: usize) -> Self {
        Self {
            ends: [node, TERMINAL | terminal as u32],
            stub: stub as u32,
        }
    }

    pub fn terminal(self) -> Option<usize> {
        terminal_of(self.ends[1])
    }

    pub fn stub(self) -> Option<usize> {
        self.terminal().map(|_| self.stub as usize)
    }

    /// The nodes at its ends. A stub has the same one twice.
    pub fn nodes(self) -> [Node; 2] {
        if self.terminal().is_some() {
            [self.ends[0]; 2]
        } else {
            self.ends
        }
    }

    /// The box round its nodes, and their layers.
    pub fn place(self, tracks: &Tracks) -> (Rect, LayerSet) {
        let [first, last] = self.nodes();
        let ((a, layer), (b, other)) = (tracks.point(first), tracks.point(last));
        (
            Rect::new(a, b),
            LayerSet::only(layer).or(LayerSet::only(other)),
        )
    }
}

fn terminal_of(end: u32) -> Option<usize> {
    end.checked_sub(TERMINAL).map(|terminal| terminal as usize)
}

/// Whether three nodes lie on one straight wire.
pub(super) fn are_in_line(tracks: &Tracks, [a, b, c]: [Node; 3]) -> bool {
    let (a, b, c) = (tracks.locate(a), tracks.locate(b), tracks.locate(c));
    a.0 == b.0 && b.0 == c.0 && (a.1 == b.1 && b.1 == c.1 || a.2 == b.2 && b.2 == c.2)
}

/// The places at which links end.
pub(super) struct Joints {
    /// The end, and the link's index, of each end of each link. Sorted.
    ends: Vec<(u32, u32)>,
    /// For each link, where each of its two joints begins in `ends`.
    of_link: Vec<[u32; 2]>,
}

/// Where a joint begins among the ends.
pub(super) type Joint = usize;

impl Joints {
    pub fn new(links: &[Link]) -> Self {
        let mut ends = Vec::with_capacity(2 * links.len());
        for (link, index) in links.iter().zip(0..) {
            ends.extend([(link.ends[0], index), (link.ends[1], index)]);
        }
        ends.sort_unstable_by_key(|&(end, index)| u64::from(end) << 32 | u64::from(index));
        let (mut of_link, mut first) = (vec![[0; 2]; links.len()], 0);
        for (&(end, link), index) in ends.iter().zip(0..) {
            if ends[first as usize].0 != end {
                first = index;
            }
            of_link[link as usize][usize::from(links[link as usize].ends[0] != end)] = first;
        }
        Self { ends, of_link }
    }

    pub fn all(&self) -> impl Iterator<Item = Joint> {
        (0..self.ends.len())
            .filter(|&index| index == 0 || self.ends[index - 1].0 != self.ends[index].0)
    }

    pub fn of_link(&self, link: usize) -> [Joint; 2] {
        [
            self.of_link[link][0] as usize,
            self.of_link[link][1] as usize,
        ]
    }

    /// The joint at the other end of `link`.
    pub fn beyond(&self, link: usize, joint: Joint) -> Joint {
        let [a, b] = self.of_link(link);
        a + b - joint
    }

    pub fn links_at(&self, joint: Joint) -> impl Iterator<Item = usize> + Clone {
        let ends = self.ends[joint..]
            .iter()
            .take_while(move |end| end.0 == self.ends[joint].0);
        ends.map(|end| end.1 as usize)
    }

    pub fn terminal(&self, joint: Joint) -> Option<usize> {
        terminal_of(self.ends[joint].0)
    }

    /// What is connected. It numbers the terminals, and then the links.
    pub fn clusters(&self, terminals: usize) -> UnionFind<usize> {
        let mut joined = UnionFind::new(terminals + self.of_link.len());
        for joint in self.all() {
            let own = self
                .terminal(joint)
                .unwrap_or(terminals + self.ends[joint].1 as usize);
            for link in self.links_at(joint) {
                joined.union(own, terminals + link);
            }
        }
        joined
    }
}

fn only(mut links: impl Iterator<Item = usize>) -> Option<usize> {
    links.next().filter(|_| links.next().is_none())
}

fn keep(links: &mut Vec<Link>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    links.retain(|_| is_kept.next() == Some(&true));
}

/// Removes the links that lead to no terminal.
pub(super) fn prune(links: &mut Vec<Link>, tracks: &Tracks) {
    peel(links, tracks, Nm::MAX);
}

/// Removes the links that lie within `reach` of a loose end, and those that are joined to no terminal.
pub(super) fn peel(links: &mut Vec<Link>, tracks: &Tracks, reach: Nm) {
    let (joints, mut is_kept) = (Joints::new(links), vec![true; links.len()]);
    let mut has_loose_end = false;
    for mut joint in joints.all() {
        let mut length: Nm = 0;
        while joints.terminal(joint).is_none()
            && let Some(link) = only(joints.links_at(joint).filter(|&link| is_kept[link]))
        {
            length += links[link].place(tracks).0.long_side();
            if length > reach {
                has_loose_end = true;
                break;
            }
            (is_kept[link], joint) = (false, joints.beyond(link, joint));
        }
    }
    keep(links, &is_kept);
    if has_loose_end {
        let terminals = links
            .iter()
            .filter_map(|link| link.terminal())
            .max()
            .map_or(0, |last| last + 1);
        let mut joined = Joints::new(links).clusters(terminals);
        let mut is_attached = vec![false; joined.len()];
        (0..terminals).for_each(|terminal| is_attached[joined.find_mut(terminal)] = true);
        keep(
            links,
            &Vec::from_iter(
                (terminals..joined.len()).map(|link| is_attached[joined.find_mut(link)]),
            ),
        );
    }
}

/// Makes one link of each two that run straight on where nothing else joins them.
pub(super) fn straighten(links: &mut Vec<Link>, tracks: &Tracks) {
    let (joints, mut is_kept) = (Joints::new(links), vec![true; links.len()]);
    // Joints come in the order of their nodes, so a link that grows is always the later of its two.
    for joint in joints.all() {
        let mut at = joints.links_at(joint);
        if let (Some(a), Some(b), None) = (at.next(), at.next(), at.next())
            && let (low, high) = if links[a] < links[b] { (a, b) } else { (b, a) }
            && let ([first, middle], [next, last]) = (links[low].ends, links[high].ends)
            && middle == next
            && last < TERMINAL
            && are_in_line(tracks, [first, middle, last])
        {
            (links[high], is_kept[low]) = (Link::between(first, last), false);
        }
    }
    keep(links, &is_kept);
}
