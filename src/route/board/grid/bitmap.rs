//! Runs the searches that need their window as a bitmap of free cells.

use crate::design::LayerId;
use crate::search::{
    BitRows, Cell, Cost, Found, Maze, Node, Query, Router, UiRoute, Workspace, run,
};
use crate::space::Map;
use crate::space::STEP;
use crate::space::grid::{GridView, Passable};
use crate::space::map::{OnLines, Sparse, unit_steps};

/// The ends of a query that lie in the window, each with its layer.
fn ends(view: &GridView, query: &Query) -> [Vec<(LayerId, Cell)>; 2] {
    query.sides().map(|side| {
        side.into_iter()
            .filter_map(|(node, _)| view.in_window(node))
            .collect()
    })
}

/// Runs a maze search on only those cells that lie on the lines of a connection graph. All layers
/// share their seeds, so that a via from one layer's line lands on another's.
pub(super) fn on_sparse_grid(
    router: Router,
    view: &GridView,
    query: &Query,
    work: &mut Workspace<Cost>,
) -> Found {
    let bitmaps: Vec<BitRows> = (0..view.lattice.layers)
        .map(|layer| view.bitmap(LayerId::new(layer), Passable::ForAnyWire))
        .collect();
    let terminals = ends(view, query).into_iter().flatten().map(|end| end.1);
    let seeds: Vec<Cell> = bitmaps
        .iter()
        .flat_map(Sparse::corners)
        .chain(terminals)
        .collect();
    let layers: Vec<Sparse> = bitmaps
        .iter()
        .map(|bitmap| Sparse::new(bitmap, &seeds))
        .collect();
    let place = |node| {
        view.in_window(node)
            .map(|(layer, cell)| (&layers[layer.index()], cell))
    };
    run((router, 1.0), &OnLines { space: view, place }, query, work)
}

/// The shortest path that stays on one layer.
pub(super) fn ui_route(view: &GridView, query: &Query) -> Found {
    let (ends, mut paths, mut expansions) = (ends(view, query), Vec::new(), 0);
    for layer in (0..view.lattice.layers).map(LayerId::new) {
        if !ends
            .iter()
            .all(|side| side.iter().any(|end| end.0 == layer))
        {
            continue;
        }
        let bitmap = view.bitmap(layer, Passable::AtFullWidth);
        let [starts, goals] = ends.each_ref().map(|side| {
            let usable = side
                .iter()
                .filter(|&&(on, [x, y])| on == layer && bitmap.get(x, y));
            usable.map(|end| end.1).collect::<Vec<Cell>>()
        });
        let distance = |cell| view.distance(view.node_in_window(layer, cell)) / STEP;
        let found = UiRoute::new(bitmap).find(&starts, &goals, &distance);
        expansions += found.expansions;
        paths.extend(found.path.map(|corners| nodes_along(view, layer, &corners)));
    }
    Found {
        path: paths.into_iter().min_by_key(Vec::len),
        expansions,
    }
}

fn nodes_along(view: &GridView, layer: LayerId, corners: &[Cell]) -> Vec<Node> {
    let points: Vec<_> = corners.iter().copied().map(Map::point).collect();
    let points = unit_steps(&points)
        .map(|(from, _)| from)
        .chain(points.last().copied());
    points
        .map(|point| view.node_in_window(layer, [point.x as usize + 1, point.y as usize + 1]))
        .collect()
}
