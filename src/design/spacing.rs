//! How far apart two bodies must be.

use serde::Serialize;

use super::{Body, BodyKind, Class, CopperKind, Design, HOLE_GAP, Owner};
use crate::geometry::{Nm, Shape};

/// The rule that some copper breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ViolationKind {
    /// It touches copper of another net.
    Short,
    /// It is too close to copper of another net.
    Clearance,
    /// It is too close to the board's edge, or beyond it.
    Edge,
    /// Its drilled hole is too close to another.
    Hole,
    /// It is in, or too close to, an obstacle or keepout.
    Keepout,
    /// A via overlaps a surface pad, where it would draw the solder away.
    ViaInPad,
    /// A wire is narrower than its class, and is no neck at a pad.
    Width,
    /// A wire lies on a layer that its net may not use.
    Layer,
}

/// Two shapes that are closer than a rule allows.
pub(crate) struct Breach {
    pub kind: ViolationKind,
    pub needed: Nm,
    shapes: Option<[Shape; 2]>,
}

impl Breach {
    /// The shapes between which the distance counts: the bodies', or their holes.
    pub fn shapes<'a>(&'a self, a: &'a Body, b: &'a Body) -> [&'a Shape; 2] {
        let holes = self.shapes.as_ref().map(<[Shape; 2]>::each_ref);
        holes.unwrap_or([&a.shape, &b.shape])
    }
}

impl Design {
    /// The gap that `copper` must keep from `other`, if that is not of its own net.
    pub(crate) fn foreign_gap(&self, copper: &Body, other: &Body) -> Option<(ViolationKind, Nm)> {
        let BodyKind::Copper(kind) = copper.kind else {
            return None;
        };
        let class = self.class_of(copper.net);
        match other.kind {
            BodyKind::Copper(other_kind) => {
                let both = [class, self.class_of(other.net)];
                let [a, b] = both.map(|class| class.clearance[kind as usize][other_kind as usize]);
                // Even without a clearance, two nets may not touch.
                Some((ViolationKind::Clearance, a.max(b).max(class.least_gap())))
            }
            BodyKind::Obstacle {
                bars_wires,
                bars_vias,
            } => (kind == CopperKind::Wire && bars_wires || kind == CopperKind::Via && bars_vias)
                .then(|| (ViolationKind::Keepout, class.from_obstacle[kind as usize])),
            BodyKind::Edge => {
                let needed = class.from_edge[kind as usize].max(class.least_gap());
                Some((ViolationKind::Edge, needed))
            }
        }
    }

    /// The rule that keeps a via off a pad of its own net.
    pub(crate) fn via_on_own_pad(&self, via: &Body, pad: &Body) -> Option<(ViolationKind, Nm)> {
        let Owner::Pad(pad) = pad.owner else {
            return None;
        };
        let pad = &self.pads[pad];
        match (via.is_via() && !pad.takes_vias, pad.is_surface, pad.drill) {
            (true, true, _) => Some((ViolationKind::ViaInPad, 0)),
            // Where the drill is unknown, the hole may be anywhere in the pad.
            (true, false, None) => Some((ViolationKind::Hole, 0)),
            _ => None,
        }
    }

    /// The rule that `copper` breaks against `other` by more than `tolerance`, if any.
    pub(crate) fn breach(&self, copper: &Body, other: &Body, tolerance: Nm) -> Option<Breach> {
        if !copper.layers.meets(other.layers) {
            return None;
        }
        let rule = if copper.net.is_some() && copper.net == other.net {
            self.via_on_own_pad(copper, other)
        } else {
            self.foreign_gap(copper, other)
        };
        if let Some((kind, needed)) = rule
            && copper.shape.closer_than(&other.shape, needed - tolerance)
        {
            return Some(Breach {
                kind,
                needed,
                shapes: None,
            });
        }
        let holes = [copper.hole?, other.hole?].map(|(at, drill)| Shape::circle(at, drill));
        let too_close = holes[0].closer_than(&holes[1], HOLE_GAP - tolerance);
        too_close.then_some(Breach {
            kind: ViolationKind::Hole,
            needed: HOLE_GAP,
            shapes: Some(holes),
        })
    }

    /// The distance from `body` that no rule demands, but that is kept where it can be. A format that
    /// leaves out the edge rule also gives cut-outs and unplated holes as mere keepouts.
    pub(crate) fn margin_from(&self, body: &Body) -> Nm {
        match body.kind {
            BodyKind::Edge => self.edge_margin,
            BodyKind::Obstacle {
                bars_wires: true,
                bars_vias: true,
            } => match body.shape.ring() {
                [] => self.edge_margin.min(HOLE_GAP),
                _ if body.layers == self.all_layers() => self.edge_margin,
                _ => 0,
            },
            _ => 0,
        }
    }

    /// No rule reaches farther than this.
    pub(crate) fn widest_gap(&self) -> Nm {
        let gaps = self.classes.iter().flat_map(|class| {
            let barriers = [&class.from_obstacle, &class.from_edge];
            class.clearance.iter().chain(barriers).flatten().copied()
        });
        let is_drilled = self.via_types.iter().any(|via| via.drill.is_some());
        let least = self.classes.iter().map(Class::least_gap);
        let holes = is_drilled.then_some(HOLE_GAP);
        gaps.chain(least).chain(holes).max().unwrap_or(0)
    }

    /// By how much copper may miss a rule, because files round their numbers.
    pub(crate) fn tolerance(&self) -> Nm {
        self.classes.iter().map(Class::tolerance).min().unwrap_or(1)
    }
}
