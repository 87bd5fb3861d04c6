//! [`ConnectionGraph`]: how the graph is built, changed and queried.

use std::sync::OnceLock;

use super::index::{Index, within};
use super::line::{HORIZONTAL, VERTICAL};
use super::maze::GraphMaze;
use super::sweep::{cross, spans};
use super::topology::Topology;
use super::update::{Edit, Updater};
use crate::choice::OptionsError;
use crate::geometry::{Nm, Point, Rect, corners_of};
use crate::search::{CostType, Node, Query, Router, Start, Workspace, run};

/// If a graph has too many nodes, the next attempt divides the reach of its lines by this. Each
/// attempt costs a full sweep.
const REACH_DIVISOR: Nm = 4;

/// Limits on the size of a graph.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// How far a line may run from its seed.
    pub reach: Nm,
    pub max_nodes: usize,
}

impl Limits {
    pub const NONE: Self = Self {
        reach: Nm::MAX,
        max_nodes: usize::MAX,
    };
}

/// A sparse graph that holds a shortest rectilinear path between any two of its terminals.
///
/// Obstacles are open rectangles: they may overlap, and a path may run along their sides. The
/// graph's size depends on the number of obstacles, not on the area of the bounds.
///
/// ```
/// use netloom::{ConnectionGraph, Point, Rect};
/// let field = Rect::new(Point::new(0, 0), Point::new(10, 10));
/// let wall = Rect::new(Point::new(4, -1), Point::new(6, 8));
/// let mut graph = ConnectionGraph::new(field, &[wall], &[]);
/// let (a, b) = (Point::new(1, 1), Point::new(9, 1));
/// assert!(graph.shortest_path(a, b).unwrap().iter().any(|corner| corner.y == 8));
/// graph.unblock(wall);
/// assert_eq!(graph.shortest_path(a, b), Some(vec![a, b]));
/// ```
pub struct ConnectionGraph {
    bounds: Rect,
    pub(super) topology: Topology,
    /// The initial obstacles and seeds, from which the index is built. Later changes go only to the
    /// index.
    built_from: (Vec<Rect>, Vec<Point>),
    /// Built on first use, because a graph that is only counted or walked needs no index.
    index: OnceLock<Index>,
}

impl ConnectionGraph {
    /// Builds the graph by plane sweep, in O(n log n + e) for n obstacles and terminals and e
    /// edges.
    pub fn new(bounds: Rect, obstacles: &[Rect], terminals: &[Point]) -> Self {
        Self::clipped(bounds, obstacles, terminals, Limits::NONE).expect("there is no limit")
    }

    /// Like [`new`](Self::new), but shortens the lines until the graph has at most `max_nodes`, or
    /// until they are as short as they can be.
    pub(crate) fn at_most(
        bounds: Rect,
        obstacles: &[Rect],
        terminals: &[Point],
        max_nodes: usize,
    ) -> Self {
        let side = bounds.long_side();
        let reaches = std::iter::successors(Some(side), |reach| Some(reach / REACH_DIVISOR))
            .skip(1)
            .take_while(|&reach| reach > 0);
        let mut limits = [Nm::MAX]
            .into_iter()
            .chain(reaches)
            .map(|reach| Limits { reach, max_nodes })
            .chain([Limits {
                reach: 1,
                ..Limits::NONE
            }]);
        limits
            .find_map(|limits| Self::clipped(bounds, obstacles, terminals, limits))
            .expect("the last has no limit")
    }

    /// The maximum size of a graph whose obstacles come from a file. A node takes 48 bytes.
    pub(crate) const MAX_NODES: usize = 1 << 24;

    /// The error for a graph that would exceed [`MAX_NODES`](Self::MAX_NODES).
    pub(crate) fn too_large() -> OptionsError {
        OptionsError(format!(
            "the connection graph would have more than {} nodes, which is over the limit",
            Self::MAX_NODES
        ))
    }

    /// Builds the graph with lines that run at most `reach` from their seeds. Returns `None` if it
    /// would have more than `max_nodes`. Later updates draw lines at full length.
    pub(crate) fn clipped(
        bounds: Rect,
        obstacles: &[Rect],
        terminals: &[Point],
        Limits { reach, max_nodes }: Limits,
    ) -> Option<Self> {
        let corners = obstacles
            .iter()
            .chain([&bounds])
            .flat_map(|rect| rect.corners());
        let seeds: Vec<Point> = corners.chain(terminals.iter().copied()).collect();
        let spans =
            [HORIZONTAL, VERTICAL].map(|axis| spans(bounds, obstacles, &seeds, axis, reach));
        let (lines, nodes) = cross(spans, max_nodes)?;
        Some(Self {
            bounds,
            topology: Topology::new(lines, nodes),
            built_from: (obstacles.to_vec(), seeds),
            index: OnceLock::new(),
        })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.topology.node_count()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        let lines = self.topology.lines.iter();
        lines
            .map(|(_, line)| line.stops.len().saturating_sub(1))
            .sum()
    }

    /// Adds an obstacle. Only the lines that touch it are drawn again.
    pub fn block(&mut self, obstacle: Rect) {
        self.apply(
            &Edit {
                obstacles: vec![obstacle],
                seeds: Vec::new(),
            },
            &Edit::default(),
        );
    }

