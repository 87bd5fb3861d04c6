//! Finds the design rules that a board's copper breaks.

use std::collections::BTreeMap;

use super::verdict::Finding;
use crate::design::{
    Body, BodyIndex, BodyKind, Design, NECK_FLOOR, NECK_REACH, ObstacleKind, Origin, Owner,
    ViolationKind,
};
use crate::geometry::{Nm, Point, Shape, to_mm};

/// The distance between the points at which a neck is tested for being near a pad.
const NECK_SAMPLE_STEP: f64 = NECK_REACH as f64 / 40.0;

/// A rule that one body breaks, alone or together with another.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub kind: ViolationKind,
    /// The copper at fault, as an index into the [`BodyIndex`].
    pub body: usize,
    /// The body that it is too close to, if any.
    pub other: Option<usize>,
    /// Whether the fault counts as a violation. A fault that the input already had does not.
    pub is_judged: bool,
    at: Point,
    actual: f64,
    needed: Nm,
}

impl Fault {
    pub fn finding(&self, design: &Design, index: &BodyIndex) -> Finding {
        let bodies = [Some(self.body), self.other].into_iter().flatten();
        let bodies: Vec<&Body> = bodies.map(|body_index| &index.bodies[body_index]).collect();
        let shared = |layers, body: &&Body| body.layers.and(layers);
        let layer = bodies
            .iter()
            .fold(design.all_layers(), shared)
            .iter()
            .next();
        Finding {
            kind: self.kind,
            at: design.reported_position(self.at),
            layer: layer.map_or_else(String::new, |layer| design.layers[layer].name.clone()),
            items: bodies.iter().map(|body| design.describe(body)).collect(),
            actual_mm: to_mm(self.actual.max(0.0)),
            needed_mm: to_mm(self.needed as f64),
            extra_decimals: 0,
        }
    }
}

/// The worst fault between each two items of the design, and the faults of single items.
pub(crate) fn faults(design: &Design, index: &BodyIndex) -> Vec<Fault> {
    let checker = BoardChecker {
        design,
        index,
        tolerance: design.rules().tolerance(),
        reach: design.rules().max_clearance_among(&index.bodies),
    };
    let mut worst: BTreeMap<_, Fault> = BTreeMap::new();
    let copper = (0..index.bodies.len()).filter(|&body_index| index.bodies[body_index].is_copper());
    for fault in copper.flat_map(|body_index| checker.faults_of(body_index)) {
        let owner = index.bodies[fault.body].owner;
        let other = match fault.other {
            Some(body_index) => index.bodies[body_index].owner,
            None if fault.kind == ViolationKind::Edge => Owner::Edge,
            None => owner,
        };
        let known = worst.entry((owner.min(other), owner.max(other)));
        let known = known.or_insert_with(|| fault.clone());
        if (fault.actual, fault.body, fault.other) < (known.actual, known.body, known.other) {
            *known = fault;
        }
    }
    worst.into_values().collect()
}

/// Bounds the faults of one pad. Unplaced parts often lie on top of each other, and every pair of
/// their pads would be a fault.
const MAX_FAULTS_PER_PAD: usize = 8;

/// Applies a board's rules to one body at a time.
struct BoardChecker<'a> {
    design: &'a Design,
    index: &'a BodyIndex,
    tolerance: Nm,
    /// The largest clearance that any rule demands.
    reach: Nm,
}

