//! The unit of routed copper.

use crate::design::{LayerId, LayerSet, ViaTypeId};
use crate::geometry::{Nm, Point, Rect, Segment};

/// A point on a layer.
pub(super) type Spot = (Point, LayerId);

/// A straight wire or a via, exactly as it will be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Piece {
    Wire {
        layer: LayerId,
        segment: Segment,
        width: Nm,
    },
    Via {
        at: Point,
        kind: ViaTypeId,
        layers: LayerSet,
    },
    Patch(Patch),
}

/// A rectangle that repairs a chip's metal. It joins nothing, and goes when its tree is pruned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Patch {
    pub layer: LayerId,
    /// On the centre line of the piece that needs it.
    pub at: Point,
    /// From there to two corners.
    corners: [[i32; 2]; 2],
}

impl Patch {
    pub fn new(layer: LayerId, at: Point, rect: Rect) -> Self {
        let corners = [rect.min - at, rect.max - at].map(|to| [to.x as i32, to.y as i32]);
        Self { layer, at, corners }
    }

    /// No metal, but a note that there is a fault which no patch repairs.
    pub fn mark(layer: LayerId, at: Point) -> Self {
        Self::new(layer, at, Rect::at(at))
    }

    pub fn is_mark(self) -> bool {
        self.corners[0] == self.corners[1]
    }

    pub fn rect(self) -> Rect {
        let [min, max] = self
            .corners
            .map(|[x, y]| self.at + Point::new(x.into(), y.into()));
        Rect::new(min, max)
    }

    pub fn is_for(self, piece: &Piece) -> bool {
        piece.layers().contains(self.layer) && piece.segment().bounds().contains(self.at)
    }
}

impl Piece {
    /// The ends are put in order, so that equal wires compare equal.
    pub fn wire(layer: LayerId, a: Point, b: Point, width: Nm) -> Self {
        let segment = Segment::new(a.min(b), a.max(b));
        Self::Wire {
            layer,
            segment,
            width,
        }
    }

    pub fn via(at: Point, (kind, layers): (ViaTypeId, LayerSet)) -> Self {
        Self::Via { at, kind, layers }
    }

    /// The wires of a polyline.
    pub fn along(layer: LayerId, points: &[Point], width: Nm) -> impl Iterator<Item = Self> {
        let segments = Segment::along(points).filter(|segment| segment.a != segment.b);
        segments.map(move |Segment { a, b }| Self::wire(layer, a, b, width))
    }

    /// The centre line, which for a via is a point.
    pub fn segment(&self) -> Segment {
        match *self {
            Self::Wire { segment, .. } => segment,
            Self::Via { at, .. } | Self::Patch(Patch { at, .. }) => Segment::at(at),
        }
    }

    pub fn layers(&self) -> LayerSet {
        match *self {
            Self::Wire { layer, .. } | Self::Patch(Patch { layer, .. }) => LayerSet::only(layer),
            Self::Via { layers, .. } => layers,
        }
    }

    pub fn is_via(&self) -> bool {
        matches!(self, Self::Via { .. })
    }

    pub fn is_patch(&self) -> bool {
        matches!(self, Self::Patch(_))
    }

    /// Where other pieces can join it.
    pub fn ends(&self) -> impl Iterator<Item = Spot> + use<> {
        let Segment { a, b } = self.segment();
        let count = usize::from(!self.is_patch()) + usize::from(a != b);
        let ends = move |layer| [(a, layer), (b, layer)].into_iter().take(count);
        self.layers().iter().flat_map(ends)
    }
}
