//! The parts of a connection graph: lines, and the nodes at which they cross.

use crate::geometry::{Nm, Point, Segment};
use crate::search::Node;

/// The index of the axis along which a line runs.
pub(super) const HORIZONTAL: usize = 0;
pub(super) const VERTICAL: usize = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    /// Across the line.
    pub at: Nm,
    pub from: Nm,
    pub to: Nm,
}

impl Span {
    pub fn segment(self, axis: usize) -> Segment {
        let [from, to] =
            [self.from, self.to].map(|along| upright(Point::new(along, self.at), axis));
        Segment::new(from, to)
    }
}

pub(super) const NO_NODE: Node = Node::MAX;
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// The horizontal and the vertical one.
    pub lines: [u32; 2],
    /// The next node to the east, north, west and south: along each axis upwards, then downwards.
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

/// Makes two nodes neighbours along `axis`. Either may be none.
#[inline(always)]
pub(super) fn link(
    nodes: &mut [Crossing],
    axis: usize,
    lower: Option<&Stop>,
    upper: Option<&Stop>,
) {
    let [lower, upper] = [lower, upper].map(|stop| stop.map_or(NO_NODE, |stop| stop.node));
    for (node, way, next) in [(lower, axis, upper), (upper, axis + 2, lower)] {
        if let Some(node) = nodes.get_mut(node as usize) {
            node.links[way] = next;
        }
    }
}

#[derive(Default)]
pub(super) struct Line {
    pub axis: usize,
    pub span: Span,
    /// Its nodes and how far along they are, in order. None if the line has been removed.
    pub stops: Vec<Stop>,
}

/// Packed, since the stops are most of a large graph's memory.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Stop {
    pub along: Nm,
    pub node: Node,
}

impl Line {
    pub fn stop_at(&self, along: Nm) -> Result<usize, usize> {
        self.stops.binary_search_by_key(&along, |stop| stop.along)
    }
}

/// `point` with x along `axis` and y across it. Its own inverse.
pub(super) fn upright(point: Point, axis: usize) -> Point {
    if axis == HORIZONTAL {
        point
    } else {
        point.transposed()
    }
}