impl BoardChecker<'_> {
    /// The origin of a wire or via. `None` for any other body.
    fn origin(&self, body: &Body) -> Option<Origin> {
        match body.owner {
            Owner::Wire(wire) => Some(self.design.wiring.wires[wire].origin),
            Owner::Via(via) => Some(self.design.wiring.vias[via].origin),
            _ => None,
        }
    }

    fn is_judged(&self, body: &Body) -> bool {
        self.origin(body)
            .is_some_and(|origin| self.design.judges(origin))
    }

    fn faults_of(&self, body_index: usize) -> Vec<Fault> {
        let body = &self.index.bodies[body_index];
        let near = self.index.near(body.shape.bounds().grown(self.reach));
        // Each pair of copper bodies is tested once, from the later one. Pads come first, so the
        // fault is assigned to the wire or via.
        let others = near.filter(|(other_index, other)| match other.kind {
            BodyKind::Copper(_) => *other_index < body_index && other.owner != body.owner,
            _ => self.origin(body).is_some(),
        });
        let spacing = others.filter_map(|(other, _)| self.spacing_fault(body_index, other));
        let max_faults = if self.origin(body).is_some() {
            usize::MAX
        } else {
            MAX_FAULTS_PER_PAD
        };
        spacing
            .take(max_faults)
            .chain(self.single_item_fault(body_index))
            .collect()
    }

    fn spacing_fault(&self, body_index: usize, other_index: usize) -> Option<Fault> {
        let (body, other) = (
            &self.index.bodies[body_index],
            &self.index.bodies[other_index],
        );
        // Copper without a net has nothing to be shorted to.
        if body.net.is_none()
            && other.net.is_none()
            && (other.is_copper() || self.origin(body).is_none())
        {
            return None;
        }
        let violation = self.design.rules().violation(body, other, self.tolerance)?;
        // Designers put vias in pads on purpose; only a router must not.
        let is_in_own_pad = body.net == other.net && violation.needed == 0 && other.is_copper();
        if is_in_own_pad && self.origin(body) != Some(Origin::New) {
            return None;
        }
        // Texts and mask openings bind only new wiring. A designer may route between the letters of
        // a text, or expose a net on purpose.
        let binds_only_new_wiring = self.design.obstacle_of(other).is_some_and(|obstacle| {
            matches!(
                obstacle.kind,
                ObstacleKind::Text | ObstacleKind::MaskOpening
            )
        });
        if binds_only_new_wiring && self.origin(body) != Some(Origin::New) {
            return None;
        }
        let [shape, other_shape] = violation.shapes(body, other);
        let actual = shape.gap(other_shape);
        let nets = body.net.zip(other.net);
        let pair_gap = nets.and_then(|(a, b)| self.design.rules().diff_pair_gap(a, b));
        if violation.kind == ViolationKind::Clearance
            && pair_gap.is_some_and(|gap| actual > (gap - self.tolerance).max(0) as f64)
        {
            return None;
        }
        let is_short = violation.kind == ViolationKind::Clearance && actual <= 0.0;
        Some(Fault {
            kind: if is_short {
                ViolationKind::Short
            } else {
                violation.kind
            },
            body: body_index,
            other: Some(other_index),
            is_judged: self.is_judged(body) || self.is_judged(other),
            at: shape.meeting_point(other_shape),
            actual,
            needed: violation.needed,
        })
    }

    /// A fault that involves no second item: copper off the board, on a wrong layer, or too narrow.
    fn single_item_fault(&self, body_index: usize) -> Option<Fault> {
        let (design, body) = (self.design, &self.index.bodies[body_index]);
        let origin = self.origin(body)?;
        let at = body.shape.bounds().centre();
        let fault = |kind, actual: Nm, needed| Fault {
            kind,
            body: body_index,
            other: None,
            is_judged: self.is_judged(body),
            at,
            actual: actual as f64,
            needed,
        };
        if !design.is_on_board(at) {
            return Some(fault(ViolationKind::Edge, 0, 0));
        }
        let (width, min_width) = (
            2 * body.shape.radius,
            design.rules().widths(body.net).minimum,
        );
        if !body.is_via() && width < min_width - self.tolerance {
            return Some(fault(ViolationKind::Width, width, min_width));
        }
        let (Owner::Wire(wire), Origin::New) = (body.owner, origin) else {
            return None;
        };
        let wire = &design.wiring.wires[wire];
        let preferred = design.rules().widths(body.net).preferred;
        if !design.rules().wire_layers(body.net).contains(wire.layer) {
            return Some(fault(ViolationKind::Layer, 0, 0));
        }
        let is_narrow = wire.width < preferred - self.tolerance;
        (is_narrow && !self.is_neck(body, wire.width))
            .then(|| fault(ViolationKind::Width, wire.width, preferred))
    }

    /// Whether a narrow wire segment is a legal neck: all of it is near pads of its own net whose
    /// size allows this `width`.
    fn is_neck(&self, body: &Body, width: Nm) -> bool {
        let neck_width = self.design.rules().widths(body.net).neck;
        let allows_width = |pad: &Shape| {
            let side = pad.bounds().short_side();
            width + self.tolerance >= neck_width.min(side.max(NECK_FLOOR))
        };
        let near = self.index.near(body.shape.bounds().grown(NECK_REACH));
        let own = near.filter(|(_, b)| b.net == body.net && matches!(b.owner, Owner::Pad(_)));
        let pads: Vec<&Shape> = own
            .map(|(_, b)| &b.shape)
            .filter(|s| allows_width(s))
            .collect();
        let reach = (NECK_REACH + self.tolerance) as f64;
        let centre_line = body.shape.edges();
        let mut points = centre_line.flat_map(|segment| segment.samples(NECK_SAMPLE_STEP));
        points.all(|point| pads.iter().any(|pad| -pad.depth(point) <= reach))
    }
}
