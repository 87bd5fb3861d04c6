//! Pin access: the legal positions for a via on a pin, and the stubs from there to the tracks.

use super::die::Die;
use super::stub::Stub;
use crate::check::chip::{
    Polygon, Polygons, RuleChecker, Violation, cut_violations, polygon_violations,
};
use crate::design::{LayerId, Mask, MetalRect, NetId, Owner, ViaTypeId, ViolationKind};
use crate::geometry::{Nm, Point, Rect, round_to};
use crate::route::copper::LayerPoint;
use crate::route::cost::moves::tracks::{NOTCH_HALF_PITCHES, OFF_NODE_HALF_PITCHES};
use crate::route::job::{Job, Port};
use crate::search::Node;
use crate::space::tracks::TrackOccupancy;

#[derive(Clone, Copy)]
pub(super) struct PinAccess<'a> {
    pub job: &'a Job,
    pub die: &'a Die,
    pub occupancy: &'a TrackOccupancy,
    pub net: NetId,
    /// Whether to find every legal access point, and not only a few good ones.
    pub is_exhaustive: bool,
}

/// How far an access point may stray from the nodes. Each kind takes more room than the last.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum AccessKind {
    OnNode,
    OnTrack,
    OffTrack,
    /// Any of the above, with each of the usual vias.
    Any,
    /// The same with the other vias, such as those of several cuts that wide metal needs.
    OtherVias,
    /// It may also leave a notch, a hole or a step in the pin, which a patch then fills.
    Notched,
}

/// A pin whose access points reach fewer nodes than this gets more kinds, since its neighbours may
/// need those nodes.
pub(super) const FEW_NODES: usize = 3;
/// No off-track access point is added within this many half pitches of a known one.
const SERVED_HALF_PITCHES: Nm = 3;

/// The search for the access points of one port.
struct PinSearch<'a> {
    pin: PinAccess<'a>,
    /// Whether a wire can go on from a node.
    is_open: &'a dyn Fn(Node) -> bool,
    /// Its drafts are the fixed metal round the port, and then the stub that is being tried.
    checker: RuleChecker<'a>,
    /// Those of the fixed rectangles that are the net's own.
    own: Vec<MetalRect>,
    kind: AccessKind,
    stubs: Vec<Stub>,
}

