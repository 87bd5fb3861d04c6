//! The simplest minimum spanning tree on G_C, of Theorem 8 of Zheng, Lim and Iyengar: of all the
//! shortest, the one whose paths turn least. Ties go to the tree with fewer junctions.

use super::arrangement::Arrangement;
use super::instance::SteinerInstance;
use super::reach::open_spanning_tree;
use crate::choice::OptionsError;
use crate::search::{Maze, NO_MOVE, Node, axis_of};
use crate::space::ConnectionGraph;
use crate::steiner::methods::spanning_tree;
use crate::steiner::tree::SteinerTree;

/// The cost of a unit of length, in turns.
const UNIT: u64 = 1 << 16;
/// The first lines are longer than the longest link in the open by this fraction, for detours.
const SLACK_DIVISOR: i64 = 8;

pub(super) fn simplest_spanning_tree(
    instance: &SteinerInstance,
) -> Result<SteinerTree, OptionsError> {
    let (pins, bounds) = (&instance.pins, instance.bounds());
    // A path uses no line further from its seed than the path is long, so the lines can stop there.
    let open = open_spanning_tree(pins).map(|[a, b]| pins[a].rectilinear_distance(pins[b]));
    let longest = open.max().unwrap_or(0) as i64;
    let mut reach = longest + longest / SLACK_DIVISOR + 1;
    loop {
        let graph = ConnectionGraph::clipped(
            bounds,
            &instance.obstacles,
            pins,
            (reach, ConnectionGraph::MAX_NODES),
        );
        let graph = graph.ok_or_else(ConnectionGraph::too_large)?;
        let paths = paths_on(&graph, instance);
        let longest = paths.iter().map(|path| path.0 / UNIT).max().unwrap_or(0) as i64;
        let is_whole = paths.len() + 1 == pins.len();
        if is_whole && longest <= reach || reach >= bounds.width().max(bounds.height()) {
            let chains = paths
                .iter()
                .map(|path| path.1.iter().map(|state| graph.point(state / 2)).collect());
            let wires = Arrangement::of_chains(chains, pins).connected(pins)?;
            let edges = wires.network.tidied(
                (0..).take(wires.network.edge_count()).collect(),
                &wires.terminals,
            );
            let spanning_length = Some(paths.iter().map(|path| path.0 / UNIT).sum::<u64>() as f64);
            return Ok(SteinerTree {
                spanning_length,
                ..SteinerTree::new(edges.iter().map(|&edge| wires.ends(edge)).collect())
            });
        }
        reach = if is_whole { longest } else { 2 * reach };
    }
}

/// Each node of the graph is two states, one on each of its lines, with a turn between them.
fn paths_on(graph: &ConnectionGraph, instance: &SteinerInstance) -> Vec<(u64, Vec<Node>)> {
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
