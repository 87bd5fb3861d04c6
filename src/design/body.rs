//! A design as a flat list of everything that takes room.

use super::class::CopperKind;
use super::ids::{LayerId, NetId, PadId, ViaTypeId};
use super::layer::LayerSet;
use super::model::Design;
use super::obstacle::{Obstacle, ObstacleKind};
use super::rings::RingUse;
use super::wiring::{Origin, Wire};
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
    /// A pin of a chip's cell that has no pad, by its instance and its index there.
    CellPin(u32, u32),
    /// The obstructions of a chip's cell.
    Cell(u32),
    Edge,
    /// A pour. Its body is the outline, and serves only to look up rules.
    Pour(usize),
    /// Copper that is not part of the design yet.
    Draft,
    /// A chip's via that is not part of the design yet. Its body is only the box round its rectangles.
    DraftVia(ViaTypeId),
    /// A piece of a chip's net that is being routed, by its index.
    DraftPiece(usize),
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

    pub fn hole_shape(&self) -> Option<Shape> {
        self.hole.map(|(line, drill)| Shape::stroke(line, drill))
    }

    pub fn owned_by(self, owner: Owner) -> Self {
        Self { owner, ..self }
    }
}

impl Wire {
    /// A draft for each of its segments.
    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        self.segments()
            .map(|line| Body::wire(self.net, self.layer, line, self.width))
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

    /// The copper of a pad, with all its rings.
    pub(crate) fn pad_bodies(&self, id: PadId) -> impl Iterator<Item = Body> {
        let pad = &self.pads[id];
        pad.copper.iter().map(move |(layers, shape)| Body {
            shape: shape.clone(),
            layers: *layers,
            kind: BodyKind::Copper(if pad.is_surface {
                CopperKind::SurfacePad
            } else {
                CopperKind::ThroughPad
            }),
            net: pad.net,
            hole: pad.hole(),
            owner: Owner::Pad(id),
        })
    }

    pub(crate) fn pour_body(&self, index: usize) -> Body {
        let pour = &self.pours[index];
        Body {
            shape: Shape::polygon(pour.outline.clone(), 0),
            owner: Owner::Pour(index),
            ..Body::wire(pour.net, pour.layer, Segment::at(Point::default()), 0)
        }
    }

    /// The rings that `body` would have if wires joined it, if it is the bare barrel of a hole.
    pub(crate) fn unused_rings(&self, body: &Body) -> Vec<Body> {
        let (optional, mut rings) = match body.owner {
            _ if body.hole_shape().as_ref() != Some(&body.shape) => return Vec::new(),
            Owner::Pad(pad) => (
                self.pads[pad].optional_rings,
                self.pad_bodies(pad).collect(),
            ),
            Owner::Via(index) => {
                let via = &self.wiring.vias[index];
                let ring = self.via_body(via.net, via.kind, via.at);
                (self.optional_rings_of(via), vec![ring.owned_by(body.owner)])
            }
            _ => return Vec::new(),
        };
        rings.retain_mut(|ring| {
            ring.layers = ring.layers.and(optional).and(body.layers);
            !ring.layers.is_empty()
        });
        rings
    }

    /// All bodies, in this order: pads, wires, vias, obstacles and edges.
    pub(crate) fn bodies(&self) -> Vec<Body> {
        let (mut bodies, rings) = (Vec::new(), RingUse::new(self));
        for (index, pad) in self.pads.iter().enumerate() {
            let unused = rings.unused(pad.net, pad.hole(), pad.optional_rings);
            add_with_barrel(&mut bodies, self.pad_bodies(PadId::new(index)), unused);
        }
        for (index, wire) in self.wiring.wires.iter().enumerate() {
            bodies.extend(wire.bodies().map(|body| body.owned_by(Owner::Wire(index))));
        }
        for (index, via) in self.wiring.vias.iter().enumerate() {
            let body = self.via_body(via.net, via.kind, via.at);
            let unused = rings.unused(via.net, body.hole, self.optional_rings_of(via));
            add_with_barrel(&mut bodies, [body.owned_by(Owner::Via(index))], unused);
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

    /// The origin of a wire or via. `None` for any other body.
    pub(crate) fn origin_of(&self, body: &Body) -> Option<Origin> {
        match body.owner {
            Owner::Wire(wire) => Some(self.wiring.wires[wire].origin),
            Owner::Via(via) => Some(self.wiring.vias[via].origin),
            _ => None,
        }
    }

    /// Whether `body` is an open connection unless it is joined to the rest of its net.
    pub(crate) fn must_be_joined(&self, body: &Body) -> bool {
        match self.origin_of(body) {
            Some(Origin::Input { mark, .. }) => {
                self.counts_stray_wiring && !self.spare_vias.contains(&mark)
            }
            Some(Origin::New) => false,
            None => matches!(body.owner, Owner::Pad(_)),
        }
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
            Owner::Pour(_) => format!("pour of {net}"),
            _ if body.is_via() => format!("via of {net}"),
            _ => format!("wire of {net}"),
        }
    }
}

/// Adds the `copper` of one pad or via. On the `unused` layers it is only the plating of its hole.
fn add_with_barrel(
    bodies: &mut Vec<Body>,
    copper: impl IntoIterator<Item = Body>,
    unused: LayerSet,
) {
    let mut barrel = None;
    for mut body in copper {
        if barrel.is_none() && !unused.is_empty() {
            barrel = body.hole_shape().map(|shape| Body {
                shape,
                layers: unused,
                ..body
            });
        }
        body.layers = body.layers.without(unused);
        bodies.extend((!body.layers.is_empty()).then_some(body));
    }
    bodies.extend(barrel);
}
