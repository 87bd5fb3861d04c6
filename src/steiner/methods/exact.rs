//! An optimal tree, by dynamic programming over sets of terminals (Dreyfus and Wagner). The length
//! equals that of Jan's exhaustive search, but the time is exponential only in the terminals.
//!
//! Each set has a table. For each node, it holds the cheapest tree that joins the set and that
//! node. Such a tree either splits at the node into trees of two smaller sets, or reaches the node
//! by a path from where it splits.

use crate::choice::OptionsError;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::wave::Wave;

/// Each further terminal triples the time.
pub(crate) const MAX_EXACT_TERMINALS: usize = 12;
/// The maximum of nodes times tables. An entry takes up to 16 bytes.
const MAX_ENTRIES: usize = 1 << 26;

/// Fails if the exact method would take too much time or memory.
pub(in crate::steiner) fn check_exact_size(
    terminals: usize,
    nodes: usize,
) -> Result<(), OptionsError> {
    let max_terminals =
        MAX_EXACT_TERMINALS.min((MAX_ENTRIES / nodes.max(1)).max(2).ilog2() as usize + 1);
    let reason = match max_terminals < MAX_EXACT_TERMINALS {
        true => format!(" on a graph of {nodes} nodes ({MAX_EXACT_TERMINALS} on a small one)"),
        false => String::new(),
    };
    match terminals <= max_terminals {
        true => Ok(()),
        false => Err(OptionsError(format!(
            "the exact method takes at most {max_terminals} terminals{reason}, and here are {terminals}; use auto"
        ))),
    }
}

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    /// The previous node on the path. It is the node itself if the tree splits there, or if the set
    /// is that one terminal.
    parent: Node,
    cost: u64,
}

/// Each way to split a set, given as a bit mask, into two non-empty sets.
fn splits(set: usize) -> impl Iterator<Item = [usize; 2]> {
    let rest = set & (set - 1);
    let halves = std::iter::successors(Some(rest), move |&half| Some(half.checked_sub(1)? & rest));
    halves
        .take_while(|&half| half != 0)
        .map(move |half| [half, set ^ half])
}

pub(super) struct Solution {
    pub edges: Vec<EdgeId>,
    /// The effort spent, in node expansions.
    pub work: u64,
}

/// An optimal tree. The last terminal is its root, and the sets range over the others.
pub(super) fn exact(network: &Network, terminals: &[Node]) -> Solution {
    let (count, full_set) = (network.node_count(), (1 << (terminals.len() - 1)) - 1);
    let mut bits = vec![0; count];
    (0..)
        .zip(terminals)
        .for_each(|(bit, &terminal)| bits[terminal as usize] = 1usize << bit);
    let (mut wave, mut tables, mut work) = (Wave::new(count), vec![Vec::<Entry>::new()], 0);
    let (mut merges, mut dense_costs) = (Merges::new(count), vec![ABSENT; count]);
    for set in 1usize..=full_set {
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
                    .for_each(|entry| dense_costs[entry.node as usize] = entry.cost);
                large.iter().for_each(|entry| {
                    merges.record(entry.node, entry.cost + dense_costs[entry.node as usize])
                });
                small
                    .iter()
                    .for_each(|entry| dense_costs[entry.node as usize] = ABSENT);
                work += (small.len() + large.len()) as u64 / MERGES_PER_EXPANSION;
            }
        }
        merges.drain_into(&mut wave);
        let (mut table, mut cost_limit) = (Vec::new(), u64::MAX);
        // Stop at the cost of the first terminal outside the set. A more expensive tree could be
        // replaced by the tree that reaches this terminal.
        while let Some((node, cost)) = wave
            .advance(network)
            .filter(|reached| reached.1 <= cost_limit)
        {
            table.push(Entry {
                node,
                parent: wave.parent(node),
                cost,
            });
            if bits[node as usize] & !set != 0 {
                cost_limit = cost;
            }
        }
        work += table.len() as u64 + 1;
        tables.push(table);
    }
    let edges = backtrace(network, &tables, terminals[terminals.len() - 1]);
    Solution { edges, work }
}

/// Expanding a node takes about as long as merging this many table entries.
const MERGES_PER_EXPANSION: u64 = 32;
/// Marks a missing entry. It exceeds any cost, and adding a cost to it does not overflow.
const ABSENT: u64 = u64::MAX / 2;

/// For each node, the cheapest pair of subtrees that meet there.
struct Merges {
    costs: Vec<u64>,
    nodes: Vec<Node>,
}

impl Merges {
    fn new(count: usize) -> Self {
        Self {
            costs: vec![ABSENT; count],
            nodes: Vec::new(),
        }
    }

    #[inline(always)]
    fn record(&mut self, node: Node, cost: u64) {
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
fn backtrace(network: &Network, tables: &[Vec<Entry>], root: Node) -> Vec<EdgeId> {
    let index_in = |set: usize, node: Node| tables[set].iter().position(|entry| entry.node == node);
    let (mut edges, mut open) = (Vec::new(), vec![(tables.len() - 1, root)]);
    while let Some((set, mut node)) = open.pop() {
        // A parent precedes its child in the table, so one backward scan follows the whole path.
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
                .map(|&half| Some(tables[half][index_in(half, node)?].cost))
                .sum::<Option<u64>>()
        };
        let halves = splits(set).find(|halves| sum(halves) == Some(cost));
        open.extend(halves.into_iter().flatten().map(|half| (half, node)));
    }
    edges
}
