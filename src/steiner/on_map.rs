//! Steiner trees between the cells of a map.

use super::methods::{Effort, Steiner, join};
use super::network::Network;
use super::terminals::{distinct, unreachable_error};
use super::tree::SteinerTree;
use crate::choice::OptionsError;
use crate::geometry::Point;
use crate::search::Node;
use crate::space::map::Terrain;
use crate::space::{Geometry, Map};

/// The maximum of a map's cells times its directions. Each such pair is a link of the network, and
/// takes 24 bytes.
const MAX_LINKS: usize = 1 << 25;

/// Joins cells of a map, in any geometry and on weighted terrain.
///
/// ```
/// use netloom::{Geometry, Map, Point, Steiner, steiner_tree_on_map};
///
/// let terminals = [Point::new(0, 0), Point::new(4, 0), Point::new(2, 3)];
/// let map = Map::new(5, 4)?;
/// let tree = steiner_tree_on_map(&map, &terminals, Steiner::Torricelli, Geometry::Rectilinear)?;
/// assert_eq!(tree.length, 7.0);
/// # Ok::<(), netloom::OptionsError>(())
/// ```
pub fn steiner_tree_on_map(
    map: &Map,
    terminals: &[Point],
    method: Steiner,
    geometry: Geometry,
) -> Result<SteinerTree, OptionsError> {
    let max_cells = MAX_LINKS / geometry.directions();
    if map.width() * map.height() > max_cells {
        return Err(OptionsError(format!(
            "a tree in geometry {geometry} takes a map of at most {max_cells} cells"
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
    if let Some(index) = network.find_unreachable(&nodes) {
        return Err(unreachable_error(terminals[0], terminals[index]));
    }
    let joined = join(&network, &nodes, method, Effort::Full)?;
    let ends = |edge| {
        network
            .edge(edge)
            .ends
            .map(|end| Map::point(terrain.exits.cell(end)))
    };
    Ok(joined.tree(ends, |segment| map.length_of(segment)))
}