    /// Removes an obstacle, if the graph has exactly that one.
    pub fn unblock(&mut self, obstacle: Rect) {
        self.apply(
            &Edit::default(),
            &Edit {
                obstacles: vec![obstacle],
                seeds: Vec::new(),
            },
        );
    }

    /// The ends and corners of a shortest path, by Dijkstra's search along the graph's lines.
    ///
    /// The two points need not be nodes: they are added as terminals during the search.
    pub fn shortest_path(&mut self, from: Point, to: Point) -> Option<Vec<Point>> {
        self.with_terminals([from, to], |graph, [start, goal]| {
            let (starts, goals) = ([Start::at(start)], [goal]);
            let (lines, query) = (graph.as_maze::<u64>(to, 1), Query::between(&starts, &goals));
            let found = run(
                (Router::Dijkstra, 0.0),
                &lines,
                &query,
                &mut Workspace::default(),
            );
            Some(corners_of(
                found.path?.into_iter().map(|node| graph.point(node)),
            ))
        })?
    }

    /// Adds `ends` as terminals, calls `read` with the graph and their nodes, and removes them
    /// again. Returns `None` if either point is not free.
    pub(crate) fn with_terminals<T>(
        &mut self,
        ends: [Point; 2],
        read: impl FnOnce(&Self, [Node; 2]) -> T,
    ) -> Option<T> {
        let terminals = Edit {
            obstacles: Vec::new(),
            seeds: ends.into(),
        };
        self.apply(&terminals, &Edit::default());
        let nodes = self.node_at(ends[0]).zip(self.node_at(ends[1]));
        let result = nodes.map(|nodes| read(self, nodes.into()));
        self.apply(&Edit::default(), &terminals);
        result
    }

    /// The graph as a maze whose distances lead to `target`. One unit of length costs `unit`.
    pub(crate) fn as_maze<C: CostType>(&self, target: Point, unit: u64) -> GraphMaze<'_, C> {
        GraphMaze::new(&self.topology, target, unit)
    }

    #[inline(always)]
    pub(crate) fn point(&self, node: Node) -> Point {
        self.topology.point(node)
    }

    pub(crate) fn node_at(&self, point: Point) -> Option<Node> {
        let line = self.topology.line(self.line_through(point, HORIZONTAL)?);
        Some(line.stops[line.stop_at(point.x).ok()?].node)
    }

    fn new_index(&self) -> Index {
        let (obstacles, seeds) = &self.built_from;
        Index::new(&self.topology, obstacles, seeds)
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| self.new_index())
    }

    pub(super) fn line_through(&self, point: Point, axis: usize) -> Option<u32> {
        self.index().line_through(point, axis, &self.topology)
    }

    /// Whether `point` is within the bounds and in no obstacle.
    pub(crate) fn is_free(&self, point: Point) -> bool {
        let mut near = within(&self.index().obstacles, Rect::at(point));
        self.bounds.contains(point) && !near.any(|rect| rect.surrounds(point))
    }

    /// Adds one edit and then removes another. The result equals the graph of a new sweep.
    pub(crate) fn apply(&mut self, added: &Edit, removed: &Edit) {
        let mut index = self.index.take().unwrap_or_else(|| self.new_index());
        let mut updater = Updater {
            bounds: self.bounds,
            topology: &mut self.topology,
            index: &mut index,
        };
        updater.apply(added, removed);
        self.index = index.into();
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::space::graph::line::{Crossing, NO_NODE, oriented};

    fn assert_links_follow_lines(graph: &ConnectionGraph) {
        for (index, line) in graph.topology.numbered_lines() {
            assert!(line.stops.is_sorted_by_key(|stop| stop.along));
            let nodes = line.stops.iter().map(|stop| stop.node);
            let chain = Vec::from_iter([NO_NODE].into_iter().chain(nodes).chain([NO_NODE]));
            for (stop, near) in line.stops.iter().zip(chain.windows(3)) {
                let Crossing { lines, links } = graph.topology.nodes[stop.node as usize];
                let position = oriented(Point::new(stop.along, line.span.at), line.axis);
                assert_eq!(
                    (lines[line.axis], graph.point(stop.node)),
                    (index, position)
                );
                assert_eq!([links[line.axis + 2], links[line.axis]], [near[0], near[2]]);
            }
        }
    }

    #[test]
    fn a_graph_with_clipped_lines_stays_consistent_through_changes() {
        const SIDE: Nm = 30;
        let bounds = Rect::new(Point::default(), Point::new(SIDE, SIDE));
        for seed in 0..100 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut point =
                |max| Point::new(random.random_range(1..max), random.random_range(1..max));
            let rects = [(); 30].map(|()| (point(SIDE), point(4)));
            let rects = rects.map(|(corner, size)| Rect::new(corner, corner + size));
            let (old, new) = rects.split_at(20);
            let limits = Limits {
                reach: 3,
                ..Limits::NONE
            };
            let mut graph = ConnectionGraph::clipped(bounds, old, &[], limits).unwrap();
            for (&added, &removed) in new.iter().zip(old) {
                graph.block(added);
                graph.unblock(removed);
                assert_links_follow_lines(&graph);
            }
        }
    }
}
