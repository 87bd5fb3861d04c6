//! A barrier: a ring of obstacles on one layer that no wire can pass.

use crate::design::{Body, LayerId, LayerSet, NetId, Pad};
use crate::geometry::{Nm, Point, Rect, Segment, Shape};
use crate::route::layout::Obstacles;

/// A barrier within this many pitches of a pad leaves no room to route in.
const TIGHT_PITCHES: Nm = 3;

/// Asks for the barrier on `layer` that keeps a wire of `net` from joining `ends`.
#[derive(Clone, Copy)]
pub(crate) struct BarrierQuery {
    pub net: NetId,
    pub layer: LayerId,
    pub ends: [Point; 2],
    /// What the barrier may be made of.
    pub obstacles: Obstacles,
}

pub(crate) struct Barrier {
    pub layer: LayerId,
    /// The obstacles, in order round the ring.
    pub bodies: Vec<Body>,
    /// The gap that comes nearest to letting a wire through. It is between the last and the first
    /// of the bodies.
    pub widest_gap: Gap,
    pub bounds: Rect,
}

/// A gap between two obstacles that is too narrow for a wire.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    /// The line across it, from the edge of one obstacle to that of the other.
    pub span: Segment,
    pub actual: Nm,
    /// The width of the wire, plus its clearance on both sides.
    pub needed: Nm,
    /// The width of the wire.
    pub wire: Nm,
}

impl Gap {
    /// Whether the two obstacles touch or overlap.
    pub fn is_closed(&self) -> bool {
        self.actual <= 0
    }

    /// By how much the gap is too narrow.
    pub fn shortfall(&self) -> Nm {
        match self.is_closed() {
            true => Nm::MAX,
            false => self.needed - self.actual,
        }
    }
}

impl Barrier {
    /// The middle of its widest gap. If that is closed, the point at which the barrier meets the
    /// line between `ends`.
    pub fn weakest_point(&self, [from, to]: [Point; 2]) -> Point {
        let (air_wire, gap) = (Shape::stroke(Segment::new(from, to), 0), self.widest_gap);
        let distance = |body: &&Body| body.shape.gap(&air_wire) as Nm;
        match self.bodies.iter().min_by_key(distance) {
            Some(body) if gap.is_closed() => air_wire.meeting_point(&body.shape),
            _ => gap.span.a.towards(gap.span.b, 0.5),
        }
    }

    /// Whether it lies so close round `pad` that a wire of `pitch` can go nowhere.
    pub fn is_tight_round(&self, pad: &Pad, pitch: Nm) -> bool {
        let is_near = |(_, shape): &(LayerSet, Shape)| {
            shape
                .bounds()
                .grown(TIGHT_PITCHES * pitch)
                .encloses(self.bounds)
        };
        pad.copper.iter().any(is_near)
    }
}
