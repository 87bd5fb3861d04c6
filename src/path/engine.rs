//! Which view of a map, or which index of it, each search runs on.

use std::cell::RefCell;

use super::options::Plan;
use super::result::Explored;
use crate::choice::OptionsError;
use crate::geometry::Point;
use crate::search::{
    Cell, Cost, JumpPoints, Jumped, Maze, NO_MOVE, Node, Query, Router, Space, Start, UiRoute,
    Workspace, run,
};
use crate::space::map::{Cells, Exits, Octile, Sparse, Terrain};
use crate::space::{ConnectionGraph, Geometry, Map, ensure_memory};

pub(super) struct Engine {
    ground: Ground,
    narrow: Workspace<Cost>,
    wide: Workspace<u64>,
}

/// A sparse grid or a graph is `None` from a change until the next query.
enum Ground {
    Cells(Exits),
    Octile(Exits),
    Terrain(Terrain),
    Sparse(Option<Sparse>),
    Graph(Option<Box<ConnectionGraph>>),
    UiRoute(Box<UiRoute>),
    JumpPoints(Box<JumpPoints>),
}

#[derive(Default)]
pub(super) struct Walk {
    /// Empty if there is none.
    pub path: Vec<Point>,
    pub expansions: u64,
    pub explored: Vec<Explored>,
}

/// Korn's estimate is a fraction of a length, so on G_C he counts in these.
const FINE_UNIT: u64 = 1 << 16;

fn sparse_of(map: &Map) -> Sparse {
    Sparse::new(map.bits(), &Sparse::corners(map.bits()))
}

/// Its obstacles are open, so a block grown by one cell bars exactly the block's own.
fn graph_of(map: &Map, most_nodes: usize) -> Option<Box<ConnectionGraph>> {
    let obstacles: Vec<_> = map
        .blocks()
        .into_iter()
        .map(|block| block.grown(1))
        .collect();
    ConnectionGraph::clipped(map.bounds(), &obstacles, &[], (i64::MAX, most_nodes)).map(Box::new)
}

impl Engine {
    pub fn new(map: &Map, plan: &Plan) -> Result<Self, OptionsError> {
        use Geometry::{Octilinear, Rectilinear};
        let geometry = map.weights().is_none().then_some(plan.geometry);
        let ground = match (plan.router, geometry) {
            _ if plan.space == Space::Graph => Ground::Graph(None),
            _ if plan.space == Space::Sparse => Ground::Sparse(Some(sparse_of(map))),
            (Router::Auto | Router::UiRoute, Some(Rectilinear)) => {
                Ground::UiRoute(Box::new(UiRoute::new(map.bits().clone())))
            }
            (Router::Auto, Some(Octilinear)) => {
                Ground::JumpPoints(Box::new(JumpPoints::new(map.bits().clone())))
            }
            (Router::Jan, Some(Octilinear)) => Ground::Octile(Exits::new(map.bits())),
            (router, Some(Rectilinear)) if router != Router::Korn => {
                Ground::Cells(Exits::new(map.bits()))
            }
            (router, _) => {
                // Jan's wave keeps a time for each cell, and the others a cost and a word of flags.
                let words = if router == Router::Jan { 1 } else { 2 }
                    + usize::from(map.weights().is_some());
                let bytes = (words * size_of::<u64>() + 1) * map.width() * map.height();
                ensure_memory(bytes, "this search on this map").map_err(OptionsError)?;
                Ground::Terrain(Terrain::new(map, plan.geometry))
            }
        };
        let mut engine = Self {
            ground,
            narrow: Workspace::default(),
            wide: Workspace::default(),
        };
        engine.draw_graph(map)?;
        Ok(engine)
    }

    /// Draws G_C if it is in use and out of date. Unlike a search, this keeps to the limit on its size.
    pub fn draw_graph(&mut self, map: &Map) -> Result<(), OptionsError> {
        if let Ground::Graph(graph @ None) = &mut self.ground {
            let drawn = graph_of(map, ConnectionGraph::MAX_NODES);
            *graph = Some(drawn.ok_or_else(ConnectionGraph::too_large)?);
        }
        Ok(())
    }

