//! The simplest minimum spanning tree on the connection graph, from Theorem 8 of Zheng, Lim and
//! Iyengar. Among the shortest spanning trees, it has the fewest bends. Ties go to the tree with
//! fewer junctions.

use super::arrangement::Arrangement;
use super::instance::SteinerInstance;
use super::reach::obstacle_free_mst;
use crate::choice::OptionsError;
use crate::search::{Maze, NO_MOVE, Node, axis_of};
use crate::space::ConnectionGraph;
use crate::space::graph::Limits;
use crate::steiner::methods::{TreePath, spanning_tree};
use crate::steiner::tree::SteinerTree;

/// The cost of one unit of length. A bend costs 1, so bends only break ties.
const UNIT: u64 = 1 << 16;
/// The first reach is the longest edge of the obstacle-free spanning tree, plus that length divided
/// by this, to allow for detours.
const SLACK_DIVISOR: i64 = 8;

pub(super) fn simplest_spanning_tree(
    instance: &SteinerInstance,
) -> Result<SteinerTree, OptionsError> {
    let (pins, bounds) = (&instance.pins, instance.bounds());
    // No path uses a line farther from its seed than the path's own length, so lines can be clipped
    // there.
    let distances = obstacle_free_mst(pins).map(|[a, b]| pins[a].rectilinear_distance(pins[b]));
    let longest = distances.max().unwrap_or(0) as i64;
    let mut reach = longest + longest / SLACK_DIVISOR + 1;
    loop {
        let limits = Limits {
            reach,
            max_nodes: ConnectionGraph::MAX_NODES,
        };
        let graph = ConnectionGraph::clipped(bounds, &instance.obstacles, pins, limits);
        let graph = graph.ok_or_else(ConnectionGraph::too_large)?;
        let paths = paths_on(&graph, instance);
        let longest = paths.iter().map(|path| path.cost / UNIT).max().unwrap_or(0) as i64;
        let is_spanning = paths.len() + 1 == pins.len();
        if is_spanning && longest <= reach || reach >= bounds.long_side() {
            let chains = paths.iter().map(|path| {
                path.nodes
                    .iter()
                    .map(|state| graph.point(state / 2))
                    .collect()
            });
            let wires = Arrangement::of_chains(chains, pins).connected(pins)?;
            let edges = wires.network.pruned(
                (0..).take(wires.network.edge_count()).collect(),
                &wires.terminals,
            );
            let spanning_length =
                Some(paths.iter().map(|path| path.cost / UNIT).sum::<u64>() as f64);
            return Ok(SteinerTree {
                spanning_length,
                ..SteinerTree::new(edges.iter().map(|&edge| wires.ends(edge)).collect())
            });
        }
        reach = if is_spanning { longest } else { 2 * reach };
    }
}

/// The paths of the spanning tree, as lists of states. Each node has two states, `2 * node + axis`,
/// one for each of its lines. Moving between the two is a bend.
fn paths_on(graph: &ConnectionGraph, instance: &SteinerInstance) -> Vec<TreePath> {
    let lines = graph.as_maze::<u64>(instance.pins[0], UNIT);
    let links = |state: Node, visit: &mut dyn FnMut(Node, u64)| {
        visit(state ^ 1, 1);
        lines.neighbours(state / 2, NO_MOVE, |next, step, length| {
            if axis_of(step).map(Node::from) == Some(state % 2) {
                visit(2 * next + state % 2, length);
            }
        });
    };
    let nodes = instance.pins.iter().filter_map(|&pin| graph.node_at(pin));
    let terminals: Vec<[Node; 2]> = nodes.map(|node| [2 * node, 2 * node + 1]).collect();
    spanning_tree(2 * lines.node_count(), links, &terminals)
}
