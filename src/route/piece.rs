//! The unit of routed copper.

use crate::design::{LayerId, LayerSet, ViaTypeId};
use crate::geometry::{Nm, Point, Segment};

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
            Self::Via { at, .. } => Segment::at(at),
        }
    }

    pub fn layers(&self) -> LayerSet {
        match *self {
            Self::Wire { layer, .. } => LayerSet::only(layer),
            Self::Via { layers, .. } => layers,
        }
    }

    pub fn is_via(&self) -> bool {
        matches!(self, Self::Via { .. })
    }

    /// Where other pieces can join it.
    pub fn ends(&self) -> impl Iterator<Item = Spot> + use<> {
        let Segment { a, b } = self.segment();
        let ends = move |layer| {
            [(a, layer), (b, layer)]
                .into_iter()
                .take(if a == b { 1 } else { 2 })
        };
        self.layers().iter().flat_map(ends)
    }
}
