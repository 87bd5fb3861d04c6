//! Where the nodes of one layer are.

use std::ops::Range;

use super::ruler::Ruler;

use crate::geometry::{Axis, Nm, Point, Rect};
use crate::search::{Cost, Node};

/// Stands in a link where the other layer has no node. Two of these still add up without overflow.
const NOWHERE: u32 = 1 << 30;

/// Nodes are numbered in square tiles whose side is two to this power. Neighbours are then near in
/// memory, and the system gives no memory to the parts of a die that have no metal.
pub(super) const TILE_BITS: u32 = 4;
pub(super) const TILE_SIDE: usize = 1 << TILE_BITS;
pub(super) const TILE_NODES: usize = TILE_SIDE * TILE_SIDE;

/// The three edges of a node lead to the next stop, to the next track, and to the layer above.
pub(super) const ALONG: usize = 0;
pub(super) const ACROSS: usize = 1;
pub(super) const UP: usize = 2;

/// The neighbouring layer to which a link leads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Below,
    Above,
}

/// The nodes of one layer. It has none if it takes no wires. In oriented coordinates, the tracks run along x.
pub(crate) struct TrackLayer {
    pub axis: Axis,
    pub tracks: Ruler,
    /// The positions of the nodes along each track.
    pub stops: Ruler,
    pub(super) first: Node,
    /// How many numbers a row of tiles takes.
    pub(super) stride: u32,
    /// For the layer below and the layer above, a number for each track and one for each stop.
    /// Their sum is the node at the same position on that layer.
    pub(super) links: [[Vec<u32>; 2]; 2],
    /// The price of the metal that a stack of vias needs on this layer to reach the minimum area.
    pub(super) stack_price: Cost,
}

impl TrackLayer {
    /// Converts to oriented coordinates, and back.
    #[inline]
    pub fn oriented(&self, rect: Rect) -> Rect {
        match self.axis {
            Axis::Horizontal => rect,
            Axis::Vertical => rect.transposed(),
        }
    }

    #[inline]
    pub fn oriented_point(&self, point: Point) -> Point {
        match self.axis {
            Axis::Horizontal => point,
            Axis::Vertical => point.transposed(),
        }
    }

    #[inline]
    pub fn node(&self, track: usize, stop: usize) -> Node {
        self.track_part(track) + stop_part(stop)
    }

    #[inline]
    fn track_part(&self, track: usize) -> u32 {
        self.first
            + (track >> TILE_BITS) as u32 * self.stride
            + ((track % TILE_SIDE) << TILE_BITS) as u32
    }

    pub fn has_nodes(&self) -> bool {
        self.tracks.len() > 0 && self.stops.len() > 0
    }

    /// How many numbers its nodes take. The last tiles may not be full.
    pub(super) fn node_count(&self) -> usize {
        self.tracks.len().div_ceil(TILE_SIDE) * self.stride as usize
    }

    /// The usual distance between two of its tracks.
    pub fn pitch(&self) -> Nm {
        match self.tracks.marks[..] {
            [first, .., last] => (last - first) / (self.tracks.len() as Nm - 1),
            _ => 0,
        }
    }

    #[inline]
    pub fn point(&self, track: usize, stop: usize) -> Point {
        self.oriented_point(Point::new(self.stops.marks[stop], self.tracks.marks[track]))
    }

    pub fn node_at(&self, point: Point) -> Option<Node> {
        let Point { x, y } = self.oriented_point(point);
        Some(self.node(self.tracks.find(y)?, self.stops.find(x)?))
    }

    pub fn node_near(&self, point: Point) -> Option<Node> {
        let Point { x, y } = self.oriented_point(point);
        Some(self.node(self.tracks.nearest(y)?, self.stops.nearest(x)?))
    }

    /// The nodes in `area`, and their positions.
    pub fn nodes_in(&self, area: Rect) -> impl Iterator<Item = (Node, Point)> {
        self.nodes_by(area, Ruler::within)
    }

    /// The nodes in `area`, and the nearest ones outside it.
    pub fn nodes_around(&self, area: Rect) -> impl Iterator<Item = (Node, Point)> {
        self.nodes_by(area, Ruler::around)
    }

    /// The box round [`nodes_around`](Self::nodes_around), if there are any.
    pub fn span_around(&self, area: Rect) -> Option<Rect> {
        let Rect { min, max } = self.oriented(area);
        let (mut stops, mut tracks) = (
            self.stops.around(min.x, max.x),
            self.tracks.around(min.y, max.y),
        );
        let first = self.point(tracks.clone().next()?, stops.clone().next()?);
        Some(Rect::new(
            first,
            self.point(tracks.next_back()?, stops.next_back()?),
        ))
    }

    fn nodes_by(
        &self,
        area: Rect,
        select: fn(&Ruler, Nm, Nm) -> Range<usize>,
    ) -> impl Iterator<Item = (Node, Point)> {
        let Rect { min, max } = self.oriented(area);
        let stops = select(&self.stops, min.x, max.x);
        select(&self.tracks, min.y, max.y).flat_map(move |track| {
            let stops = stops.clone();
            stops.map(move |stop| (self.node(track, stop), self.point(track, stop)))
        })
    }

    /// The node at the same place on a neighbouring layer.
    #[inline]
    pub(super) fn link(&self, side: Side, track: usize, stop: usize) -> Option<Node> {
        let [tracks, stops] = &self.links[side as usize];
        Some(tracks[track] + stops[stop]).filter(|&node| node < NOWHERE)
    }

    /// The links from this layer to `other`. Without `other`, none leads anywhere.
    pub(super) fn links_to(&self, other: Option<&Self>) -> [Vec<u32>; 2] {
        let parts = |own: &Ruler, are_tracks: bool| {
            let part = |&mark: &Nm| match other? {
                other if are_tracks == (other.axis == self.axis) => {
                    Some(other.track_part(other.tracks.find(mark)?))
                }
                other => Some(stop_part(other.stops.find(mark)?)),
            };
            own.marks
                .iter()
                .map(|mark| part(mark).unwrap_or(NOWHERE))
                .collect()
        };
        [parts(&self.tracks, true), parts(&self.stops, false)]
    }
}

#[inline]
fn stop_part(stop: usize) -> u32 {
    ((stop >> TILE_BITS) * TILE_NODES + stop % TILE_SIDE) as u32
}
