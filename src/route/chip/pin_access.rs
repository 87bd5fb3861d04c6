//! Pin access: the legal positions for a via on a pin, and the stubs from there to the tracks.

use std::collections::BTreeSet;

use super::die::Die;
use crate::check::chip::{RuleChecker, Violation};
use crate::design::{LayerId, LayerRect, Mask, MetalRect, NetId, ViaTypeId, ViolationKind};
use crate::geometry::{Nm, Point, Rect, round_to};
use crate::route::connect::AccessPoint;
use crate::route::copper::{LayerPoint, Piece, ViaSpec};
use crate::route::cost::moves::tracks::{NOTCH_HALF_PITCHES, OFF_NODE_HALF_PITCHES};
use crate::route::job::{Job, Port};
use crate::search::Node;

pub(super) struct PinAccess<'a> {
    pub job: &'a Job,
    pub die: &'a Die,
    pub net: NetId,
    /// Whether a wire can go on from a node.
    pub is_open: &'a dyn Fn(Node) -> bool,
    /// Whether to find every legal access point, and not only a few good ones.
    pub is_exhaustive: bool,
}

/// How far an access point may stray from the nodes. Each kind takes more room than the last.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum AccessKind {
    OnNode,
    OnTrack,
    OffTrack,
    /// Any of the above, with every type of via.
    Any,
    /// It may also leave a notch in the pin, which a patch then fills.
    Notched,
}

/// A pin whose access points reach fewer nodes than this gets more kinds, since its neighbours may
/// need those nodes.
const FEW_NODES: usize = 3;
/// No off-track access point is added within this many half pitches of a known one.
const SERVED_HALF_PITCHES: Nm = 3;

/// The search for the access points of one port.
struct PinSearch<'a> {
    pin: &'a PinAccess<'a>,
    checker: RuleChecker<'a>,
    kind: AccessKind,
    points: Vec<AccessPoint>,
}

impl PinAccess<'_> {
    pub fn access_points(&self, port: &Port) -> Vec<AccessPoint> {
        let (fixed, metal) = ([&self.die.fixed], self.metal_of(port));
        let mut search = PinSearch {
            pin: self,
            checker: RuleChecker::new(&self.die.process, &fixed),
            kind: AccessKind::OnNode,
            points: Vec::new(),
        };
        for kind in [
            AccessKind::OnNode,
            AccessKind::OnTrack,
            AccessKind::OffTrack,
            AccessKind::Any,
            AccessKind::Notched,
        ] {
            let node_count = search.node_count();
            if kind == AccessKind::Any && node_count >= FEW_NODES && !self.is_exhaustive
                || kind == AccessKind::Notched && node_count > 0
            {
                break;
            }
            search.kind = kind;
            for &(mask, rect) in &metal {
                search.by_vias(mask.layer(), rect);
                search.by_wires(mask.layer(), rect);
            }
        }
        search.points
    }

    fn metal_of(&self, port: &Port) -> Vec<LayerRect> {
        let (area, mut metal) = (port.shape.bounds(), Vec::new());
        let Some(pad) = port.pad else {
            let masks = port.layers.iter().map(Mask::metal);
            return masks.map(|mask| (mask, area)).collect();
        };
        for (mask, rect) in self.job.design.pads[pad].rects() {
            if port.layers.contains(mask.layer()) && rect.overlaps(area) {
                metal.push((mask, rect.between(area)));
            }
        }
        metal
    }

    /// The point nearest to `node` at which `shape` lies within `rect`. Where `shape` is the larger,
    /// it covers `rect` instead.
    fn nearest_fit(&self, rect: Rect, shape: Rect, node: Point) -> Point {
        let (low, high, snap) = (rect.min - shape.min, rect.max - shape.max, self.job.snap());
        let fit = |low: Nm, high: Nm, value: Nm| match low <= high {
            true => round_to(value.clamp(low, high), snap),
            false => round_to(value.clamp(high, low), snap),
        };
        Point::new(fit(low.x, high.x, node.x), fit(low.y, high.y, node.y))
    }
}

