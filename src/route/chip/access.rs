//! Pin access: the legal places for a via on a pin, and the stubs from there to the tracks.

use std::collections::BTreeSet;

use super::Chip;
use crate::check::chip::{RuleChecker, Violation};
use crate::design::{LayerId, LayerRect, Mask, MetalRect, NetId, ViaTypeId, ViolationKind};
use crate::geometry::{Nm, Point, Rect, round_to};
use crate::route::access::Exit;
use crate::route::job::{Job, Site};
use crate::route::piece::{Piece, Spot};
use crate::search::Node;

pub(in crate::route) struct PinAccess<'a> {
    pub job: &'a Job,
    pub chip: &'a Chip,
    pub net: NetId,
    /// Whether a wire can go on from a node.
    pub is_open: &'a dyn Fn(Node) -> bool,
    /// Whether the usual exits have left conflicts, so that all which are legal are worth their time.
    pub is_thorough: bool,
}

/// How far an exit may stray from the nodes. Each takes more room from the neighbours than the last.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Licence {
    OnNode,
    OnTrack,
    OffTrack,
    /// Any of these, with every via.
    Any,
    /// It may also leave a notch in the pin, which a patch then fills.
    Notched,
}

/// A pin whose exits land on fewer nodes gets every exit that is legal, since its neighbours may need
/// the room of the usual ones.
const FEW_LANDINGS: usize = 3;
/// An exit makes one off the track needless at its own node and the next, with half a pitch to spare.
const SERVED_HALF_PITCHES: Nm = 3;

/// The exits of one site that have been found so far.
struct Search<'a> {
    access: &'a PinAccess<'a>,
    checker: RuleChecker<'a>,
    licence: Licence,
    exits: Vec<Exit>,
}

impl PinAccess<'_> {
    pub fn exits(&self, site: &Site) -> Vec<Exit> {
        let (fixed, metal) = ([&self.chip.fixed], self.metal_of(site));
        let mut search = Search {
            access: self,
            checker: RuleChecker::new(&self.chip.process, &fixed),
            licence: Licence::OnNode,
            exits: Vec::new(),
        };
        for licence in [
            Licence::OnNode,
            Licence::OnTrack,
            Licence::OffTrack,
            Licence::Any,
            Licence::Notched,
        ] {
            let landings = search.landings();
            if licence == Licence::Any && landings >= FEW_LANDINGS && !self.is_thorough
                || licence == Licence::Notched && landings > 0
            {
                break;
            }
            search.licence = licence;
            for &(mask, rect) in &metal {
                search.by_vias(mask.layer(), rect);
                search.by_wires(mask.layer(), rect);
            }
        }
        search.exits
    }

    fn metal_of(&self, site: &Site) -> Vec<LayerRect> {
        let (area, mut metal) = (site.shape.bounds(), Vec::new());
        let Some(pad) = site.pad else {
            let masks = site.layers.iter().map(Mask::metal);
            return masks.map(|mask| (mask, area)).collect();
        };
        for (mask, rect) in self.job.design.pads[pad].rects() {
            if site.layers.contains(mask.layer()) && rect.overlaps(area) {
                metal.push((mask, rect.between(area)));
            }
        }
        metal
    }

    /// The point nearest to `node` round which `shape` lies within `rect`, or else in its middle.
    fn seat(&self, rect: Rect, shape: Rect, node: Point) -> Point {
        let (low, high, snap) = (rect.min - shape.min, rect.max - shape.max, self.job.snap());
        let seat = |low: Nm, high: Nm, value: Nm| match low <= high {
            true => round_to(value.clamp(low, high), snap),
            false => round_to(value.clamp(high, low), snap),
        };
        Point::new(seat(low.x, high.x, node.x), seat(low.y, high.y, node.y))
    }
}

