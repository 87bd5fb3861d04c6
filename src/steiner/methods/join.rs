//! The methods by name, and the function that runs the chosen one.

use super::exact::{admit, exact};
use super::grow::grow_and_refine;
use super::spanning::spanning_tree;
use super::torricelli::torricelli;
use super::windows::{Effort, best_effort};
use crate::choice::{OptionsError, choice};
use crate::geometry::Point;
use crate::search::Node;
use crate::steiner::network::{EdgeId, Network};
use crate::steiner::tree::SteinerTree;

choice! {
    /// How many terminals are joined.
    Steiner {
        /// The best that netloom has.
        #[default]
        Auto,
        /// A minimum spanning tree: wires run from terminal to terminal.
        Mst,
        /// One tree grows to the nearest terminal. Then each branch is torn out and made again.
        Grow,
        /// Jan's heuristic: growth from the Torricelli point, refined in threes and fours.
        Torricelli,
        /// The shortest tree there is, for at most 12 terminals.
        Exact,
    }
}

pub(in crate::steiner) struct Joined {
    pub edges: Vec<EdgeId>,
    /// For a spanning tree, the edges of each of its paths, which may share some.
    pub spanning_edges: Option<Vec<EdgeId>>,
}

impl Joined {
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
) -> Result<Joined, OptionsError> {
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
            let steps = paths.iter().flat_map(|path| path.1.windows(2));
            let edges = spanning_edges.insert(
                steps
                    .map(|step| network.between(step[0], step[1]))
                    .collect::<Vec<_>>(),
            );
            network.tidied(edges.clone(), terminals)
        }
        _ if terminals.len() < 2 => Vec::new(),
        Steiner::Auto => best_effort(network, terminals, effort),
        Steiner::Grow => grow_and_refine(network, terminals),
        Steiner::Torricelli => torricelli(network, terminals),
        Steiner::Exact => {
            admit(terminals.len(), network.node_count())?;
            exact(network, terminals).0
        }
    };
    Ok(Joined {
        edges,
        spanning_edges,
    })
}