impl PinSearch<'_> {
    fn by_vias(&mut self, layer: LayerId, rect: Rect) {
        let PinAccess { job, die, net, .. } = *self.pin;
        let others = [layer.index().checked_sub(1), Some(layer.index() + 1)];
        for other in others
            .into_iter()
            .flatten()
            .filter(|&l| l < die.tracks.layers.len())
        {
            let other = LayerId::new(other);
            if !job.spec(net).layers.contains(other) {
                continue;
            }
            let (tracks, via_types) = (
                die.tracks.layer(other),
                &die.tracks.layer(layer.min(other)).vias,
            );
            'nodes: for (node, entry) in tracks.nodes_around(self.reach_from(rect)) {
                let is_near = self.kind > AccessKind::OnNode || rect.contains(entry);
                if !is_near || !self.is_wanted(node, (entry, other)) {
                    continue;
                }
                for &via_type in via_types {
                    for at in self.via_positions([layer, other], rect, via_type, entry) {
                        let via = Piece::via(at, ViaSpec::new(&job.design, via_type));
                        if self.add((at, layer), Some(via), (entry, other))
                            && self.kind < AccessKind::Any
                        {
                            continue 'nodes;
                        }
                    }
                }
            }
        }
    }

    /// The area whose nodes are tried. An exhaustive search looks further, since off-track pins that
    /// lie side by side need stubs of different lengths.
    fn reach_from(&self, rect: Rect) -> Rect {
        let PinAccess { job, net, .. } = *self.pin;
        rect.grown(Nm::from(self.is_exhaustive()) * job.spec(net).pitch)
    }

    fn is_exhaustive(&self) -> bool {
        self.pin.is_exhaustive && self.kind >= AccessKind::Any
    }

    /// The positions on `rect` that the current kind allows for a via that leads to `entry`.
    fn via_positions(
        &self,
        [layer, other]: [LayerId; 2],
        rect: Rect,
        via_type: ViaTypeId,
        entry: Point,
    ) -> impl Iterator<Item = Point> + use<> {
        let die = self.pin.die;
        let mut rects = die.process.via_rects(via_type, Point::default());
        let pad = rects
            .find(|&(mask, _)| mask == Mask::metal(layer))
            .map(|(_, rect)| rect);
        let nearest_fit = self.pin.nearest_fit(rect, pad.unwrap_or_default(), entry);
        let tracks = die.tracks.layer(other);
        let on_track = Point::new(
            tracks.oriented_point(nearest_fit).x,
            tracks.oriented_point(entry).y,
        );
        let positions = [
            (AccessKind::OnNode, entry),
            (AccessKind::OnTrack, tracks.oriented_point(on_track)),
            (AccessKind::OffTrack, nearest_fit),
        ];
        let kind = self.kind;
        let is_allowed = move |needed| needed == kind || kind >= AccessKind::Any;
        positions
            .into_iter()
            .filter_map(move |(needed, at)| (is_allowed(needed) && rect.contains(at)).then_some(at))
    }

    fn by_wires(&mut self, layer: LayerId, rect: Rect) {
        let PinAccess { job, die, net, .. } = *self.pin;
        if !job.spec(net).layers.contains(layer) || self.kind == AccessKind::OnTrack {
            return;
        }
        let end = Rect::default().grown(die.process.width(layer) / 2);
        for (node, entry) in die.tracks.layer(layer).nodes_around(rect) {
            let contact = match self.kind {
                AccessKind::OnNode => entry,
                _ => self.pin.nearest_fit(rect, end, entry),
            };
            if rect.contains(contact) && self.is_wanted(node, (entry, layer)) {
                self.add((contact, layer), None, (entry, layer));
            }
        }
    }

    /// How many nodes the access points reach. Those on the lowest layer do not count, since the
    /// cells leave little room there.
    fn node_count(&self) -> usize {
        let above = self.points.iter().filter(|access| access.layer.index() > 0);
        BTreeSet::from_iter(above.map(|access| (access.entry, access.layer))).len()
    }

    /// A node needs only one access point, and an off-track one only if the pin has none near it.
    fn is_wanted(&self, node: Node, (entry, layer): LayerPoint) -> bool {
        let PinAccess {
            job, net, is_open, ..
        } = *self.pin;
        let reach = match self.kind {
            AccessKind::OnNode | AccessKind::OnTrack => 0,
            AccessKind::OffTrack => SERVED_HALF_PITCHES * job.spec(net).pitch / 2,
            AccessKind::Any | AccessKind::Notched => return is_open(node),
        };
        let serves = |access: &AccessPoint| {
            access.layer == layer && access.entry.rectilinear_distance(entry) as Nm <= reach
        };
        !self.points.iter().any(serves) && is_open(node)
    }

    /// Adds the access point whose stub runs across to the track and then along it. An exhaustive
    /// search also tries the opposite order.
    fn add(&mut self, contact: LayerPoint, via: Option<Piece>, entry: LayerPoint) -> bool {
        let tracks = self.pin.die.tracks.layer(entry.1);
        let [from, to] = [contact.0, entry.0].map(|point| tracks.oriented_point(point));
        let [early, late] =
            [(from.x, to.y), (to.x, from.y)].map(|(x, y)| tracks.oriented_point(Point::new(x, y)));
        let is_added = self.add_by(contact, via, early, entry);
        self.is_exhaustive() && self.add_by(contact, via, late, entry) || is_added
    }

    /// Adds the access point whose stub bends at `corner`, if that is legal and new.
    fn add_by(
        &mut self,
        (contact, layer): LayerPoint,
        via: Option<Piece>,
        corner: Point,
        (entry, stub_layer): LayerPoint,
    ) -> bool {
        let PinAccess { job, die, net, .. } = *self.pin;
        let stub = [contact, corner, entry];
        let wires = Piece::along(stub_layer, &stub, die.process.width(stub_layer));
        let pieces: Vec<Piece> = via.into_iter().chain(wires).collect();
        if self
            .points
            .iter()
            .any(|access| access.pieces == pieces && access.contact == contact)
        {
            return false;
        }
        let rects = pieces.iter().flat_map(|piece| die.rects(piece));
        self.checker.drafts.clear();
        self.checker
            .drafts
            .extend(rects.map(|rect| MetalRect::draft(net, rect)));
        let may_notch = self.kind == AccessKind::Notched;
        let excused = |violation: &Violation| may_notch && violation.kind == ViolationKind::Notch;
        let is_legal = (0..self.checker.drafts.len()).all(|index| {
            let metal = self.checker.drafts[index];
            self.checker.passes(&metal, excused)
        });
        let spec = job.spec(net);
        let off_node = Nm::from(contact != entry) + Nm::from(stub[1] != contact);
        let half_pitches =
            OFF_NODE_HALF_PITCHES * off_node + NOTCH_HALF_PITCHES * Nm::from(may_notch);
        let length = contact.rectilinear_distance(entry) as Nm + half_pitches * spec.pitch / 2;
        let is_legal = is_legal && job.design.bounds().contains(contact);
        self.points.extend(is_legal.then(|| AccessPoint {
            layer: stub_layer,
            contact_layer: layer,
            contact,
            entry,
            heading: None,
            // History multiplies it, so it must not be zero.
            cost: via.map_or(0, |_| spec.costs.via.base) + length.max(1),
            is_covered: false,
            pieces,
        }));
        is_legal
    }
}
