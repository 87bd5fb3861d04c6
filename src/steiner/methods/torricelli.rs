//! The heuristic of Jan, Chang, Gao and Parberry (2005), section 4.2. A wave from each terminal
//! gives a table of costs, and the Torricelli point is where their sum is least. The tree grows from
//! the terminal nearest to it, by paths that lean towards the terminals still to come. Then each
//! three or four neighbouring parts are joined anew from a Torricelli point of their own.

use super::grow::{Guide, grow};
use super::refine::Refiner;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::wave::Wave;

/// A wave stops at this many terminals, and all beyond counts as that far. Whole tables for a
/// thousand terminals would take minutes, and the far ones all but cancel out.
const HORIZON: usize = 24;
/// The tree is refined in windows of so many parts. One point is a good fork for only a few.
const WINDOW_PARTS: [usize; 2] = [3, 4];

/// The sum of the tables of the terminals that have yet to join, but for a constant.
struct Accumulation<'a> {
    network: &'a Network,
    is_terminal: Vec<bool>,
    wave: Wave,
    sums: Vec<i128>,
}

impl<'a> Accumulation<'a> {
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

    /// The table is made again to take it away, so that only the sum is ever stored.
    fn add(&mut self, terminal: Node, sign: i128) {
        self.wave.clear();
        self.wave.source(terminal);
        let (mut table, mut seen) = (Vec::new(), 0);
        while seen <= HORIZON
            && let Some((node, cost)) = self.wave.advance(self.network)
        {
            table.push((node, cost));
            seen += usize::from(self.is_terminal[node as usize]);
        }
        let horizon = table.last().map_or(0, |last| last.1 + 1);
        for (node, cost) in table {
            self.sums[node as usize] -= sign * i128::from(horizon - cost);
        }
    }

    fn torricelli_point(&self) -> Node {
        (0..self.sums.len() as Node)
            .min_by_key(|&node| self.price(node))
            .unwrap_or(0)
    }

    fn terminal_nearest(&mut self, node: Node) -> Node {
        self.wave.clear();
        self.wave.source(node);
        let mut nodes =
            std::iter::from_fn(|| self.wave.advance(self.network)).map(|reached| reached.0);
        nodes
            .find(|&node| self.is_terminal[node as usize])
            .unwrap_or(node)
    }
}

impl Guide for Accumulation<'_> {
    fn price(&self, node: Node) -> i128 {
        self.sums[node as usize]
    }

    fn joins(&mut self, terminal: Node) {
        self.add(terminal, -1);
    }
}

pub(super) fn torricelli(network: &Network, terminals: &[Node]) -> Vec<EdgeId> {
    let mut tables = Accumulation::new(network, terminals);
    let root = tables.terminal_nearest(tables.torricelli_point());
    let mut refiner = Refiner::new(
        network,
        terminals,
        &grow(network, terminals, root, &mut tables),
    );
    refiner.settle(&WINDOW_PARTS, |window, parts| {
        let mut tables = Accumulation::new(window, parts);
        window.tidied(
            grow(window, parts, tables.torricelli_point(), &mut tables),
            parts,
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
        let tables = Accumulation::new(&network, &[(2, 1), (5, 2), (0, 6)].map(node));
        assert_eq!(tables.torricelli_point(), node((3, 2)));
    }
}
