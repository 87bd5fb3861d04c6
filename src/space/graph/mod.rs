//! The connection graph G_C of Zheng, Lim and Iyengar, *Finding obstacle-avoiding shortest paths
//! using implicit connection graphs* (1996).
//!
//! A *seed* is a corner of an obstacle or of the bounds, or a terminal. Through each free seed
//! run a horizontal and a vertical *line*, as far as they can. Nodes are where lines meet.

mod cover;
mod lines;
mod stops;
mod sweep;
mod update;
mod view;

use std::sync::OnceLock;

pub(crate) use cover::{cover, outwards};
pub(crate) use lines::Lines;
pub(crate) use update::Edit;
pub(crate) use view::{EdgeCosts, GraphView};

use crate::choice::OptionsError;
use crate::geometry::{Nm, Point, Rect, Segment, corners_of};
use crate::search::{Node, Query, Router, Start, Workspace, run};
use update::Index;

/// A sparse graph that holds a shortest rectilinear path between any two of its terminals.
///
/// Obstacles are open rectangles: they may overlap, and a path may run along their sides. The
/// graph's size follows the number of obstacles and not the size of the field.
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
    lines: Slab<Line>,
    nodes: Slab<Crossing>,
    /// What the graph was built from. Only the index is kept up to date.
    built_from: (Vec<Rect>, Vec<Point>),
    /// Made on first use, since a graph that never changes needs none.
    index: OnceLock<Index>,
}

/// The index of the axis along which a line runs.
const HORIZONTAL: usize = 0;
const VERTICAL: usize = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    /// Across the line.
    at: Nm,
    from: Nm,
    to: Nm,
}

impl Span {
    fn segment(self, axis: usize) -> Segment {
        let [from, to] =
            [self.from, self.to].map(|along| upright(Point::new(along, self.at), axis));
        Segment::new(from, to)
    }
}

const NO_NODE: Node = Node::MAX;
/// Each try at a graph that fits has lines this many times shorter. A try costs a whole sweep.
const SHORTENING: Nm = 4;

#[derive(Clone, Copy)]
struct Crossing {
    /// The horizontal and the vertical one.
    lines: [u32; 2],
    /// The next node to the east, north, west and south: along each axis upwards, then downwards.
    links: [Node; 4],
}

impl Default for Crossing {
    fn default() -> Self {
        Self {
            lines: [0; 2],
            links: [NO_NODE; 4],
        }
    }
}

/// Makes two nodes neighbours along `axis`. Either may be none.
#[inline(always)]
fn link(nodes: &mut [Crossing], axis: usize, lower: Option<&Stop>, upper: Option<&Stop>) {
    let [lower, upper] = [lower, upper].map(|stop| stop.map_or(NO_NODE, |stop| stop.node));
    for (node, way, next) in [(lower, axis, upper), (upper, axis + 2, lower)] {
        if let Some(node) = nodes.get_mut(node as usize) {
            node.links[way] = next;
        }
    }
}

#[derive(Default)]
struct Line {
    axis: usize,
    span: Span,
    /// Its nodes and how far along they are, in order. None if the line has been removed.
    stops: Vec<Stop>,
}

/// Packed, since the stops are most of a large graph's memory.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Stop {
    along: Nm,
    node: Node,
}

impl Line {
    fn stop_at(&self, along: Nm) -> Result<usize, usize> {
        self.stops.binary_search_by_key(&along, |stop| stop.along)
    }
}

/// `point` with x along `axis` and y across it. Its own inverse.
fn upright(point: Point, axis: usize) -> Point {
    if axis == HORIZONTAL {
        point
    } else {
        point.transposed()
    }
}

/// The lines of the graph of `obstacles`, without the nodes, which may be far more.
pub(crate) fn free_lines(bounds: Rect, obstacles: &[Rect]) -> impl Iterator<Item = Segment> {
    let seeds: Vec<Point> = obstacles
        .iter()
        .chain([&bounds])
        .flat_map(|rect| rect.corners())
        .collect();
    [HORIZONTAL, VERTICAL].into_iter().flat_map(move |axis| {
        let spans = sweep::spans(bounds, obstacles, &seeds, axis, Nm::MAX)
            .into_iter()
            .filter(|span| span.from < span.to);
        spans.map(move |span| span.segment(axis))
    })
}

/// A list whose places are used again.
#[derive(Default)]
struct Slab<T> {
    items: Vec<T>,
    vacant: Vec<u32>,
}

