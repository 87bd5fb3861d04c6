//! How far apart two bodies must be.

use super::resolver::RuleResolver;
use super::violation::{SpacingViolation, ViolationKind};
use crate::design::body::{Body, BodyKind, Owner};
use crate::design::class::{CopperKind, DEFAULT_HOLE_GAP};
use crate::design::ids::ClassId;
use crate::design::obstacle::{Obstacle, ObstacleKind};
use crate::geometry::{Nm, Shape};

impl RuleResolver<'_> {
    /// The rule that `copper` breaks against `other` by more than `tolerance`, if any.
    pub fn violation(self, copper: &Body, other: &Body, tolerance: Nm) -> Option<SpacingViolation> {
        if !copper.layers.meets(other.layers) {
            return None;
        }
        let is_same_net = copper.net.is_some() && copper.net == other.net;
        let may_touch = |obstacle: &Obstacle| {
            copper
                .net
                .is_some_and(|net| obstacle.open_to.contains(&net))
        };
        let rule = if is_same_net {
            self.via_in_pad_rule(copper, other).map(|kind| (kind, 0))
        } else if self.design.obstacle_of(other).is_some_and(may_touch) {
            None
        } else {
            self.clearance_rule(copper, other)
        };
        if let Some((kind, needed)) = rule
            && copper.shape.closer_than(&other.shape, needed - tolerance)
        {
            return Some(SpacingViolation {
                kind,
                needed,
                holes: None,
            });
        }
        let holes = [copper.hole?, other.hole?].map(|(line, drill)| Shape::stroke(line, drill));
        let needed = match is_same_net {
            true => self.design.minimums.between_own_holes,
            false => self.design.minimums.between_holes,
        };
        let too_close = holes[0].closer_than(&holes[1], needed - tolerance);
        too_close.then_some(SpacingViolation {
            kind: ViolationKind::Hole,
            needed,
            holes: Some(holes),
        })
    }

    /// The distance that `copper` must keep from `other`, were that of another net. `None` if
    /// `other` is no obstacle to it.
    pub fn clearance(self, copper: &Body, other: &Body) -> Option<Nm> {
        self.clearance_rule(copper, other).map(|(_, gap)| gap)
    }

    /// The clearance that a pad or obstacle demands for itself.
    pub fn local_clearance(self, body: &Body) -> Option<Nm> {
        match body.owner {
            Owner::Pad(pad) => self.design.pads[pad].clearance,
            Owner::Obstacle(index) => Some(self.design.obstacles[index].clearance),
            _ => None,
        }
    }

    /// A distance that is enough between any two holes.
    pub fn hole_clearance(self) -> Nm {
        let minimums = &self.design.minimums;
        minimums.between_holes.max(minimums.between_own_holes)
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

    /// A distance from `body` that no rule demands, and that the router keeps where it can.
    ///
    /// It is for formats that have no edge rule. They also give cut-outs and unplated holes as
    /// plain keepouts, so a keepout that may be one of those has a margin too.
    pub fn margin(self, body: &Body) -> Nm {
        let design = self.design;
        match body.kind {
            BodyKind::Copper(_) => 0,
            _ if self.obstacle_kind(body) == ObstacleKind::Edge => design.edge_margin,
            BodyKind::Obstacle {
                bars_wires: true,
                bars_vias: true,
            } if self.obstacle_kind(body) == ObstacleKind::Keepout => match body.shape.ring() {
                [] => design.edge_margin.min(DEFAULT_HOLE_GAP),
                _ if body.layers == design.all_layers() => design.edge_margin,
                _ => 0,
            },
            _ => 0,
        }
    }

    /// The largest clearance of any rule, [local clearances](Self::local_clearance) aside.
    pub fn max_clearance(self) -> Nm {
        let design = self.design;
        let of_classes = design.classes.iter().flat_map(|class| {
            let obstacles = [&class.from_obstacle, &class.from_edge];
            let gaps = class.clearance.iter().chain(obstacles).flatten().copied();
            gaps.chain([class.min_gap()])
        });
        let tables = design.class_pair_gaps.iter().flatten();
        let of_pairs = tables.flat_map(|(_, gaps)| gaps.as_flattened()).copied();
        let is_drilled = design.via_types.iter().any(|via| via.drill.is_some());
        let of_holes = design.minimums.from_via_hole.into_iter();
        let of_holes = is_drilled.then(|| of_holes.fold(self.hole_clearance(), Nm::max));
        of_classes.chain(of_pairs).chain(of_holes).fold(0, Nm::max)
    }

    /// The largest clearance of any rule, with the local clearances of `bodies`.
    pub fn max_clearance_among(self, bodies: &[Body]) -> Nm {
        let local = bodies.iter().filter_map(|body| self.local_clearance(body));
        local.fold(self.max_clearance(), Nm::max)
    }

    /// Whether two wires, or two vias, must keep the same clearances from everything.
    pub fn have_same_clearances(self, a: &Body, b: &Body) -> bool {
        let key = |body: &Body| {
            let BodyKind::Copper(kind) = body.kind else {
                return None;
            };
            let (class, kind) = (self.design.class_of(body.net), kind as usize);
            // A table of class pairs can treat any two classes differently.
            let row = (!self.design.class_pair_gaps.is_empty()).then(|| self.class_id(body));
            let obstacles = [class.from_obstacle[kind], class.from_edge[kind]];
            Some((kind, class.clearance[kind], obstacles, row))
        };
        key(a) == key(b)
    }

    /// The [clearance](Self::clearance), with the kind of rule that demands it.
    fn clearance_rule(self, copper: &Body, other: &Body) -> Option<(ViolationKind, Nm)> {
        let BodyKind::Copper(kind) = copper.kind else {
            return None;
        };
        match other.kind {
            BodyKind::Copper(other_kind) => {
                let gap = self.copper_clearance([copper, other], [kind, other_kind]);
                Some((ViolationKind::Clearance, gap))
            }
            BodyKind::Obstacle {
                bars_wires,
                bars_vias,
            } if !(kind == CopperKind::Wire && bars_wires
                || kind == CopperKind::Via && bars_vias) =>
            {
                None
            }
            _ => Some(self.obstacle_rule(copper, kind, other)),
        }
    }

    fn copper_clearance(self, [a, b]: [&Body; 2], [kind_a, kind_b]: [CopperKind; 2]) -> Nm {
        let local = self.local_clearance(a).max(self.local_clearance(b));
        let gap = local.unwrap_or_else(|| self.class_clearance([a, b], [kind_a, kind_b]));
        gap.max(self.clearance_for_hole(a, kind_b))
            .max(self.clearance_for_hole(b, kind_a))
            // Even without a clearance, two nets may not touch.
            .max(self.design.class_of(a.net).min_gap())
    }

    fn obstacle_rule(self, copper: &Body, kind: CopperKind, other: &Body) -> (ViolationKind, Nm) {
        let class = self.design.class_of(copper.net);
        let local = || self.local_clearance(other).unwrap_or(0);
        match self.obstacle_kind(other) {
            ObstacleKind::Keepout => (ViolationKind::Keepout, class.from_obstacle[kind as usize]),
            ObstacleKind::RuleArea { .. } | ObstacleKind::MaskOpening => {
                (ViolationKind::Keepout, 0)
            }
            ObstacleKind::Copper | ObstacleKind::Text => {
                let gap = self
                    .class_clearance([copper, other], [kind, CopperKind::Wire])
                    .max(local())
                    .max(self.clearance_for_hole(copper, CopperKind::Wire));
                (ViolationKind::Clearance, gap.max(class.min_gap()))
            }
            ObstacleKind::Edge => {
                let gap = class.from_edge[kind as usize];
                (ViolationKind::Edge, gap.max(class.min_gap()))
            }
            ObstacleKind::Hole => (ViolationKind::Hole, local().max(class.min_gap())),
        }
    }

    /// What a body that is not copper stands for.
    fn obstacle_kind(self, body: &Body) -> ObstacleKind {
        let obstacle = self.design.obstacle_of(body);
        obstacle.map_or(ObstacleKind::Edge, |obstacle| obstacle.kind)
    }

    fn class_id(self, body: &Body) -> ClassId {
        body.net
            .map_or(ClassId::DEFAULT, |net| self.design.nets[net].class)
    }

    /// The clearance that the classes of two bodies demand on the layers that the bodies share.
    fn class_clearance(self, bodies: [&Body; 2], kinds: [CopperKind; 2]) -> Nm {
        let ([a, b], classes) = (bodies.map(|body| self.class_id(body)), &self.design.classes);
        let [row, column] = kinds.map(|kind| kind as usize);
        let pair = a.index() * classes.len() + b.index();
        let Some(by_layers) = self.design.class_pair_gaps.get(pair) else {
            return classes[a].clearance[row][column].max(classes[b].clearance[row][column]);
        };
        let shared = bodies[0].layers.and(bodies[1].layers);
        by_layers
            .iter()
            .filter(|(layers, _)| shared.is_empty() || layers.meets(shared))
            .map(|(_, gaps)| gaps[row][column])
            .max()
            .unwrap_or(0)
    }

    /// The distance from a via's copper at which `other` copper is far enough from the via's hole.
    fn clearance_for_hole(self, body: &Body, other: CopperKind) -> Nm {
        match body.hole {
            Some((_, drill)) if body.is_via() => {
                self.design.minimums.from_via_hole[other as usize] + drill / 2
                    - body.shape.bounds().width() / 2
            }
            _ => 0,
        }
    }
}
