//! Multi-terminal growth. The whole tree so far is the source of a wave that stops at the nearest
//! unconnected terminal.

use super::refine::Refiner;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::wave::Wave;

/// Chooses among paths that are equally short.
pub(super) trait TieBreaker {
    /// The backtrace prefers the neighbour with the lowest price.
    fn price(&self, _node: Node) -> i128 {
        0
    }

    /// Called for each terminal just before its path is chosen.
    fn before_joining(&mut self, _terminal: Node) {}
}

impl TieBreaker for () {}

/// Grows a tree from `root`, which need not be a terminal.
pub(super) fn grow(
    network: &Network,
    terminals: &[Node],
    root: Node,
    tie_breaker: &mut impl TieBreaker,
) -> Vec<EdgeId> {
    let mut is_unconnected = vec![false; network.node_count()];
    terminals
        .iter()
        .for_each(|&terminal| is_unconnected[terminal as usize] = true);
    let (mut wave, mut edges, mut unconnected) =
        (Wave::new(network.node_count()), Vec::new(), terminals.len());
    wave.source(root);
    while unconnected > 0
        && let Some((mut node, mut cost)) = wave.advance(network)
    {
        if !std::mem::take(&mut is_unconnected[node as usize]) {
            continue;
        }
        unconnected -= 1;
        tie_breaker.before_joining(node);
        let mut path = Vec::new();
        while cost > 0 {
            let predecessors = network
                .links(node)
                .iter()
                .filter(|link| wave.cost(link.to).saturating_add(link.length) <= cost);
            let link = predecessors
                .min_by_key(|link| tie_breaker.price(link.to))
                .expect("the wave came from a neighbour");
            path.push(node);
            edges.push(link.edge);
            (node, cost) = (link.to, wave.cost(link.to));
        }
        path.into_iter().for_each(|node| wave.source(node));
    }
    edges
}

/// Grows a tree from the first terminal. Then rips up and reroutes each branch in turn, until the
/// tree gets no shorter.
pub(super) fn grow_and_refine(network: &Network, terminals: &[Node]) -> Vec<EdgeId> {
    let mut refiner = Refiner::new(
        network,
        terminals,
        &grow(network, terminals, terminals[0], &mut ()),
    );
    refiner.refine(&[2], |window, components| {
        grow(window, components, components[0], &mut ())
    });
    refiner.edges()
}
