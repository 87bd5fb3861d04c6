//! Pin access: the legal places for a via on a pin, and the stubs from there to the tracks.

use super::Chip;
use crate::check::chip::{Inspector, Offence};
use crate::design::{LayerId, NetId, Plate, Tile, ViaTypeId, ViolationKind};
use crate::geometry::{Nm, Point, Rect, round_to};
use crate::route::access::Exit;
use crate::route::job::{Job, Site};
use crate::route::piece::Piece;
use crate::search::Node;

pub(in crate::route) struct PinAccess<'a> {
    pub job: &'a Job,
    pub chip: &'a Chip,
    pub net: NetId,
    /// Whether a wire can go on from a node.
    pub is_open: &'a dyn Fn(Node) -> bool,
}

/// How far an exit may stray from the nodes. Each takes more room from the neighbours than the last.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Licence {
    OnNode,
    OnTrack,
    OffTrack,
    /// It may also leave a notch in the pin, which a patch then fills.
    Notched,
}

/// Each licence is given only to a pin that has fewer ways to the next layer than this.
const LICENCES: [(Licence, usize); 4] = [
    (Licence::OnNode, usize::MAX),
    (Licence::OnTrack, 4),
    (Licence::OffTrack, 2),
    (Licence::Notched, 1),
];

/// The exits of one site that have been found so far.
struct Search<'a> {
    access: &'a PinAccess<'a>,
    inspector: Inspector<'a>,
    licence: Licence,
    exits: Vec<Exit>,
    /// Where they land.
    nodes: Vec<Node>,
}

impl PinAccess<'_> {
    /// At most one for each node.
    pub fn exits(&self, site: &Site) -> Vec<Exit> {
        let (fixed, metal) = ([&self.chip.fixed], self.metal_of(site));
        let mut search = Search {
            access: self,
            inspector: Inspector::new(&self.chip.process, &fixed),
            licence: Licence::OnNode,
            exits: Vec::new(),
            nodes: Vec::new(),
        };
        // The cells leave little room for wires on the lowest layer, so only vias count there.
        let counts = |exit: &&Exit| exit.layer.index() > 0;
        for (licence, enough) in LICENCES {
            if search.exits.iter().filter(counts).count() >= enough {
                break;
            }
            search.licence = licence;
            for &(level, rect) in &metal {
                search.by_vias(level.layer(), rect);
                search.by_wires(level.layer(), rect);
            }
        }
        search.exits
    }

    fn metal_of(&self, site: &Site) -> Vec<Tile> {
        let (area, mut metal) = (site.shape.bounds(), Vec::new());
        let Some(pad) = site.pad else {
            let levels = site.layers.iter().map(crate::design::Level::metal);
            return levels.map(|level| (level, area)).collect();
        };
        for (level, rect) in self.job.design.pads[pad].tiles() {
            if site.layers.contains(level.layer()) && rect.overlaps(area) {
                metal.push((level, rect.between(area)));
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
            for (node, landing) in plane.nodes_around(rect) {
                let is_near = self.licence > Licence::OnNode || rect.contains(landing);
                if is_near && self.is_wanted(node) {
                    let tried = |&kind| self.by_via([layer, other], rect, kind, landing);
                    let exit = kinds.iter().find_map(tried);
                    self.add(node, exit);
                }
            }
        }
    }

    fn by_via(
        &mut self,
        [layer, other]: [LayerId; 2],
        rect: Rect,
        kind: ViaTypeId,
        landing: Point,
    ) -> Option<Exit> {
        let PinAccess { job, chip, .. } = *self.access;
        let mut tiles = chip.process.via_tiles(kind, Point::default());
        let (_, pad) = tiles.find(|(level, _)| !level.is_cut() && level.layer() == layer)?;
        let (seat, plane) = (
            self.access.seat(rect, pad, landing),
            chip.tracks.plane(other),
        );
        let on_track = Point::new(plane.turned_point(seat).x, plane.turned_point(landing).y);
        let on_track = plane.turned_point(on_track);
        let places = match self.licence {
            Licence::OnNode => &[landing][..],
            Licence::OnTrack => &[on_track],
            Licence::OffTrack => &[seat],
            Licence::Notched => &[landing, on_track, seat],
        };
        places
            .iter()
            .filter(|&&at| rect.contains(at))
            .find_map(|&at| {
                let via = Piece::via(at, (kind, job.design.via_types[kind].layers));
                self.exit((at, layer), Some(via), other, landing)
            })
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
            if rect.contains(tie) && self.is_wanted(node) {
                let exit = self.exit((tie, layer), None, layer, landing);
                self.add(node, exit);
            }
        }
    }

    fn is_wanted(&self, node: Node) -> bool {
        !self.nodes.contains(&node) && (self.access.is_open)(node)
    }

    fn add(&mut self, node: Node, exit: Option<Exit>) {
        self.nodes.extend(exit.as_ref().map(|_| node));
        self.exits.extend(exit);
    }

    /// The exit whose stub runs on `stub_layer` across to the track and then along it, if it is legal.
    fn exit(
        &mut self,
        (tie, layer): (Point, LayerId),
        via: Option<Piece>,
        stub_layer: LayerId,
        landing: Point,
    ) -> Option<Exit> {
        let PinAccess { job, chip, net, .. } = *self.access;
        let plane = chip.tracks.plane(stub_layer);
        let corner = Point::new(plane.turned_point(tie).x, plane.turned_point(landing).y);
        let stub = [tie, plane.turned_point(corner), landing];
        let wires = Piece::along(stub_layer, &stub, chip.process.width(stub_layer));
        let pieces: Vec<Piece> = via.into_iter().chain(wires).collect();
        let tiles = pieces.iter().flat_map(|piece| chip.tiles(piece));
        self.inspector.drafts.clear();
        self.inspector
            .drafts
            .extend(tiles.map(|tile| Plate::draft(net, tile)));
        let may_notch = self.licence == Licence::Notched;
        let excused = |offence: &Offence| may_notch && offence.kind == ViolationKind::Notch;
        let is_legal = (0..self.inspector.drafts.len()).all(|place| {
            let plate = self.inspector.drafts[place];
            self.inspector.passes(&plate, excused)
        });
        let plan = job.plan(net);
        // A stub that is off the nodes takes the room of more than one.
        let stray = plan.pitch * (self.licence as Nm) / 2;
        (is_legal && job.design.bounds().contains(tie)).then(|| Exit {
            layer: stub_layer,
            tie_layer: layer,
            tie,
            landing,
            heading: None,
            cost: via.map_or(0, |_| plan.via_cost)
                + tie.rectilinear_distance(landing) as Nm
                + stray,
            is_covered: false,
            pieces,
        })
    }
}
