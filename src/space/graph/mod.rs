//! The connection graph G_C of Zheng, Lim and Iyengar, *Finding obstacle-avoiding shortest paths
//! using implicit connection graphs* (1996).
//!
//! A *seed* is a corner of an obstacle or of the bounds, or a terminal. Through each free seed
//! run a horizontal and a vertical *line*, as far as they can. Nodes are where lines meet.

mod sweep;
mod update;
mod view;

use std::sync::OnceLock;

pub(crate) use update::Edit;
pub(crate) use view::{GraphView, Tariff};

use crate::design::{LayerId, LayerSet};
use crate::geometry::{Nm, Point, Rect, Segment};
use crate::search::{Cost, Heap, Labels, NO_MOVE, Node, Query, Start, best_first};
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
    /// The horizontal and the vertical line of each node.
    nodes: Slab<[u32; 2]>,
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
        let corners = obstacles
            .iter()
            .chain([&bounds])
            .flat_map(|rect| rect.corners());
        let seeds: Vec<Point> = corners.chain(terminals.iter().copied()).collect();
        let spans =
            [HORIZONTAL, VERTICAL].map(|axis| sweep::spans(bounds, obstacles, &seeds, axis));
        let (lines, nodes) = sweep::cross(spans);
        Self {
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
        }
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
    /// Any two points will do; they are terminals for the time of the search. In a field whose
    /// width and height add up to more than 2²⁶, lengths are compared in steps of 2⁻²⁶ of that sum.
    pub fn shortest_path(&mut self, from: Point, to: Point) -> Option<Vec<Point>> {
        let terminals = Edit {
            obstacles: Vec::new(),
            seeds: vec![from, to],
        };
        self.apply(&terminals, &Edit::default());
        let path = self.search(from, to);
        self.apply(&Edit::default(), &terminals);
        path
    }

    fn search(&self, from: Point, to: Point) -> Option<Vec<Point>> {
        struct ByLength(Nm);
        impl Tariff for ByLength {
            fn edge(&self, _: LayerId, Segment { a, b }: Segment, _: bool) -> Option<Cost> {
                let steps = |a: Nm, b: Nm| a.div_euclid(self.0).abs_diff(b.div_euclid(self.0));
                Some((steps(a.x, b.x) + steps(a.y, b.y)) as Cost)
            }
            fn via(&self, _: Point, _: LayerId) -> Option<(Cost, LayerSet)> {
                None
            }
            fn estimate(&self, _: Point, _: LayerId) -> Cost {
                0
            }
        }
        let view = GraphView {
            layers: std::slice::from_ref(self),
            tariff: ByLength(1 + ((self.bounds.width() + self.bounds.height()) >> 26)),
        };
        let query = Query {
            starts: &[Start {
                node: self.node_at(from)?,
                cost: 0,
                heading: NO_MOVE,
            }],
            goals: &[self.node_at(to)?],
            finish: &|_, _| Some(0),
            limit: Cost::MAX,
            should_stop: &|| false,
        };
        let found = best_first(&view, &query, &mut Labels::default(), &mut Heap::new());
        let points = found.path?.into_iter().map(|node| self.point(node));
        Some(crate::geometry::corners_of(points))
    }

    fn line(&self, line: u32) -> &Line {
        &self.lines.items[line as usize]
    }

    fn point(&self, node: Node) -> Point {
        let [y, x] = self.nodes.items[node as usize].map(|line| self.line(line).span.at);
        Point::new(x, y)
    }

    fn node_at(&self, point: Point) -> Option<Node> {
        let line = self.line(self.line_through(point, HORIZONTAL)?);
        Some(line.stops[line.stop_at(point.x).ok()?].node)
    }

    /// The next node along `axis`, upwards or downwards.
    fn next(&self, node: Node, axis: usize, is_upwards: bool) -> Option<Node> {
        let lines = self.nodes.items[node as usize];
        let line = self.line(lines[axis]);
        let here = line.stop_at(self.line(lines[1 - axis]).span.at).ok()?;
        let there = here.checked_add_signed(if is_upwards { 1 } else { -1 })?;
        Some(line.stops.get(there)?.node)
    }
}
