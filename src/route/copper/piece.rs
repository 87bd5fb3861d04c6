//! The unit of routed copper.

use crate::design::{Design, LayerId, LayerSet, NetId, ViaTypeId};
use crate::geometry::{Nm, Point, Rect, Segment};

/// A point on a layer.
pub(crate) type LayerPoint = (Point, LayerId);

/// A piece and its net.
pub(crate) type NetPiece = (NetId, Piece);

/// A type of via, with the layers that it spans.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ViaSpec {
    pub kind: ViaTypeId,
    pub layers: LayerSet,
}

impl ViaSpec {
    pub fn new(design: &Design, kind: ViaTypeId) -> Self {
        let layers = design.via_types[kind].layers;
        Self { kind, layers }
    }
}

/// A straight wire, a via or a patch, exactly as it will be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Piece {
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

/// A rectangle that repairs a chip's metal. It connects nothing, so pruning a tree removes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Patch {
    pub layer: LayerId,
    /// A point on the centre line of the piece that needs the patch.
    pub at: Point,
    /// Two opposite corners, relative to `at`.
    corners: [[i32; 2]; 2],
    /// Whether other metal covers it. It then only shows other nets how wide that metal is, and is not written.
    pub is_implied: bool,
}

impl Patch {
    pub fn new(layer: LayerId, at: Point, rect: Rect) -> Self {
        let corners = [rect.min - at, rect.max - at].map(|to| [to.x as i32, to.y as i32]);
        Self {
            layer,
            at,
            corners,
            is_implied: false,
        }
    }

    pub fn implied(self) -> Self {
        Self {
            is_implied: true,
            ..self
        }
    }

    /// A patch without area, which marks a violation that no patch can repair.
    pub fn marker(layer: LayerId, at: Point) -> Self {
        Self::new(layer, at, Rect::at(at))
    }

    pub fn is_marker(self) -> bool {
        self.corners[0] == self.corners[1]
    }

    pub fn rect(self) -> Rect {
        let [min, max] = self
            .corners
            .map(|[x, y]| self.at + Point::new(x.into(), y.into()));
        Rect::new(min, max)
    }

    /// Whether `piece` is the one that needs this patch.
    pub fn is_for(self, piece: &Piece) -> bool {
        piece.layers().contains(self.layer) && piece.segment().bounds().contains(self.at)
    }
}

impl Piece {
    /// A wire with its ends in sorted order, so that equal wires compare equal.
    pub fn wire(layer: LayerId, a: Point, b: Point, width: Nm) -> Self {
        let segment = Segment::new(a.min(b), a.max(b));
        Self::Wire {
            layer,
            segment,
            width,
        }
    }

    pub fn via(at: Point, ViaSpec { kind, layers }: ViaSpec) -> Self {
        Self::Via { at, kind, layers }
    }

    /// The same via at another point. Any other piece stays as it is.
    pub fn moved_to(self, at: Point) -> Self {
        match self {
            Self::Via { kind, layers, .. } => Self::Via { at, kind, layers },
            _ => self,
        }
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

    /// Whether `other` is this piece, or a part of this wire.
    pub fn covers(&self, other: &Self) -> bool {
        let (line, Segment { a, b }) = (self.segment(), other.segment());
        let has = |end| end == line.a || end == line.b || line.passes_through(end);
        self.layers() == other.layers() && has(a) && has(b)
    }

    /// The layer and the centre line of a wire.
    pub fn line(&self) -> Option<(LayerId, Segment)> {
        match *self {
            Self::Wire { layer, segment, .. } => Some((layer, segment)),
            _ => None,
        }
    }

    pub fn is_via(&self) -> bool {
        matches!(self, Self::Via { .. })
    }

    pub fn is_patch(&self) -> bool {
        matches!(self, Self::Patch(_))
    }

    /// The points at which other pieces can join this one.
    pub fn ends(&self) -> impl Iterator<Item = LayerPoint> + use<> {
        let Segment { a, b } = self.segment();
        let count = usize::from(!self.is_patch()) + usize::from(a != b);
        let ends = move |layer| [(a, layer), (b, layer)].into_iter().take(count);
        self.layers().iter().flat_map(ends)
    }
}
