//! Chooses the view or index of a map that a search runs on, and runs the search on it.

use std::cell::RefCell;

use super::options::ResolvedOptions;
use super::result::Explored;
use crate::choice::OptionsError;
use crate::geometry::Point;
use crate::search::{
    Cell, Cost, JumpPoints, JumpResult, Maze, NO_MOVE, Node, Query, Router, Space, Start, UiRoute,
    Workspace, run,
};
use crate::space::graph::Limits;
use crate::space::map::{Exits, OctileMaze, RectilinearMaze, Sparse, Terrain};
use crate::space::{ConnectionGraph, Geometry, Map, ensure_memory};

pub(super) struct Engine {
    space: SearchSpace,
    /// The memory for searches with 32-bit costs.
    workspace_32: Workspace<Cost>,
    /// The memory for searches with 64-bit costs.
    workspace_64: Workspace<u64>,
}

/// The structure that the search runs on. A change to the map sets a sparse grid or a graph to
/// `None`, and the next query rebuilds it.
enum SearchSpace {
    Rectilinear(Exits),
    Octile(Exits),
    Terrain(Terrain),
    Sparse(Option<Sparse>),
    Graph(Option<Box<ConnectionGraph>>),
    UiRoute(Box<UiRoute>),
    JumpPoints(Box<JumpPoints>),
}

/// The result of a search, before its path is reduced to corners.
#[derive(Default)]
pub(super) struct RawSearch {
    /// Empty if there is no path.
    pub path: Vec<Point>,
    pub expansions: u64,
    pub explored: Vec<Explored>,
}

/// The cost of one unit of length for Korn's search on the connection graph, whose estimates have
/// fractions.
const FINE_UNIT: u64 = 1 << 16;

fn sparse_of(map: &Map) -> Sparse {
    Sparse::new(map.bits(), &Sparse::corners(map.bits()))
}

/// Builds the connection graph for `map`. The graph's obstacles are open rectangles, so a block
/// grown by one cell excludes exactly the block's own cells.
fn graph_of(map: &Map, max_nodes: usize) -> Option<Box<ConnectionGraph>> {
    let obstacles: Vec<_> = map
        .blocks()
        .into_iter()
        .map(|block| block.grown(1))
        .collect();
    let limits = Limits {
        max_nodes,
        ..Limits::NONE
    };
    ConnectionGraph::clipped(map.bounds(), &obstacles, &[], limits).map(Box::new)
}

impl Engine {
    pub fn new(map: &Map, options: &ResolvedOptions) -> Result<Self, OptionsError> {
        use Geometry::{Octilinear, Rectilinear};
        let geometry = map.weights().is_none().then_some(options.geometry);
        let space = match (options.router, geometry) {
            _ if options.space == Space::Graph => SearchSpace::Graph(None),
            _ if options.space == Space::Sparse => SearchSpace::Sparse(Some(sparse_of(map))),
            (Router::Auto | Router::UiRoute, Some(Rectilinear)) => {
                SearchSpace::UiRoute(Box::new(UiRoute::new(map.bits().clone())))
            }
            (Router::Auto, Some(Octilinear)) => {
                SearchSpace::JumpPoints(Box::new(JumpPoints::new(map.bits().clone())))
            }
            (Router::Jan, Some(Octilinear)) => SearchSpace::Octile(Exits::new(map.bits())),
            (router, Some(Rectilinear)) if router != Router::Korn => {
                SearchSpace::Rectilinear(Exits::new(map.bits()))
            }
            (router, _) => {
                // Jan's wave stores a time for each cell. The other searches store a cost and a
                // word of flags.
                let words = if router == Router::Jan { 1 } else { 2 }
                    + usize::from(map.weights().is_some());
                let bytes = (words * size_of::<u64>() + 1) * map.width() * map.height();
                ensure_memory(bytes, "this search on this map").map_err(OptionsError)?;
                SearchSpace::Terrain(Terrain::new(map, options.geometry))
            }
        };
        let mut engine = Self {
            space,
            workspace_32: Workspace::default(),
            workspace_64: Workspace::default(),
        };
        engine.refresh_graph(map)?;
        Ok(engine)
    }

    /// Builds the connection graph if it is in use and out of date. Unlike `search`, this enforces
    /// the node limit.
    pub fn refresh_graph(&mut self, map: &Map) -> Result<(), OptionsError> {
        if let SearchSpace::Graph(graph @ None) = &mut self.space {
            let built = graph_of(map, ConnectionGraph::MAX_NODES);
            *graph = Some(built.ok_or_else(ConnectionGraph::too_large)?);
        }
        Ok(())
    }

    /// Updates the search space after one cell of `map` has changed.
    pub fn update(&mut self, map: &Map, cell: Cell) {
        let is_free = map.bits().get(cell[0], cell[1]);
        match &mut self.space {
            SearchSpace::Rectilinear(exits)
            | SearchSpace::Octile(exits)
            | SearchSpace::Terrain(Terrain { exits, .. }) => exits.update(map.bits(), cell),
            SearchSpace::Sparse(sparse) => *sparse = None,
            SearchSpace::Graph(graph) => *graph = None,
            SearchSpace::UiRoute(index) => index.set(cell, is_free),
            SearchSpace::JumpPoints(index) => index.set(cell, is_free),
        }
    }