impl PinAccess<'_> {
    pub fn stubs(&self, port: &Port) -> Vec<Stub> {
        let metal = self.metal_of(port);
        self.search(&metal, self.metal_around(&metal), &|node| {
            self.occupancy.is_open(&self.die.tracks, node, self.net)
        })
    }

    /// The stubs from the rectangles of `metal` to the nodes that are open, which clear the metal `around`.
    pub fn search(
        &self,
        metal: &[(LayerId, Rect)],
        around: Vec<MetalRect>,
        is_open: &dyn Fn(Node) -> bool,
    ) -> Vec<Stub> {
        let mut search = PinSearch {
            pin: *self,
            is_open,
            own: around
                .iter()
                .filter(|metal| metal.net == Some(self.net))
                .copied()
                .collect(),
            checker: RuleChecker::of_drafts(&self.die.process, around),
            kind: AccessKind::OnNode,
            stubs: Vec::new(),
        };
        search.checker.index_drafts();
        use AccessKind::*;
        for kind in [OnNode, OnTrack, OffTrack, Any, OtherVias, Notched] {
            if kind == Any && search.node_count() >= FEW_NODES && !self.is_exhaustive
                || kind > Any && search.node_count() > 0
            {
                break;
            }
            search.kind = kind;
            for &(layer, rect) in metal {
                search.by_vias(layer, rect);
                search.by_wires(layer, rect);
            }
        }
        search.stubs
    }

    pub fn metal_of(&self, port: &Port) -> Vec<(LayerId, Rect)> {
        let area = port.shape.bounds();
        let Some(pad) = port.pad else {
            return port.layers.iter().map(|layer| (layer, area)).collect();
        };
        // A net's pads come first, and in order.
        let rects = self.die.fixed.of_net(self.net);
        let first =
            rects.partition_point(|metal| matches!(metal.owner, Owner::Pad(other) if other < pad));
        let rects = rects[first..]
            .iter()
            .take_while(|metal| metal.owner == Owner::Pad(pad));
        let rects = rects.filter(|metal| {
            !metal.mask.is_cut()
                && port.layers.contains(metal.mask.layer())
                && metal.rect.overlaps(area)
        });
        rects
            .map(|metal| (metal.mask.layer(), metal.rect.between(area)))
            .collect()
    }

    /// The fixed metal that any stub from `metal` could come near.
    pub fn metal_around(&self, metal: &[(LayerId, Rect)]) -> Vec<MetalRect> {
        let (die, mut around) = (self.die, Vec::new());
        let (Some(bounds), Some(low), Some(high)) = (
            metal.iter().map(|shape| shape.1).reduce(Rect::union),
            metal.iter().map(|shape| shape.0.index()).min(),
            metal.iter().map(|shape| shape.0.index()).max(),
        ) else {
            return around;
        };
        let last = die.tracks.layers.len() - 1;
        for mask in (2 * low.saturating_sub(1)..=2 * last.min(high + 1)).map(Mask::new) {
            let rules = die.process.rules(mask);
            let on_tracks = die
                .tracks
                .layer(mask.layer())
                .span_around(self.reach_from(bounds))
                .filter(|_| !mask.is_cut());
            let area = bounds.union(on_tracks.unwrap_or(bounds));
            let ends = rules.line_ends.iter().map(|end| end.within + end.width);
            let others = ends
                .chain(rules.adjacent_cuts.iter().map(|rule| rule.within))
                .max()
                .unwrap_or(0);
            let reach = die.via_reach(mask)
                + die
                    .fixed
                    .reach(mask, die.via_reach(mask))
                    .max(rules.min_width)
                    .max(others);
            die.fixed
                .near((mask, area.grown(reach + 1)), |metal| around.push(*metal));
        }
        around
    }

    /// The area whose nodes are tried. An exhaustive search looks further, since off-track pins that
    /// lie side by side need stubs of different lengths.
    fn reach_from(&self, rect: Rect) -> Rect {
        rect.grown(Nm::from(self.is_exhaustive) * self.die.tracks.pitch)
    }

    /// The point nearest to `node` at which `shape` lies within `rect`. Where `shape` is the larger,
    /// it covers `rect` instead.
    fn nearest_fit(&self, rect: Rect, shape: Rect, node: Point) -> Point {
        let (low, high, snap) = (rect.min - shape.min, rect.max - shape.max, self.job.snap());
        let fit = |low: Nm, high: Nm, value: Nm| {
            round_to(value.clamp(low.min(high), low.max(high)), snap)
        };
        Point::new(fit(low.x, high.x, node.x), fit(low.y, high.y, node.y))
    }
}

