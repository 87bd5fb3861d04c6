//! Whether two bodies are too close to each other.

use super::matching::{Case, Nets};
use super::resolver::RuleResolver;
use super::violation::{SpacingViolation, ViolationKind};
use crate::design::body::{Body, Owner};
use crate::design::obstacle::{Obstacle, ObstacleKind};
use crate::geometry::{Nm, Point};

/// How many points of a wire are tested to see whether it leads away from a net tie.
const TIE_SAMPLES: f64 = 64.0;

impl RuleResolver<'_> {
    /// The rule that `copper` breaks against `other` by more than `tolerance`, if any.
    pub fn violation(self, copper: &Body, other: &Body, tolerance: Nm) -> Option<SpacingViolation> {
        if !copper.layers.meets(other.layers) {
            return None;
        }
        let case = Case::between(copper, other, self.relation(copper, other));
        let may_touch = match self.design.obstacle_of(other) {
            // An opening in the mask lets new wires in only because a pad must be reached.
            Some(Obstacle {
                kind: ObstacleKind::MaskOpening { .. },
                ..
            }) if !self.has_new_copper(case) => false,
            Some(Obstacle {
                kind: ObstacleKind::MaskOpening { .. },
                open_to,
                ..
            }) if open_to.len() > 1 && copper.is_via() => false,
            Some(obstacle) => copper
                .net
                .is_some_and(|net| obstacle.open_to.contains(&net)),
            None => case.nets == Nets::Same,
        };
        let broken = |kind, needed: Nm| {
            let is_too_close = copper.shape.closer_than(&other.shape, needed - tolerance);
            is_too_close.then_some(SpacingViolation {
                kind,
                needed,
                holes: None,
            })
        };
        let if_given = |kind, needed: Nm| (needed > 0).then(|| broken(kind, needed)).flatten();
        let violation = if may_touch {
            let in_pad = self.via_in_pad_rule(copper, other);
            if_given(ViolationKind::Clearance, self.physical_clearance(case))
                .or_else(|| broken(in_pad?, 0).filter(|_| !self.only_touches_ball(copper, other)))
        } else {
            let demand = self.demand(case);
            let violation = demand.and_then(|demand| {
                broken(demand.kind, demand.gap)
                    .or_else(|| mask_bridge(copper, other, demand.for_mask))
            });
            violation.filter(|_| !self.is_tied(copper, other, tolerance))
        };
        violation.or_else(|| self.hole_violation(case, tolerance))
    }

    /// The rule that `via` would break by overlapping `pad`, a pad of its own net.
    pub fn via_in_pad_rule(self, via: &Body, pad: &Body) -> Option<ViolationKind> {
        let Owner::Pad(pad) = pad.owner else {
            return None;
        };
        let pad = &self.design.pads[pad];
        match (via.is_via() && !pad.takes_vias, pad.is_surface, pad.drill) {
            (true, true, _) => Some(ViolationKind::ViaInPad),
            // If the drill is unknown, the hole may be anywhere in the pad.
            (true, false, None) => Some(ViolationKind::Hole),
            _ => None,
        }
    }

    /// Whether the hole of `via` stays out of `pad`, which is a ball smaller than the via. In a fine grid
    /// a ring must touch the balls round it, and it is the hole that draws solder.
    fn only_touches_ball(self, via: &Body, pad: &Body) -> bool {
        self.design.describes_fabrication
            && pad.shape.bounds().long_side() < 2 * via.shape.radius
            && via
                .hole_shape()
                .is_some_and(|hole| !hole.closer_than(&pad.shape, 0))
    }

    fn relation(self, a: &Body, b: &Body) -> Nets {
        match (a.net, b.net) {
            (Some(a), Some(b)) if a == b => Nets::Same,
            (Some(a), Some(b)) if self.partner(a) == Some(b) => Nets::Coupled,
            _ => Nets::Unrelated,
        }
    }

    fn hole_violation(self, case: Case, tolerance: Nm) -> Option<SpacingViolation> {
        let holes = [case.first.hole_shape()?, case.second?.hole_shape()?];
        let needed = self.hole_to_hole(case);
        let too_close = needed > 0 && holes[0].closer_than(&holes[1], needed - tolerance);
        too_close.then_some(SpacingViolation {
            kind: ViolationKind::Hole,
            needed,
            holes: Some(holes),
        })
    }

    /// Whether a net tie lets `copper` come near the pad `other`: it is a pad that is tied to it, or
    /// a wire that starts in such a pad and only leads away.
    fn is_tied(self, copper: &Body, other: &Body, tolerance: Nm) -> bool {
        let Owner::Pad(pad) = other.owner else {
            return false;
        };
        let mut tied = self.design.pads[pad].tied_to.iter().copied();
        if let Owner::Pad(own) = copper.owner {
            return tied.any(|pad| pad == own);
        }
        let own = tied.flat_map(|pad| self.design.pad_bodies(pad));
        own.filter(|own| own.net == copper.net && own.layers.meets(copper.layers))
            .any(|own| {
                let lines = copper.shape.edges();
                let points =
                    lines.flat_map(|line| line.samples((line.length() / TIE_SAMPLES).max(1.0)));
                let (inside, outside): (Vec<Point>, Vec<Point>) =
                    points.partition(|&point| own.shape.depth(point) >= -tolerance as f64);
                let nearest = |points: &[Point]| {
                    points
                        .iter()
                        .map(|&point| other.shape.depth(point) as Nm)
                        .max()
                };
                !copper.is_via()
                    && !inside.is_empty()
                    && nearest(&outside) < nearest(&inside).min(Some(0))
            })
    }
}

/// The violation if two bodies are closer than the solder mask needs. KiCad forgives nothing here,
/// and rounds a slanted distance either way.
fn mask_bridge(a: &Body, b: &Body, needed: Nm) -> Option<SpacingViolation> {
    const ROUNDING: Nm = 2;
    let is_bridged = needed > 0
        && a.shape.closer_than(&b.shape, needed + ROUNDING)
        && a.shape.gap(&b.shape) != needed as f64;
    is_bridged.then_some(SpacingViolation {
        kind: ViolationKind::MaskBridge,
        needed,
        holes: None,
    })
}