impl Search<'_> {
    fn by_vias(&mut self, layer: LayerId, rect: Rect) {
        let PinAccess { job, chip, net, .. } = *self.access;
        let others = [layer.index().checked_sub(1), Some(layer.index() + 1)];
        for other in others
            .into_iter()
            .flatten()
            .filter(|&l| l < chip.tracks.planes.len())
        {
            let other = LayerId::new(other);
            if !job.plan(net).layers.contains(other) {
                continue;
            }
            let (plane, kinds) = (
                chip.tracks.plane(other),
                &chip.tracks.plane(layer.min(other)).vias,
            );
            'nodes: for (node, landing) in plane.nodes_around(self.reach_from(rect)) {
                let is_near = self.licence > Licence::OnNode || rect.contains(landing);
                if !is_near || !self.is_wanted(node, (landing, other)) {
                    continue;
                }
                for &kind in kinds {
                    for at in self.places([layer, other], rect, kind, landing) {
                        let via = Piece::via(at, (kind, job.design.via_types[kind].layers));
                        if self.add((at, layer), Some(via), (landing, other))
                            && self.licence < Licence::Any
                        {
                            continue 'nodes;
                        }
                    }
                }
            }
        }
    }

    /// Pins that are off the tracks side by side need stubs of different lengths.
    fn reach_from(&self, rect: Rect) -> Rect {
        let PinAccess { job, net, .. } = *self.access;
        rect.grown(Nm::from(self.is_thorough()) * job.plan(net).pitch)
    }

    fn is_thorough(&self) -> bool {
        self.access.is_thorough && self.licence >= Licence::Any
    }

    /// Where on `rect` the licence allows a via that is to lead to `landing`.
    fn places(
        &self,
        [layer, other]: [LayerId; 2],
        rect: Rect,
        kind: ViaTypeId,
        landing: Point,
    ) -> impl Iterator<Item = Point> + use<> {
        let chip = self.access.chip;
        let mut rects = chip.process.via_rects(kind, Point::default());
        let pad = rects
            .find(|tile| tile.0 == Mask::metal(layer))
            .map(|tile| tile.1);
        let seat = self.access.seat(rect, pad.unwrap_or_default(), landing);
        let plane = chip.tracks.plane(other);
        let on_track = Point::new(plane.turned_point(seat).x, plane.turned_point(landing).y);
        let places = [
            (Licence::OnNode, landing),
            (Licence::OnTrack, plane.turned_point(on_track)),
            (Licence::OffTrack, seat),
        ];
        let licence = self.licence;
        let is_allowed = move |needed| needed == licence || licence >= Licence::Any;
        places
            .into_iter()
            .filter_map(move |(needed, at)| (is_allowed(needed) && rect.contains(at)).then_some(at))
    }

    fn by_wires(&mut self, layer: LayerId, rect: Rect) {
        let PinAccess { job, chip, net, .. } = *self.access;
        if !job.plan(net).layers.contains(layer) || self.licence == Licence::OnTrack {
            return;
        }
        let end = Rect::default().grown(chip.process.width(layer) / 2);
        for (node, landing) in chip.tracks.plane(layer).nodes_around(rect) {
            let tie = match self.licence {
                Licence::OnNode => landing,
                _ => self.access.seat(rect, end, landing),
            };
            if rect.contains(tie) && self.is_wanted(node, (landing, layer)) {
                self.add((tie, layer), None, (landing, layer));
            }
        }
    }

    /// On how many nodes the exits land. The cells leave little room on the lowest layer, so that
    /// does not count.
    fn landings(&self) -> usize {
        let above = self.exits.iter().filter(|exit| exit.layer.index() > 0);
        BTreeSet::from_iter(above.map(|exit| (exit.landing, exit.layer))).len()
    }

    /// A node needs only one exit, and one off the track only if the pin has no other near it.
    fn is_wanted(&self, node: Node, (landing, layer): Spot) -> bool {
        let PinAccess {
            job, net, is_open, ..
        } = *self.access;
        let reach = match self.licence {
            Licence::OnNode | Licence::OnTrack => 0,
            Licence::OffTrack => SERVED_HALF_PITCHES * job.plan(net).pitch / 2,
            Licence::Any | Licence::Notched => return is_open(node),
        };
        let serves = |exit: &Exit| {
            exit.layer == layer && exit.landing.rectilinear_distance(landing) as Nm <= reach
        };
        !self.exits.iter().any(serves) && is_open(node)
    }

    /// Adds the exit whose stub runs across to the track and then along it. A thorough search also
    /// tries the other way round.
    fn add(&mut self, tie: Spot, via: Option<Piece>, landing: Spot) -> bool {
        let plane = self.access.chip.tracks.plane(landing.1);
        let [from, to] = [tie.0, landing.0].map(|point| plane.turned_point(point));
        let [early, late] =
            [(from.x, to.y), (to.x, from.y)].map(|(x, y)| plane.turned_point(Point::new(x, y)));
        let is_added = self.add_by(tie, via, early, landing);
        self.is_thorough() && self.add_by(tie, via, late, landing) || is_added
    }

    /// Adds the exit whose stub bends at `corner`, if that is legal and new.
    fn add_by(
        &mut self,
        (tie, layer): Spot,
        via: Option<Piece>,
        corner: Point,
        (landing, stub_layer): Spot,
    ) -> bool {
        let PinAccess { job, chip, net, .. } = *self.access;
        let stub = [tie, corner, landing];
        let wires = Piece::along(stub_layer, &stub, chip.process.width(stub_layer));
        let pieces: Vec<Piece> = via.into_iter().chain(wires).collect();
        if self
            .exits
            .iter()
            .any(|exit| exit.pieces == pieces && exit.tie == tie)
        {
            return false;
        }
        let rects = pieces.iter().flat_map(|piece| chip.rects(piece));
        self.checker.drafts.clear();
        self.checker
            .drafts
            .extend(rects.map(|tile| MetalRect::draft(net, tile)));
        let may_notch = self.licence == Licence::Notched;
        let excused = |violation: &Violation| may_notch && violation.kind == ViolationKind::Notch;
        let is_legal = (0..self.checker.drafts.len()).all(|place| {
            let plate = self.checker.drafts[place];
            self.checker.passes(&plate, excused)
        });
        let plan = job.plan(net);
        // A stub that is off the nodes takes the room of more than one.
        let strays = Nm::from(tie != landing) + Nm::from(stub[1] != tie) + 2 * Nm::from(may_notch);
        let length = tie.rectilinear_distance(landing) as Nm + strays * plan.pitch / 2;
        let is_legal = is_legal && job.design.bounds().contains(tie);
        self.exits.extend(is_legal.then(|| Exit {
            layer: stub_layer,
            tie_layer: layer,
            tie,
            landing,
            heading: None,
            // History multiplies it, so it is never nothing.
            cost: via.map_or(0, |_| plan.via_cost) + length.max(1),
            is_covered: false,
            pieces,
        }));
        is_legal
    }
}