impl<T: Default> Slab<T> {
    fn insert(&mut self, item: T) -> u32 {
        if let Some(place) = self.vacant.pop() {
            self.items[place as usize] = item;
            return place;
        }
        self.items.push(item);
        self.items.len() as u32 - 1
    }

    fn remove(&mut self, place: u32) -> T {
        self.vacant.push(place);
        std::mem::take(&mut self.items[place as usize])
    }
}

impl ConnectionGraph {
    /// Builds the graph by plane sweep, in O(n log n + e) for n obstacles and terminals and e edges.
    pub fn new(bounds: Rect, obstacles: &[Rect], terminals: &[Point]) -> Self {
        Self::clipped(bounds, obstacles, terminals, (Nm::MAX, usize::MAX))
            .expect("there is no limit")
    }

    /// Like [`new`](Self::new), with lines that are cut as short as it takes to stay within `nodes`.
    pub(crate) fn at_most(
        bounds: Rect,
        obstacles: &[Rect],
        terminals: &[Point],
        nodes: usize,
    ) -> Self {
        let side = bounds.width().max(bounds.height());
        let reaches = std::iter::successors(Some(side), |reach| Some(reach / SHORTENING))
            .skip(1)
            .take_while(|&reach| reach > 0);
        let mut limits = [Nm::MAX]
            .into_iter()
            .chain(reaches)
            .map(|reach| (reach, nodes))
            .chain([(1, usize::MAX)]);
        limits
            .find_map(|limits| Self::clipped(bounds, obstacles, terminals, limits))
            .expect("the last has no limit")
    }

    /// What is built on a file's say-so has no more nodes, at 48 bytes each.
    pub(crate) const MAX_NODES: usize = 1 << 24;

    pub(crate) fn too_large() -> OptionsError {
        OptionsError(format!(
            "the connection graph would have more than {} nodes, which is over the limit",
            Self::MAX_NODES
        ))
    }

    /// With lines that run at most `reach` from their seeds, unless they cross too often. Changes
    /// to the graph draw whole lines.
    pub(crate) fn clipped(
        bounds: Rect,
        obstacles: &[Rect],
        terminals: &[Point],
        (reach, most_nodes): (Nm, usize),
    ) -> Option<Self> {
        let corners = obstacles
            .iter()
            .chain([&bounds])
            .flat_map(|rect| rect.corners());
        let seeds: Vec<Point> = corners.chain(terminals.iter().copied()).collect();
        let spans =
            [HORIZONTAL, VERTICAL].map(|axis| sweep::spans(bounds, obstacles, &seeds, axis, reach));
        let (lines, nodes) = sweep::cross(spans, most_nodes)?;
        Some(Self {
            bounds,
            lines: Slab {
                items: lines,
                vacant: Vec::new(),
            },
            nodes: Slab {
                items: nodes,
                vacant: Vec::new(),
            },
            built_from: (obstacles.to_vec(), seeds),
            index: OnceLock::new(),
        })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.items.len() - self.nodes.vacant.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        let lines = self.lines.items.iter();
        lines.map(|line| line.stops.len().saturating_sub(1)).sum()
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
    /// Any two points will do; they are terminals for the time of the search.
    pub fn shortest_path(&mut self, from: Point, to: Point) -> Option<Vec<Point>> {
        self.with_terminals([from, to], |graph, [start, goal]| {
            let (starts, goals) = ([Start::at(start)], [goal]);
            let (lines, query) = (
                Lines::<u64>::new(graph, to, 1),
                Query::between(&starts, &goals),
            );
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

    /// Shows the graph with nodes at two more points, unless one of them is not free.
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

    fn line(&self, line: u32) -> &Line {
        &self.lines.items[line as usize]
    }

    #[inline(always)]
    pub(crate) fn point(&self, node: Node) -> Point {
        let [y, x] = self.nodes.items[node as usize]
            .lines
            .map(|line| self.line(line).span.at);
        Point::new(x, y)
    }

    pub(crate) fn node_at(&self, point: Point) -> Option<Node> {
        let line = self.line(self.line_through(point, HORIZONTAL)?);
        Some(line.stops[line.stop_at(point.x).ok()?].node)
    }

    /// The next node by one of a crossing's links.
    fn next(&self, node: Node, way: usize) -> Option<Node> {
        Some(self.nodes.items[node as usize].links[way]).filter(|&next| next != NO_NODE)
    }
}
