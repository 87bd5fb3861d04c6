//! The shortest tree, by dynamic programming over sets of terminals (Dreyfus and Wagner). It gives
//! what Jan's exhaustive search gives, in a time that is exponential only in the terminals.
//!
//! The table of a set holds, for each node, the cheapest tree of the set and that node. Such a tree
//! forks at the node into two smaller sets, or reaches it by a path from where it does.

use crate::choice::OptionsError;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::wave::Wave;

/// Each more triples the time.
pub(crate) const MAX_EXACT_TERMINALS: usize = 12;
/// Nodes times tables, at up to 16 bytes each.
const MAX_ENTRIES: usize = 1 << 26;

/// Refuses more terminals than there is time and room for.
pub(in crate::steiner) fn admit(terminals: usize, nodes: usize) -> Result<(), OptionsError> {
    let most = MAX_EXACT_TERMINALS.min((MAX_ENTRIES / nodes.max(1)).max(2).ilog2() as usize + 1);
    let reason = match most < MAX_EXACT_TERMINALS {
        true => format!(" on a graph of {nodes} nodes ({MAX_EXACT_TERMINALS} on a small one)"),
        false => String::new(),
    };
    match terminals <= most {
        true => Ok(()),
        false => Err(OptionsError(format!(
            "the exact method takes at most {most} terminals{reason}, and here are {terminals}; use auto"
        ))),
    }
}

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    /// The node itself, if the tree forks there or the set is that one terminal.
    parent: Node,
    cost: u64,
}

/// Each way to cut a set in two.
fn splits(set: usize) -> impl Iterator<Item = [usize; 2]> {
    let rest = set & (set - 1);
    let halves = std::iter::successors(Some(rest), move |&half| Some(half.checked_sub(1)? & rest));
    halves
        .take_while(|&half| half != 0)
        .map(move |half| [half, set ^ half])
}

/// The tree, and a measure of the work that it took.
pub(super) fn exact(network: &Network, terminals: &[Node]) -> (Vec<EdgeId>, u64) {
    let (count, whole) = (network.node_count(), (1 << (terminals.len() - 1)) - 1);
    let mut bits = vec![0; count];
    (0..)
        .zip(terminals)
        .for_each(|(bit, &terminal)| bits[terminal as usize] = 1usize << bit);
    let (mut wave, mut tables, mut work) = (Wave::new(count), vec![Vec::<Entry>::new()], 0);
    let (mut forks, mut spread) = (Forks::new(count), vec![ABSENT; count]);
    for set in 1usize..=whole {
        wave.clear();
        if set.is_power_of_two() {
            wave.source(terminals[set.ilog2() as usize]);
        }
        for [first, second] in splits(set).map(|halves| halves.map(|half| &tables[half])) {
            let (small, large) = if first.len() < second.len() {
                (first, second)
            } else {
                (second, first)
            };
            if !small.is_empty() {
                small
                    .iter()
                    .for_each(|entry| spread[entry.node as usize] = entry.cost);
                large.iter().for_each(|entry| {
                    forks.note(entry.node, entry.cost + spread[entry.node as usize])
                });
                small
                    .iter()
                    .for_each(|entry| spread[entry.node as usize] = ABSENT);
                work += (small.len() + large.len()) as u64 / MERGES_PER_EXPANSION;
            }
        }
        forks.drain_into(&mut wave);
        let (mut table, mut enough) = (Vec::new(), u64::MAX);
        // A dearer tree of this set could give way to the one that reaches another terminal.
        while let Some((node, cost)) = wave.advance(network).filter(|reached| reached.1 <= enough) {
            table.push(Entry {
                node,
                parent: wave.parent(node),
                cost,
            });
            if bits[node as usize] & !set != 0 {
                enough = cost;
            }
        }
        work += table.len() as u64 + 1;
        tables.push(table);
    }
    (
        unfold(network, &tables, terminals[terminals.len() - 1]),
        work,
    )
}

/// The time of expanding a node, in that of adding two entries.
const MERGES_PER_EXPANSION: u64 = 32;
/// More than any cost, and safe to add one to.
const ABSENT: u64 = u64::MAX / 2;

/// The cheapest fork at each node.
struct Forks {
    costs: Vec<u64>,
    nodes: Vec<Node>,
}

impl Forks {
    fn new(count: usize) -> Self {
        Self {
            costs: vec![ABSENT; count],
            nodes: Vec::new(),
        }
    }

    #[inline(always)]
    fn note(&mut self, node: Node, cost: u64) {
        let known = &mut self.costs[node as usize];
        if cost < *known && std::mem::replace(known, cost) == ABSENT {
            self.nodes.push(node);
        }
    }

    fn drain_into(&mut self, wave: &mut Wave) {
        for node in self.nodes.drain(..) {
            wave.offer(
                node,
                std::mem::replace(&mut self.costs[node as usize], ABSENT),
                node,
            );
        }
    }
}

/// The edges of the tree that the last table holds for `root`.
fn unfold(network: &Network, tables: &[Vec<Entry>], root: Node) -> Vec<EdgeId> {
    let place = |set: usize, node: Node| tables[set].iter().position(|entry| entry.node == node);
    let (mut edges, mut open) = (Vec::new(), vec![(tables.len() - 1, root)]);
    while let Some((set, mut node)) = open.pop() {
        // A parent stands before its child.
        let mut cost = 0;
        for entry in tables[set].iter().rev() {
            if entry.node == node {
                edges.extend((entry.parent != node).then(|| network.between(node, entry.parent)));
                (node, cost) = (entry.parent, entry.cost);
            }
        }
        let sum = |halves: &[usize; 2]| {
            halves
                .iter()
                .map(|&half| Some(tables[half][place(half, node)?].cost))
                .sum::<Option<u64>>()
        };
        let halves = splits(set).find(|halves| sum(halves) == Some(cost));
        open.extend(halves.into_iter().flatten().map(|half| (half, node)));
    }
    edges
}