impl PinSearch<'_> {
    fn by_vias(&mut self, layer: LayerId, rect: Rect) {
        let die = self.pin.die;
        let others = [layer.index().checked_sub(1), Some(layer.index() + 1)];
        for other in others
            .into_iter()
            .flatten()
            .filter(|&other| other < die.tracks.layers.len())
            .map(LayerId::new)
        {
            let vias = &die.tracks.vias[layer.min(other).index()];
            let (usual, unusual) = vias.all.split_at(vias.usual);
            let area = if self.is_exhaustive() {
                self.pin.reach_from(rect)
            } else {
                rect
            };
            'nodes: for (node, entry) in die.tracks.layer(other).nodes_around(area) {
                let is_near = self.kind > AccessKind::OnNode || rect.contains(entry);
                if !is_near || !self.is_wanted(node, (entry, other)) {
                    continue;
                }
                for &via in if self.kind == AccessKind::OtherVias {
                    unusual
                } else {
                    usual
                } {
                    for at in self.via_positions([layer, other], rect, via, entry) {
                        if self.add((at, layer), Some(via), node) && self.kind < AccessKind::Any {
                            continue 'nodes;
                        }
                    }
                }
            }
        }
    }

    fn is_exhaustive(&self) -> bool {
        self.pin.is_exhaustive && self.kind >= AccessKind::Any
    }

    /// The positions on `rect` that the current kind allows for a via that leads to `entry`.
    fn via_positions(
        &self,
        [layer, other]: [LayerId; 2],
        rect: Rect,
        via: ViaTypeId,
        entry: Point,
    ) -> impl Iterator<Item = Point> + use<> {
        let (die, kind) = (self.pin.die, self.kind);
        let mut rects = die.process.via_rects(via, Point::default());
        let pad = rects
            .find(|&(mask, _)| mask == Mask::metal(layer))
            .map(|(_, rect)| rect);
        let nearest_fit = self.pin.nearest_fit(rect, pad.unwrap_or_default(), entry);
        let tracks = die.tracks.layer(other);
        let on_track = tracks.oriented_point(Point::new(
            tracks.oriented_point(nearest_fit).x,
            tracks.oriented_point(entry).y,
        ));
        // A position that an earlier kind has too was tried there.
        let positions = [
            (AccessKind::OnNode, Some(entry)),
            (
                AccessKind::OnTrack,
                Some(on_track).filter(|&at| at != entry),
            ),
            (
                AccessKind::OffTrack,
                Some(nearest_fit).filter(|&at| at != on_track),
            ),
        ];
        let is_allowed = move |needed| needed == kind || kind >= AccessKind::Any;
        positions.into_iter().filter_map(move |(needed, at)| {
            at.filter(|&at| is_allowed(needed) && rect.contains(at))
        })
    }

    fn by_wires(&mut self, layer: LayerId, rect: Rect) {
        if matches!(self.kind, AccessKind::OnTrack | AccessKind::OtherVias) {
            return;
        }
        let die = self.pin.die;
        let end = Rect::default().grown(die.process.width(layer) / 2);
        for (node, entry) in die.tracks.layer(layer).nodes_around(rect) {
            let contact = match self.kind {
                AccessKind::OnNode => entry,
                _ => self.pin.nearest_fit(rect, end, entry),
            };
            if rect.contains(contact) && self.is_wanted(node, (entry, layer)) {
                self.add((contact, layer), None, node);
            }
        }
    }

    /// How many nodes the access points reach. Those on the lowest layer do not count, since the
    /// cells leave little room there.
    fn node_count(&self) -> usize {
        let is_first = |&(index, stub): &(usize, &Stub)| {
            self.stubs[..index]
                .iter()
                .all(|other| other.node != stub.node)
        };
        let is_above = |(_, stub): &(usize, &Stub)| self.pin.die.tracks.locate(stub.node).0 > 0;
        self.stubs
            .iter()
            .enumerate()
            .filter(is_above)
            .filter(is_first)
            .take(FEW_NODES)
            .count()
    }

    /// A node needs only one access point, and an off-track one only if the pin has none near it.
    fn is_wanted(&self, node: Node, (entry, layer): LayerPoint) -> bool {
        let die = self.pin.die;
        let serves = |stub: &Stub| match self.kind {
            AccessKind::OnNode | AccessKind::OnTrack => stub.node == node,
            AccessKind::OffTrack => {
                let (at, on) = die.tracks.point(stub.node);
                on == layer
                    && at.rectilinear_distance(entry) as Nm
                        <= SERVED_HALF_PITCHES * die.tracks.pitch / 2
            }
            _ => false,
        };
        !self.stubs.iter().any(serves) && (self.is_open)(node)
    }

    /// Adds the access point whose stub runs across to the track and then along it. An exhaustive
    /// search also tries the opposite order.
    fn add(&mut self, contact: LayerPoint, via: Option<ViaTypeId>, node: Node) -> bool {
        let is_added = self.add_stub(Stub::new(contact, via, false, node));
        let (entry, _) = self.pin.die.tracks.point(node);
        let has_bend = entry.x != contact.0.x && entry.y != contact.0.y;
        self.is_exhaustive() && has_bend && self.add_stub(Stub::new(contact, via, true, node))
            || is_added
    }

    /// Adds `stub` with its cost, if it is legal and new.
    fn add_stub(&mut self, mut stub: Stub) -> bool {
        let PinAccess { job, die, net, .. } = self.pin;
        let (_, [contact, corner, entry]) = stub.line(die);
        let is_known = |other: &Stub| other.has_pieces_of(&stub);
        if self.stubs.iter().any(is_known)
            || !die.bounds.contains(contact)
            || !self.is_legal(&mut stub)
        {
            return false;
        }
        let off_node = Nm::from(contact != entry) + Nm::from(corner != contact);
        let half_pitches = OFF_NODE_HALF_PITCHES * off_node
            + NOTCH_HALF_PITCHES * Nm::from(self.kind == AccessKind::Notched);
        let length =
            contact.rectilinear_distance(entry) as Nm + half_pitches * die.tracks.pitch / 2;
        // History multiplies it, so it must not be zero.
        let cost = Nm::from(stub.has_via()) * job.spec(net).costs.via.base + length.max(1);
        stub.cost = cost.try_into().unwrap_or(u32::MAX);
        self.stubs.push(stub);
        true
    }

    /// Also notes whether `stub` widens the pin.
    fn is_legal(&mut self, stub: &mut Stub) -> bool {
        let (PinAccess { die, net, .. }, fixed) = (self.pin, self.checker.drafts.len());
        for (piece, index) in stub.pieces(die).zip(0..) {
            let metal = die.rects(&piece).map(|rect| MetalRect {
                owner: Owner::DraftPiece(index),
                ..MetalRect::draft(net, rect)
            });
            self.checker.drafts.extend(metal);
        }
        let may_notch = self.kind == AccessKind::Notched;
        let excused = |violation: &Violation| {
            may_notch
                && matches!(
                    violation.kind,
                    ViolationKind::Notch | ViolationKind::EnclosedArea | ViolationKind::MinStep
                )
        };
        let mut changes_shape = false;
        let is_legal = (fixed..self.checker.drafts.len()).all(|index| {
            let metal = self.checker.drafts[index];
            let rules = die.process.rules(metal.mask);
            let mut own = self
                .own
                .iter()
                .filter(|own| own.mask == metal.mask && own.rect.meets(metal.rect))
                .peekable();
            let touches = own.peek().is_some() && !metal.mask.is_cut();
            let is_covered = touches && own.any(|own| own.rect.encloses(metal.rect));
            stub.widens_pin |= !is_covered && metal.mask == Mask::metal(stub.contact().1);
            changes_shape |=
                touches && (!rules.min_cuts.is_empty() || !is_covered && rules.has_polygon_rules());
            self.checker.passes(&metal, excused)
        }) && (!changes_shape || self.merges_legally(fixed, excused));
        self.checker.drafts.truncate(fixed);
        is_legal
    }

    /// Whether the pin and the stub, which is the drafts from `first` on, keep the rules on their union.
    fn merges_legally(&mut self, first: usize, excused: impl Fn(&Violation) -> bool) -> bool {
        let (process, rects) = (
            &self.pin.die.process,
            [&self.own, &self.checker.drafts[first..]].concat(),
        );
        let mut is_legal = true;
        let mut report = |index: usize, violation: Violation| {
            is_legal &= index < self.own.len() || excused(&violation)
        };
        cut_violations(process, &rects, &mut report);
        for members in Polygons::new(process, &rects).iter() {
            let polygon = Polygon {
                rules: process.rules(rects[members[0]].mask),
                rects: &rects,
                members,
            };
            polygon_violations(polygon, &mut report);
            for (index, rect) in polygon.wide_parts() {
                self.checker
                    .check_wide_part(&rects[index], rect, |violation| report(index, violation));
            }
        }
        is_legal
    }
}