    /// Follows a change to one cell of `map`.
    pub fn update(&mut self, map: &Map, cell: Cell) {
        let is_free = map.bits().get(cell[0], cell[1]);
        match &mut self.ground {
            Ground::Cells(exits)
            | Ground::Octile(exits)
            | Ground::Terrain(Terrain { exits, .. }) => exits.update(map.bits(), cell),
            Ground::Sparse(sparse) => *sparse = None,
            Ground::Graph(graph) => *graph = None,
            Ground::UiRoute(index) => index.set(cell, is_free),
            Ground::JumpPoints(index) => index.set(cell, is_free),
        }
    }

    pub fn search(&mut self, map: &Map, plan: &Plan, ends: [Cell; 2], is_traced: bool) -> Walk {
        let [start, target] = ends;
        let asked = Asked { plan, is_traced };
        match &mut self.ground {
            Ground::Cells(exits) => asked.on_grid(
                &Cells { exits, target },
                (exits, 1.0),
                ends,
                &mut self.narrow,
            ),
            Ground::Octile(exits) => asked.on_grid(
                &Octile(exits),
                (exits, Octile::UNIT as f64),
                ends,
                &mut self.wide,
            ),
            Ground::Terrain(terrain) => {
                terrain.target = target;
                asked.on_grid(
                    terrain,
                    (&terrain.exits, terrain.unit),
                    ends,
                    &mut self.wide,
                )
            }
            Ground::Sparse(sparse) => {
                let sparse = sparse.get_or_insert_with(|| sparse_of(map));
                sparse.set_terminals(&ends);
                let exits = &sparse.lines;
                asked.on_grid(
                    &Cells { exits, target },
                    (exits, 1.0),
                    ends,
                    &mut self.narrow,
                )
            }
            Ground::Graph(graph) => {
                let graph = graph
                    .get_or_insert_with(|| graph_of(map, usize::MAX).expect("there is no limit"));
                let ends = ends.map(Map::point);
                let walk = graph.with_terminals(ends, |graph, nodes| {
                    let point = |node| graph.point(node);
                    match plan.router {
                        Router::Korn => asked.on(
                            &graph.as_maze(ends[1], FINE_UNIT),
                            (point, FINE_UNIT as f64),
                            nodes,
                            &mut self.wide,
                        ),
                        _ => asked.on(
                            &graph.as_maze(ends[1], 1),
                            (point, 1.0),
                            nodes,
                            &mut self.narrow,
                        ),
                    }
                });
                walk.unwrap_or_default()
            }
            Ground::UiRoute(index) => {
                let distance =
                    |[x, y]: Cell| (x.abs_diff(target[0]) + y.abs_diff(target[1])) as Cost;
                asked.of_jumps(index.find(&[start], &[target], &distance), index.explored())
            }
            Ground::JumpPoints(index) => {
                asked.of_jumps(index.find(start, target), index.explored())
            }
        }
    }
}

struct Asked<'a> {
    plan: &'a Plan,
    is_traced: bool,
}

impl Asked<'_> {
    fn on_grid<S: Maze>(
        &self,
        space: &S,
        (exits, unit): (&Exits, f64),
        ends: [Cell; 2],
        work: &mut Workspace<S::Cost>,
    ) -> Walk {
        let point = |node| Map::point(exits.cell(node));
        self.on(space, (point, unit), ends.map(|end| exits.node(end)), work)
    }

    /// `point` says where a node is, and `unit` what one unit of length costs.
    fn on<S: Maze>(
        &self,
        space: &S,
        (point, unit): (impl Fn(Node) -> Point, f64),
        [start, goal]: [Node; 2],
        work: &mut Workspace<S::Cost>,
    ) -> Walk {
        let (trace, starts, goals) = (RefCell::default(), [Start::at(start)], [goal]);
        let query = Query {
            trace: self.is_traced.then_some(&trace),
            ..Query::between(&starts, &goals)
        };
        let found = run((self.plan.router, self.plan.overpull), space, &query, work);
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
        Walk {
            explored: explored.collect(),
            path: found.path.into_iter().flatten().map(&point).collect(),
            expansions: found.expansions,
        }
    }

    fn of_jumps(&self, found: Jumped, legs: impl Iterator<Item = ([Cell; 3], f64)>) -> Walk {
        let legs = legs.take_while(|_| self.is_traced);
        Walk {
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
