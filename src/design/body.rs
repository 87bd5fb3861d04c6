//! A design as a flat list of everything that takes room.

use super::class::CopperKind;
use super::ids::{LayerId, NetId, PadId, ViaTypeId};
use super::layer::LayerSet;
use super::model::Design;
use super::obstacle::{Obstacle, ObstacleKind};
use crate::geometry::{Nm, Point, Segment, Shape, Transform, ring_edges};

/// One shape that takes room: a pad, a via, a straight piece of wire, an obstacle or an edge.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub shape: Shape,
    pub layers: LayerSet,
    pub kind: BodyKind,
    pub net: Option<NetId>,
    /// The centre line and diameter of its drilled hole, if known.
    pub hole: Option<(Segment, Nm)>,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BodyKind {
    Copper(CopperKind),
    Obstacle { bars_wires: bool, bars_vias: bool },
    Edge,
}

/// The item of the design that a body is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Owner {
    Wire(usize),
    Via(usize),
    RectWiring(usize),
    Pad(PadId),
    Obstacle(usize),
    Edge,
    /// Copper that is not part of the design yet.
    Draft,
    /// A chip's via that is not part of the design yet. Its body is only the box round its rectangles.
    DraftVia(ViaTypeId),
}

impl Body {
    pub fn wire(net: Option<NetId>, layer: LayerId, segment: Segment, width: Nm) -> Self {
        Self {
            shape: Shape::stroke(segment, width),
            layers: LayerSet::only(layer),
            kind: BodyKind::Copper(CopperKind::Wire),
            net,
            hole: None,
            owner: Owner::Draft,
        }
    }

    pub fn is_copper(&self) -> bool {
        matches!(self.kind, BodyKind::Copper(_))
    }

    pub fn is_via(&self) -> bool {
        self.kind == BodyKind::Copper(CopperKind::Via)
    }

    fn owned_by(self, owner: Owner) -> Self {
        Self { owner, ..self }
    }
}

impl Design {
    pub(crate) fn via_body(&self, net: Option<NetId>, kind: ViaTypeId, at: Point) -> Body {
        let kind = &self.via_types[kind];
        Body {
            shape: kind.shape.moved(&Transform::shift(at)),
            layers: kind.layers,
            kind: BodyKind::Copper(CopperKind::Via),
            net,
            hole: kind.drill.map(|drill| (Segment::at(at), drill)),
            owner: Owner::Draft,
        }
    }

    /// All bodies, in this order: pads, wires, vias, obstacles and edges.
    pub(crate) fn bodies(&self) -> Vec<Body> {
        let mut bodies = Vec::new();
        for (index, pad) in self.pads.iter().enumerate() {
            bodies.extend(pad.copper.iter().map(|(layers, shape)| {
                Body {
                    shape: shape.clone(),
                    layers: *layers,
                    kind: BodyKind::Copper(if pad.is_surface {
                        CopperKind::SurfacePad
                    } else {
                        CopperKind::ThroughPad
                    }),
                    net: pad.net,
                    hole: pad
                        .drill
                        .map(|drill| (Segment::new(pad.at - pad.slot, pad.at + pad.slot), drill)),
                    owner: Owner::Pad(PadId::new(index)),
                }
            }));
        }
        for (index, wire) in self.wiring.wires.iter().enumerate() {
            let body = |segment| Body::wire(wire.net, wire.layer, segment, wire.width);
            let pieces = wire.segments().map(body);
            bodies.extend(pieces.map(|body| body.owned_by(Owner::Wire(index))));
        }
        for (index, via) in self.wiring.vias.iter().enumerate() {
            let body = self.via_body(via.net, via.kind, via.at);
            bodies.push(body.owned_by(Owner::Via(index)));
        }
        let obstacle_body = |shape, layers, kind, owner| Body {
            shape,
            layers,
            kind,
            net: None,
            hole: None,
            owner,
        };
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            let kind = BodyKind::Obstacle {
                bars_wires: obstacle.bars_wires,
                bars_vias: obstacle.bars_vias,
            };
            let (shape, owner) = (obstacle.shape.clone(), Owner::Obstacle(index));
            let is_hole = obstacle.kind == ObstacleKind::Hole;
            let hole = shape
                .edges()
                .next()
                .filter(|_| is_hole)
                .map(|line| (line, 2 * shape.radius));
            let net = match obstacle.open_to[..] {
                [only] => Some(only),
                _ => None,
            };
            // A plated hole is already the `hole` of its pad, and must not count twice.
            bodies.push(Body {
                hole: hole.filter(|_| net.is_none()),
                net,
                ..obstacle_body(shape, obstacle.layers, kind, owner)
            });
        }
        let layers = self.all_layers();
        for side in self.outlines.iter().flat_map(|ring| ring_edges(ring)) {
            let shape = Shape::stroke(side, 0);
            bodies.push(obstacle_body(shape, layers, BodyKind::Edge, Owner::Edge));
        }
        bodies
    }

    pub(crate) fn obstacle_of(&self, body: &Body) -> Option<&Obstacle> {
        match body.owner {
            Owner::Obstacle(index) => Some(&self.obstacles[index]),
            _ => None,
        }
    }

    /// The name by which messages and reports refer to `body`.
    pub(crate) fn describe(&self, body: &Body) -> String {
        let net = self.net_name(body.net);
        match body.owner {
            Owner::Pad(pad) => format!("pad {}", self.pads[pad].name),
            Owner::Obstacle(index) => self.obstacles[index].name.clone(),
            Owner::Edge => "the board's edge".to_owned(),
            _ if body.is_via() => format!("via of {net}"),
            _ => format!("wire of {net}"),
        }
    }
}
