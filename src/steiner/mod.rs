//! Trees that join many terminals: among obstacles in the plane, or on a map. Knows no boards.
//!
//! Each space becomes a [`Network`], and each method picks edges of it.

mod methods;
mod network;
mod plane;
mod tree;
mod wave;

pub(crate) use methods::MAX_EXACT_TERMINALS;
pub(crate) use plane::forks;
pub use plane::{SteinerInstance, steiner_tree};
pub use tree::SteinerTree;

use crate::choice::{OptionsError, choice};
use crate::geometry::Point;
use crate::search::Node;
use crate::space::map::Terrain;
use crate::space::{Geometry, Map};
use network::Network;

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

/// The cells of a map times its directions. Each is a link of the network, at 24 bytes.
const MAX_LINKS_OF_A_MAP: usize = 1 << 25;

/// Joins cells of a map, in any geometry and on weighted terrain.
///
/// ```
/// use netloom::{Geometry, Map, Point, Steiner, steiner_tree_on_map};
///
/// let terminals = [Point::new(0, 0), Point::new(4, 0), Point::new(2, 3)];
/// let tree = steiner_tree_on_map(&Map::new(5, 4)?, &terminals, Steiner::Torricelli, Geometry::Rectilinear)?;
/// assert_eq!(tree.length, 7.0);
/// # Ok::<(), netloom::OptionsError>(())
/// ```
pub fn steiner_tree_on_map(
    map: &Map,
    terminals: &[Point],
    method: Steiner,
    geometry: Geometry,
) -> Result<SteinerTree, OptionsError> {
    let most_cells = MAX_LINKS_OF_A_MAP / geometry.directions();
    if map.width() * map.height() > most_cells {
        return Err(OptionsError(format!(
            "a tree in geometry {geometry} takes a map of at most {most_cells} cells"
        )));
    }
    let terminals = distinct(terminals);
    let terrain = Terrain::new(map, geometry);
    let node = |&at: &Point| {
        let cell = map.cell(at).filter(|_| map.is_free(at));
        cell.map(|cell| terrain.exits.node(cell)).ok_or_else(|| {
            OptionsError(format!(
                "terminal {},{} is blocked or outside the map",
                at.x, at.y
            ))
        })
    };
    let nodes: Vec<Node> = terminals.iter().map(node).collect::<Result<_, _>>()?;
    let network = Network::of(&terrain);
    if let Some(stray) = network.stray(&nodes) {
        return Err(walled_off(terminals[0], terminals[stray]));
    }
    let joined = methods::join(&network, &nodes, method, methods::Effort::Full)?;
    let ends = |edge| {
        network
            .edge(edge)
            .ends
            .map(|end| Map::point(terrain.exits.cell(end)))
    };
    Ok(joined.tree(ends, |segment| map.length_of(segment)))
}

fn distinct(points: &[Point]) -> Vec<Point> {
    let mut seen = rustc_hash::FxHashSet::default();
    points
        .iter()
        .copied()
        .filter(|&point| seen.insert(point))
        .collect()
}

fn walled_off(a: Point, b: Point) -> OptionsError {
    OptionsError(format!(
        "obstacles wall {},{} off from {},{}, so there is no tree",
        b.x, b.y, a.x, a.y
    ))
}