    pub fn search(
        &mut self,
        map: &Map,
        options: &ResolvedOptions,
        ends: [Cell; 2],
        is_traced: bool,
    ) -> RawSearch {
        let [start, target] = ends;
        let runner = Runner { options, is_traced };
        match &mut self.space {
            SearchSpace::Rectilinear(exits) => runner.run_on_grid(
                &RectilinearMaze { exits, target },
                exits,
                1.0,
                ends,
                &mut self.workspace_32,
            ),
            SearchSpace::Octile(exits) => runner.run_on_grid(
                &OctileMaze(exits),
                exits,
                OctileMaze::UNIT as f64,
                ends,
                &mut self.workspace_64,
            ),
            SearchSpace::Terrain(terrain) => {
                terrain.target = target;
                runner.run_on_grid(
                    terrain,
                    &terrain.exits,
                    terrain.unit,
                    ends,
                    &mut self.workspace_64,
                )
            }
            SearchSpace::Sparse(sparse) => {
                let sparse = sparse.get_or_insert_with(|| sparse_of(map));
                sparse.set_terminals(&ends);
                let exits = &sparse.lines;
                runner.run_on_grid(
                    &RectilinearMaze { exits, target },
                    exits,
                    1.0,
                    ends,
                    &mut self.workspace_32,
                )
            }
            SearchSpace::Graph(graph) => {
                let graph = graph
                    .get_or_insert_with(|| graph_of(map, usize::MAX).expect("there is no limit"));
                let ends = ends.map(Map::point);
                let search = graph.with_terminals(ends, |graph, nodes| {
                    let point = |node| graph.point(node);
                    match options.router {
                        Router::Korn => runner.run_on(
                            &graph.as_maze(ends[1], FINE_UNIT),
                            point,
                            FINE_UNIT as f64,
                            nodes,
                            &mut self.workspace_64,
                        ),
                        _ => runner.run_on(
                            &graph.as_maze(ends[1], 1),
                            point,
                            1.0,
                            nodes,
                            &mut self.workspace_32,
                        ),
                    }
                });
                search.unwrap_or_default()
            }
            SearchSpace::UiRoute(index) => {
                let distance =
                    |[x, y]: Cell| (x.abs_diff(target[0]) + y.abs_diff(target[1])) as Cost;
                runner.collect_jumps(index.find(&[start], &[target], &distance), index.explored())
            }
            SearchSpace::JumpPoints(index) => {
                runner.collect_jumps(index.find(start, target), index.explored())
            }
        }
    }
}

/// Runs one query on any maze, and converts the result to map coordinates.
struct Runner<'a> {
    options: &'a ResolvedOptions,
    is_traced: bool,
}

impl Runner<'_> {
    fn run_on_grid<S: Maze>(
        &self,
        space: &S,
        exits: &Exits,
        unit: f64,
        ends: [Cell; 2],
        work: &mut Workspace<S::Cost>,
    ) -> RawSearch {
        let point = |node| Map::point(exits.cell(node));
        self.run_on(space, point, unit, ends.map(|end| exits.node(end)), work)
    }

    /// `point` gives the position of a node, and `unit` is the cost of one unit of length.
    fn run_on<S: Maze>(
        &self,
        space: &S,
        point: impl Fn(Node) -> Point,
        unit: f64,
        [start, goal]: [Node; 2],
        work: &mut Workspace<S::Cost>,
    ) -> RawSearch {
        let (trace, starts, goals) = (RefCell::default(), [Start::at(start)], [goal]);
        let query = Query {
            trace: self.is_traced.then_some(&trace),
            ..Query::between(&starts, &goals)
        };
        let found = run(
            (self.options.router, self.options.overpull),
            space,
            &query,
            work,
        );
        let explored = trace.take().into_iter().map(|step| {
            let from = if step.arrival == NO_MOVE {
                step.node
            } else {
                space.back(step.node, step.arrival)
            };
            Explored {
                leg: [from, from, step.node].map(&point),
                label: step.label as f64 / unit,
            }
        });
        RawSearch {
            explored: explored.collect(),
            path: found.path.into_iter().flatten().map(&point).collect(),
            expansions: found.expansions,
        }
    }

    fn collect_jumps(
        &self,
        found: JumpResult,
        legs: impl Iterator<Item = ([Cell; 3], f64)>,
    ) -> RawSearch {
        let legs = legs.take_while(|_| self.is_traced);
        RawSearch {
            path: found.path.into_iter().flatten().map(Map::point).collect(),
            expansions: found.expansions,
            explored: legs
                .map(|(leg, label)| Explored {
                    leg: leg.map(Map::point),
                    label,
                })
                .collect(),
        }
    }
}
