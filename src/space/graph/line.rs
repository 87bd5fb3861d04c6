//! The parts of a connection graph: lines, and the nodes at which they cross.

use crate::geometry::{Nm, Point, Segment};
use crate::search::Node;

/// The axis along which a line runs, as an array index.
pub(super) const HORIZONTAL: usize = 0;
pub(super) const VERTICAL: usize = 1;

/// The extent of an axis-parallel line. `from` and `to` are coordinates along its axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    /// The constant coordinate: y for a horizontal line, x for a vertical one.
    pub at: Nm,
    pub from: Nm,
    pub to: Nm,
}

impl Span {
    pub fn segment(self, axis: usize) -> Segment {
        let [from, to] =
            [self.from, self.to].map(|along| oriented(Point::new(along, self.at), axis));
        Segment::new(from, to)
    }
}

pub(super) const NO_NODE: Node = Node::MAX;
/// A node of the graph.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// The indices of the horizontal and the vertical line that cross here.
    pub lines: [u32; 2],
    /// The neighbours to the east, north, west and south, or `NO_NODE`. Link `axis` leads to the
    /// higher coordinate, and link `axis + 2` to the lower.
    pub links: [Node; 4],
}

impl Default for Crossing {
    fn default() -> Self {
        Self {
            lines: [0; 2],
            links: [NO_NODE; 4],
        }
    }
}

/// Makes two nodes neighbours along `axis`. If one is `None`, the other is the end of its line.
#[inline(always)]
pub(super) fn link(
    nodes: &mut [Crossing],
    axis: usize,
    lower: Option<&Stop>,
    upper: Option<&Stop>,
) {
    let [lower, upper] = [lower, upper].map(|stop| stop.map_or(NO_NODE, |stop| stop.node));
    for (node, direction, next) in [(lower, axis, upper), (upper, axis + 2, lower)] {
        if let Some(node) = nodes.get_mut(node as usize) {
            node.links[direction] = next;
        }
    }
}

#[derive(Default)]
pub(super) struct Line {
    pub axis: usize,
    pub span: Span,
    /// The nodes on the line, in order.
    pub stops: Vec<Stop>,
}

/// A node on a line, with its coordinate along the line. Packed, because stops take most of a large
/// graph's memory.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Stop {
    pub along: Nm,
    pub node: Node,
}

impl Line {
    /// The index of the stop at the coordinate `along`, as from a binary search.
    pub fn stop_at(&self, along: Nm) -> Result<usize, usize> {
        self.stops.binary_search_by_key(&along, |stop| stop.along)
    }
}

/// Swaps the coordinates of `point` if need be, so that x runs along `axis`. Applying it twice
/// gives `point` back.
pub(super) fn oriented(point: Point, axis: usize) -> Point {
    if axis == HORIZONTAL {
        point
    } else {
        point.transposed()
    }
}
