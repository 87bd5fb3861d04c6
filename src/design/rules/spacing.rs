//! How far apart two bodies must be.

use serde::Serialize;

use super::rules::HOLE_GAP;
use super::{Body, BodyKind, Class, ClassId, CopperKind, Design, Obstacle, ObstacleKind, Owner};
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
    /// On a chip, two parts of one net leave a gap that is narrower than the spacing.
    Notch,
    /// On a chip, other metal is too close ahead of a line's end.
    LineEnd,
    /// On a chip, a piece of metal has less than the least area.
    Area,
    /// On a chip, it is off the manufacturing grid.
    Grid,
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
                let own = self.own_clearance(copper).max(self.own_clearance(other));
                let gap =
                    own.unwrap_or_else(|| self.class_gap([copper, other], [kind, other_kind]));
                let for_holes = self
                    .gap_for_hole(copper, other_kind)
                    .max(self.gap_for_hole(other, kind));
                // Even without a clearance, two nets may not touch.
                Some((
                    ViolationKind::Clearance,
                    gap.max(for_holes).max(class.least_gap()),
                ))
            }
            BodyKind::Obstacle {
                bars_wires,
                bars_vias,
            } if !(kind == CopperKind::Wire && bars_wires
                || kind == CopperKind::Via && bars_vias) =>
            {
                None
            }
            _ => Some(match self.barrier_kind(other) {
                ObstacleKind::Keepout => {
                    (ViolationKind::Keepout, class.from_obstacle[kind as usize])
                }
                ObstacleKind::RuleArea { .. } | ObstacleKind::MaskOpening => {
                    (ViolationKind::Keepout, 0)
                }
                ObstacleKind::Copper | ObstacleKind::Text => {
                    let gap = self
                        .class_gap([copper, other], [kind, CopperKind::Wire])
                        .max(self.own_clearance(other).unwrap_or(0));
                    (
                        ViolationKind::Clearance,
                        gap.max(self.gap_for_hole(copper, CopperKind::Wire))
                            .max(class.least_gap()),
                    )
                }
                ObstacleKind::Edge => (
                    ViolationKind::Edge,
                    class.from_edge[kind as usize].max(class.least_gap()),
                ),
                ObstacleKind::Hole => (
                    ViolationKind::Hole,
                    self.own_clearance(other)
                        .unwrap_or(0)
                        .max(class.least_gap()),
                ),
            }),
        }
    }

    /// The same without the rule that demands it.
    pub(crate) fn foreign_distance(&self, copper: &Body, other: &Body) -> Option<Nm> {
        self.foreign_gap(copper, other).map(|(_, gap)| gap)
    }

    pub(crate) fn obstacle_of(&self, body: &Body) -> Option<&Obstacle> {
        match body.owner {
            Owner::Obstacle(index) => Some(&self.obstacles[index]),
            _ => None,
        }
    }

    /// What a body that is not copper stands for.
    fn barrier_kind(&self, body: &Body) -> ObstacleKind {
        self.obstacle_of(body)
            .map_or(ObstacleKind::Edge, |obstacle| obstacle.kind)
    }

    /// The distance that a pad or obstacle demands, whatever the classes say.
    pub(crate) fn own_clearance(&self, body: &Body) -> Option<Nm> {
        match body.owner {
            Owner::Pad(pad) => self.pads[pad].clearance,
            Owner::Obstacle(index) => Some(self.obstacles[index].clearance),
            _ => None,
        }
    }

    fn class_gap(&self, bodies: [&Body; 2], [kind, other_kind]: [CopperKind; 2]) -> Nm {
        let [a, b] = bodies.map(|body| {
            body.net
                .map_or(ClassId::DEFAULT, |net| self.nets[net].class)
        });
        let (kind, other_kind) = (kind as usize, other_kind as usize);
        match self
            .pair_gaps
            .get(a.index() * self.classes.len() + b.index())
        {
            None => self.classes[a].clearance[kind][other_kind]
                .max(self.classes[b].clearance[kind][other_kind]),
            Some(by_layers) => {
                let shared = bodies[0].layers.and(bodies[1].layers);
                let apply = by_layers
                    .iter()
                    .filter(|(layers, _)| shared.is_empty() || layers.meets(shared));
                apply
                    .map(|(_, gaps)| gaps[kind][other_kind])
                    .max()
                    .unwrap_or(0)
            }
        }
    }

    /// The gap from a via's copper that keeps others far enough from its hole.
    fn gap_for_hole(&self, body: &Body, other: CopperKind) -> Nm {
        match body.hole {
            Some((_, drill)) if body.is_via() => {
                self.minimums.from_via_hole[other as usize] + drill / 2
                    - body.shape.bounds().width() / 2
            }
            _ => 0,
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
        let is_own = copper.net.is_some() && copper.net == other.net;
        let is_open = |obstacle: &Obstacle| {
            copper
                .net
                .is_some_and(|net| obstacle.open_to.contains(&net))
        };
        let rule = if is_own {
            self.via_on_own_pad(copper, other)
        } else if self.obstacle_of(other).is_some_and(is_open) {
            None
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
        let holes = [copper.hole?, other.hole?].map(|(line, drill)| Shape::stroke(line, drill));
        let needed = match is_own {
            true => self.minimums.between_own_holes,
            false => self.minimums.between_holes,
        };
        let too_close = holes[0].closer_than(&holes[1], needed - tolerance);
        too_close.then_some(Breach {
            kind: ViolationKind::Hole,
            needed,
            shapes: Some(holes),
        })
    }

    /// The distance from `body` that no rule demands, but that is kept where it can be. A format that
    /// leaves out the edge rule also gives cut-outs and unplated holes as mere keepouts.
    pub(crate) fn margin_from(&self, body: &Body) -> Nm {
        match body.kind {
            BodyKind::Copper(_) => 0,
            _ if self.barrier_kind(body) == ObstacleKind::Edge => self.edge_margin,
            BodyKind::Obstacle {
                bars_wires: true,
                bars_vias: true,
            } if self.barrier_kind(body) == ObstacleKind::Keepout => match body.shape.ring() {
                [] => self.edge_margin.min(HOLE_GAP),
                _ if body.layers == self.all_layers() => self.edge_margin,
                _ => 0,
            },
            _ => 0,
        }
    }

    /// No rule reaches farther than this, but for a body's [own](Self::own_clearance).
    pub(crate) fn widest_gap(&self) -> Nm {
        let gaps = self.classes.iter().flat_map(|class| {
            let barriers = [&class.from_obstacle, &class.from_edge];
            class.clearance.iter().chain(barriers).flatten().copied()
        });
        let is_drilled = self.via_types.iter().any(|via| via.drill.is_some());
        let least = self.classes.iter().map(Class::least_gap);
        let holes = is_drilled.then_some(
            self.minimums
                .from_via_hole
                .into_iter()
                .fold(self.minimums.hole_gap(), Nm::max),
        );
        let pairs = self
            .pair_gaps
            .iter()
            .flatten()
            .flat_map(|(_, gaps)| gaps.as_flattened());
        gaps.chain(pairs.copied())
            .chain(least)
            .chain(holes)
            .max()
            .unwrap_or(0)
    }

    /// No rule of any of `bodies` reaches farther than this.
    pub(crate) fn widest_gap_of(&self, bodies: &[Body]) -> Nm {
        bodies
            .iter()
            .filter_map(|body| self.own_clearance(body))
            .fold(self.widest_gap(), Nm::max)
    }

    /// By how much copper may miss a rule, because files round their numbers.
    pub(crate) fn tolerance(&self) -> Nm {
        self.classes.iter().map(Class::tolerance).min().unwrap_or(1)
    }
}
