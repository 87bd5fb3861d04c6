//! The methods by name, and the function that runs the chosen one.

use super::exact::{check_exact_size, exact};
use super::grow::grow_and_refine;
use super::spanning::spanning_tree;
use super::torricelli::torricelli;
use super::windows::{Effort, refine_by_exact_windows};
use crate::choice::{OptionsError, choice};
use crate::geometry::Point;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::tree::SteinerTree;

choice! {
    /// The method that joins three or more terminals.
    Steiner {
        /// netloom's best method for the case.
        #[default]
        Auto,
        /// A minimum spanning tree: wires run from terminal to terminal.
        Mst,
        /// The tree grows to the nearest terminal, again and again. Then each branch is ripped up
        /// and rerouted.
        Grow,
        /// Jan's heuristic: growth from the Torricelli point, then refinement of three or four
        /// components at a time.
        Torricelli,
        /// An optimal tree, for at most 12 terminals.
        Exact,
    }
}

pub(in crate::steiner) struct TreeEdges {
    pub edges: Vec<EdgeId>,
    /// For a spanning tree, the edges of all its paths. An edge that two paths share appears twice.
    pub spanning_edges: Option<Vec<EdgeId>>,
}

impl TreeEdges {
    /// Converts the edges to segments. `ends` locates an edge, and `length` measures a segment.
    pub fn tree(
        &self,
        ends: impl Fn(EdgeId) -> [Point; 2],
        length: impl Fn(&[Point; 2]) -> f64,
    ) -> SteinerTree {
        let runs = |edges: &Vec<EdgeId>| edges.iter().map(|&edge| ends(edge)).collect::<Vec<_>>();
        let total = |runs: &[[Point; 2]]| runs.iter().fold(0.0, |sum, run| sum + length(run));
        let tree = SteinerTree::new(runs(&self.edges));
        SteinerTree {
            length: total(&tree.segments),
            spanning_length: self
                .spanning_edges
                .as_ref()
                .map(|edges| total(&runs(edges))),
            ..tree
        }
    }
}

pub(in crate::steiner) fn join(
    network: &Network,
    terminals: &[Node],
    method: Steiner,
    effort: Effort,
) -> Result<TreeEdges, OptionsError> {
    let mut spanning_edges = None;
    let edges = match method {
        Steiner::Mst => {
            let links = |node, visit: &mut dyn FnMut(Node, u64)| {
                network
                    .links(node)
                    .iter()
                    .for_each(|link| visit(link.to, link.length))
            };
            let sources: Vec<[Node; 1]> = terminals.iter().map(|&terminal| [terminal]).collect();
            let paths = spanning_tree(network.node_count(), links, &sources);
            let steps = paths.iter().flat_map(|path| path.nodes.windows(2));
            let edges = spanning_edges.insert(
                steps
                    .map(|step| network.between(step[0], step[1]))
                    .collect::<Vec<_>>(),
            );
            network.pruned(edges.clone(), terminals)
        }
        _ if terminals.len() < 2 => Vec::new(),
        Steiner::Auto => refine_by_exact_windows(network, terminals, effort),
        Steiner::Grow => grow_and_refine(network, terminals),
        Steiner::Torricelli => torricelli(network, terminals),
        Steiner::Exact => {
            check_exact_size(terminals.len(), network.node_count())?;
            exact(network, terminals).edges
        }
    };
    Ok(TreeEdges {
        edges,
        spanning_edges,
    })
}
