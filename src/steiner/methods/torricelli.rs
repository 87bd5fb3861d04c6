//! The heuristic of Jan, Chang, Gao and Parberry (2005), section 4.2.
//!
//! A wave from each terminal gives a table of costs. The Torricelli point is the node with the
//! minimum sum over all tables. The tree grows from the terminal nearest to that point, and among
//! equally short paths prefers those closer to the unconnected terminals. Then groups of three or
//! four adjacent components are rejoined from their own Torricelli points.

use super::grow::{TieBreaker, grow};
use super::refine::Refiner;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::wave::Wave;

/// A wave stops after this many terminals, and all farther nodes get the cost at which it stopped.
/// Full tables for a thousand terminals would take minutes, and distant terminals nearly cancel
/// out.
const MAX_TERMINALS_PER_WAVE: usize = 24;
/// The numbers of components that refinement rejoins at once. A single Steiner point suits only a
/// few.
const WINDOW_COMPONENTS: [usize; 2] = [3, 4];

/// The paper's cost accumulation table: for each node, the sum of its costs from the unconnected
/// terminals, up to a constant.
struct AccumulatedCosts<'a> {
    network: &'a Network,
    is_terminal: Vec<bool>,
    wave: Wave,
    sums: Vec<i128>,
}

impl<'a> AccumulatedCosts<'a> {
    fn new(network: &'a Network, terminals: &[Node]) -> Self {
        let count = network.node_count();
        let mut tables = Self {
            network,
            is_terminal: vec![false; count],
            wave: Wave::new(count),
            sums: vec![0; count],
        };
        terminals
            .iter()
            .for_each(|&terminal| tables.is_terminal[terminal as usize] = true);
        terminals
            .iter()
            .for_each(|&terminal| tables.add(terminal, 1));
        tables
    }

    /// Adds the cost table of `terminal` if `sign` is 1, and subtracts it if `sign` is -1. The
    /// table is recomputed each time, so that only the sum is stored.
    fn add(&mut self, terminal: Node, sign: i128) {
        self.wave.clear();
        self.wave.source(terminal);
        let (mut table, mut seen) = (Vec::new(), 0);
        while seen <= MAX_TERMINALS_PER_WAVE
            && let Some((node, cost)) = self.wave.advance(self.network)
        {
            table.push((node, cost));
            seen += usize::from(self.is_terminal[node as usize]);
        }
        let cutoff = table.last().map_or(0, |last| last.1 + 1);
        for (node, cost) in table {
            self.sums[node as usize] -= sign * i128::from(cutoff - cost);
        }
    }

    fn torricelli_point(&self) -> Node {
        (0..self.sums.len() as Node)
            .min_by_key(|&node| self.price(node))
            .unwrap_or(0)
    }

    fn nearest_terminal(&mut self, node: Node) -> Node {
        self.wave.clear();
        self.wave.source(node);
        let mut nodes =
            std::iter::from_fn(|| self.wave.advance(self.network)).map(|reached| reached.0);
        nodes
            .find(|&node| self.is_terminal[node as usize])
            .unwrap_or(node)
    }
}

impl TieBreaker for AccumulatedCosts<'_> {
    fn price(&self, node: Node) -> i128 {
        self.sums[node as usize]
    }

    fn before_joining(&mut self, terminal: Node) {
        self.add(terminal, -1);
    }
}

pub(super) fn torricelli(network: &Network, terminals: &[Node]) -> Vec<EdgeId> {
    let mut tables = AccumulatedCosts::new(network, terminals);
    let root = tables.nearest_terminal(tables.torricelli_point());
    let mut refiner = Refiner::new(
        network,
        terminals,
        &grow(network, terminals, root, &mut tables),
    );
    refiner.refine(&WINDOW_COMPONENTS, |window, components| {
        let mut tables = AccumulatedCosts::new(window, components);
        window.pruned(
            grow(window, components, tables.torricelli_point(), &mut tables),
            components,
        )
    });
    refiner.edges()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;
    use crate::space::map::Terrain;
    use crate::space::{Geometry, Map};

    #[test]
    fn the_torricelli_point_of_jans_figure_9() {
        let mut map = Map::new(7, 7).unwrap();
        for (x, y) in [(1, 1), (1, 2), (1, 3), (6, 3), (6, 4), (6, 5)] {
            map.set_free(Point::new(x, y), false);
        }
        let terrain = Terrain::new(&map, Geometry::Octilinear);
        let node = |(x, y)| terrain.exits.node(map.cell(Point::new(x, y)).unwrap());
        let network = Network::of(&terrain);
        let tables = AccumulatedCosts::new(&network, &[(2, 1), (5, 2), (0, 6)].map(node));
        assert_eq!(tables.torricelli_point(), node((3, 2)));
    }
}
