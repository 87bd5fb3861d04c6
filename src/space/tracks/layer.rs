//! Where the nodes of one layer are.

use std::ops::Range;

use super::ruler::Ruler;
use crate::design::ViaTypeId;
use crate::geometry::{Axis, Nm, Point, Rect};
use crate::search::{Cost, Node};

/// Stands in a link where the other layer has no node. Two of these still add up without overflow.
const NOWHERE: u32 = 1 << 30;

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

/// The nodes of one layer, track by track. In oriented coordinates, the tracks run along x.
pub(crate) struct TrackLayer {
    pub axis: Axis,
    pub tracks: Ruler,
    /// The positions of the nodes along each track.
    pub stops: Ruler,
    pub(super) first: Node,
    pub(super) stride: u32,
    /// For the layer below and the layer above, a number for each track and one for each stop.
    /// Their sum is the node at the same position on that layer.
    pub(super) links: [[Vec<u32>; 2]; 2],
    /// The vias to the layer above, the one that takes the least room first.
    pub vias: Vec<ViaTypeId>,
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
        self.first + track as u32 * self.stride + stop as u32
    }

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
                    Some(other.node(other.tracks.find(mark)?, 0))
                }
                other => Some(other.stops.find(mark)? as u32),
            };
            own.marks
                .iter()
                .map(|mark| part(mark).unwrap_or(NOWHERE))
                .collect()
        };
        [parts(&self.tracks, true), parts(&self.stops, false)]
    }
}
