//! Multi-terminal growth: the whole tree so far is the source of the wave to the nearest terminal.

use super::refine::Refiner;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::wave::Wave;

/// Chooses among paths that are equally short.
pub(super) trait Guide {
    /// Paths prefer the nodes at which this is least.
    fn price(&self, _node: Node) -> i128 {
        0
    }

    /// Told of each terminal just before its path is chosen.
    fn joins(&mut self, _terminal: Node) {}
}

impl Guide for () {}

/// A tree from `root`, which need not be a terminal.
pub(super) fn grow(
    network: &Network,
    terminals: &[Node],
    root: Node,
    guide: &mut impl Guide,
) -> Vec<EdgeId> {
    let mut is_waiting = vec![false; network.node_count()];
    terminals
        .iter()
        .for_each(|&terminal| is_waiting[terminal as usize] = true);
    let (mut wave, mut edges, mut waiting) =
        (Wave::new(network.node_count()), Vec::new(), terminals.len());
    wave.source(root);
    while waiting > 0
        && let Some((mut node, mut cost)) = wave.advance(network)
    {
        if !std::mem::take(&mut is_waiting[node as usize]) {
            continue;
        }
        waiting -= 1;
        guide.joins(node);
        let mut path = Vec::new();
        while cost > 0 {
            let downhill = network
                .links(node)
                .iter()
                .filter(|link| wave.cost(link.to).saturating_add(link.length) <= cost);
            let link = downhill
                .min_by_key(|link| guide.price(link.to))
                .expect("the wave came from a neighbour");
            path.push(node);
            edges.push(link.edge);
            (node, cost) = (link.to, wave.cost(link.to));
        }
        path.into_iter().for_each(|node| wave.source(node));
    }
    edges
}

/// Grows from the first terminal. Then tears out each branch, and keeps a shorter way between the
/// two parts, until there is none.
pub(super) fn grow_and_refine(network: &Network, terminals: &[Node]) -> Vec<EdgeId> {
    let mut refiner = Refiner::new(
        network,
        terminals,
        &grow(network, terminals, terminals[0], &mut ()),
    );
    refiner.settle(&[2], |window, parts| grow(window, parts, parts[0], &mut ()));
    refiner.edges()
}
