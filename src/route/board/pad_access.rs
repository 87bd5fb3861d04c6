//! Finds the access points of a port: the exact stubs that lead from it to nodes of a grid or graph.
//!
//! A pad with room round it gets one stub, to the nearest node. A fine pad gets several in each
//! direction, of staggered lengths and necked if need be, so that its neighbours can get out too.

use crate::design::{Body, LayerId, NECK_REACH, NetId, Place};
use crate::geometry::{Direction, Nm, Point, Segment, Shape, corners_of, dogleg, round_up_to};
use crate::route::connect::AccessPoint;
use crate::route::copper::Piece;
use crate::route::job::{Gauge, NetSpec, Port, SizeStep};
use crate::route::layout::Layout;

/// How many access points beyond the pad's edge one direction gets.
const POINTS_PER_DIRECTION: usize = 6;
/// How many pitches beyond the pad a stub of full width may end. From there the search does better.
const STUB_PITCHES: Nm = 3;
/// A stub's start slides in steps of this fraction of the wire's width, or of the pad's size if
/// those steps are larger.
const SLIDES_PER_WIDTH: Nm = 8;
const SLIDES_PER_PAD: Nm = 64;
/// The start may lie off the pad by this share of the width, since the wire's end still overlaps it.
const OVERHANG: f64 = 0.25;
/// A via onto a pour keeps this fraction of a pitch more from fixed things than the rules ask.
const VIA_ROOM_DIVISOR: Nm = 16;

/// Says whether a wire of some gauge can start at the node at a point.
pub(super) type IsOpen<'a> = &'a dyn Fn(Gauge, Point, LayerId) -> bool;

pub(super) struct PadAccess<'a> {
    pub layout: &'a Layout<'a>,
    pub net: NetId,
    /// Nodes lie on multiples of this.
    pub node_pitch: Nm,
    /// The distance between two access points in one direction.
    pub stride: Nm,
    pub sizes: SizeStep,
    /// Whether a via's ring may touch its pad.
    pub is_last_resort: bool,
    /// The narrow wires that the search can make of its own, the widest first.
    pub narrow: &'a [Gauge],
    pub is_open: IsOpen<'a>,
}

/// Where on its port a stub may start.
#[derive(Clone, Copy)]
enum Start {
    AtCentre,
    /// As far from the centre as it must, to keep clear of the neighbours.
    Sliding,
}

impl PadAccess<'_> {
    pub fn access_points(&self, port: &Port) -> Vec<AccessPoint> {
        let on_layer = |layer| match port.pour_layer {
            Some(pour_layer) => Vec::from_iter(self.onto_pour(port, layer, pour_layer)),
            None => self.onto_copper(port, layer),
        };
        let mut points = Vec::from_iter(port.layers.iter().flat_map(on_layer));
        points.extend(
            port.via_sites
                .iter()
                .flat_map(|&site| self.through_via(port, site)),
        );
        points
    }

    /// The access points on other layers that a via at `site` gives to a surface pad.
    fn through_via(&self, port: &Port, site: Point) -> Vec<AccessPoint> {
        let (layout, spec, mut points) = (self.layout, self.spec(), Vec::new());
        let may_take_stub =
            |&layer: &LayerId| site == port.at || !layout.job.planes.layers().contains(layer);
        let Some(layer) = port.layers.iter().next().filter(may_take_stub) else {
            return points;
        };
        let gauges = [Gauge::Full].into_iter().chain(self.narrow.iter().copied());
        let widths = || {
            gauges
                .clone()
                .map(|gauge| (gauge, layout.job.width_of(self.net, layer, gauge)))
        };
        let stub = widths()
            .map(|(_, width)| width)
            .chain(spec.neck(layer))
            .find_map(|width| self.with_stub(port, layer, vec![port.at, site], width));
        let Some(stub) = stub else { return points };
        let mut unreached = spec.layers.without(port.layers);
        for &kind in spec
            .sizes
            .vias(self.sizes)
            .iter()
            .filter(|via| via.layers.contains(layer))
        {
            let Some(via) = layout.job.fitted(self.net, Piece::via(site, kind)).next() else {
                continue;
            };
            let body = layout.body(self.net, &via);
            if !kind.layers.meets(unreached)
                || !layout.clears_fixed(&body)
                || !self.is_last_resort && layout.touches_pad(&body)
            {
                continue;
            }
            let on_via = Port {
                at: site,
                shape: Shape::circle(site, 2),
                via_sites: Vec::new(),
                ..*port
            };
            for (other, node) in kind
                .layers
                .and(unreached)
                .iter()
                .flat_map(|other| self.nodes_round(site).map(move |node| (other, node)))
            {
                let Some(mut access) = self
                    .direct(&on_via, other, node)
                    .filter(|_| widths().any(|(gauge, _)| (self.is_open)(gauge, node, other)))
                else {
                    continue;
                };
                access.pieces.extend(stub.pieces.iter().chain([&via]));
                let cost = access.cost + stub.cost + spec.costs.via.base + spec.via_surcharge(kind);
                points.push(AccessPoint {
                    contact: stub.contact,
                    contact_layer: layer,
                    cost,
                    is_covered: false,
                    ..access
                });
            }
            unreached = unreached.without(kind.layers);
        }
        points
    }

    fn spec(&self) -> &NetSpec {
        self.layout.job.spec(self.net)
    }

    /// The access points of a pad, via or wire.
    fn onto_copper(&self, port: &Port, layer: LayerId) -> Vec<AccessPoint> {
        let (spec, nearest) = (self.spec(), port.at.snapped(self.node_pitch));
        let direct = (self.is_open)(Gauge::Full, nearest, layer)
            .then(|| self.direct(port, layer, nearest))
            .flatten();
        if let Some(access) = &direct {
            let is_on_own_grid = access.pieces.is_empty() && self.layout.job.design.grid.is_some();
            if is_on_own_grid || self.has_room(port, layer, nearest) {
                return Vec::from_iter(direct);
            }
        }
        let neck = spec.neck(layer).filter(|_| port.pad.is_some());
        let mut points = self.radial(port, layer, spec.width(layer), Start::AtCentre);
        let is_trapped = |points: &[AccessPoint]| {
            (points.iter()).all(|access| port.shape.depth(access.entry) > 0.0)
        };
        if let Some(width) = spec.sizes.width(self.sizes) {
            points.extend(self.radial(port, layer, width, Start::AtCentre));
        }
        if let Some(neck) = neck
            && (is_trapped(&points) || self.narrow.contains(&Gauge::Neck))
        {
            points.extend(self.radial(port, layer, neck, Start::AtCentre));
        }
        if points.is_empty() {
            points = self.radial(
                port,
                layer,
                neck.unwrap_or(spec.width(layer)),
                Start::Sliding,
            );
        }
        if is_trapped(&points)
            && let Some(fine) = self.layout.job.neck_at(self.net, port, layer)
            && Some(fine) < neck
        {
            points.extend(self.radial(port, layer, fine, Start::AtCentre));
        }
        points.extend(direct);
        points
    }

    /// Whether a wire can go on from `node` in every direction.
    fn has_room(&self, port: &Port, layer: LayerId, node: Point) -> bool {
        let job = self.layout.job;
        // If the pad's own clearance is below its net's, the nodes may be free now, but blocked
        // once the neighbouring pads have their wires.
        let local = port.pad.and_then(|pad| job.design.pads[pad].clearance);
        let mut around = Direction::all().map(|way| node + way.step() * self.node_pitch);
        local.is_none_or(|local| local >= job.rules().wire_clearance(self.net))
            && around.all(|next| (self.is_open)(Gauge::Full, next, layer))
    }

    /// The access point of a port on a pour. Any spot of the port will do, so it needs no stub if
    /// a node lies there.
    fn onto_pour(&self, port: &Port, layer: LayerId, pour_layer: LayerId) -> Option<AccessPoint> {
        let (layout, spec) = (self.layout, self.spec());
        let open = self
            .nodes_round(port.at)
            .filter(|&node| (self.is_open)(Gauge::Full, node, layer));
        let mut nodes = Vec::from_iter(open);
        nodes.sort_by_key(|node| node.distance(port.at) as Nm);
        nodes.into_iter().find_map(|node| {
            let mut access = match port.shape.depth(node) > 0.0 {
                true => AccessPoint {
                    cost: 0,
                    ..self.with_stub(port, layer, vec![node], spec.width(layer))?
                },
                false => self.direct(port, layer, node)?,
            };
            (access.contact_layer, access.is_covered) = (pour_layer, false);
            if layer != pour_layer {
                let via = layout
                    .job
                    .fitted(self.net, Piece::via(access.contact, spec.via?))
                    .next()?;
                let body = layout.body(self.net, &via);
                // Solder could flow into a via that all but touches a pad.
                let with_room = Body {
                    shape: body.shape.grown(spec.pitch / VIA_ROOM_DIVISOR),
                    ..body.clone()
                };
                if layout.fixed_collisions(&with_room).next().is_some()
                    || !layout.admits(&body)
                    || layout.is_in_margin(&body)
                {
                    return None;
                }
                let is_plane = layout.job.design.is_plane_layer(pour_layer);
                access.pieces.push(via);
                access.cost += spec.costs.via.onto_pour(spec.pitch, is_plane);
            }
            Some(access)
        })
    }

    /// The access point at `node`, by the shortest stub from the port's centre.
    fn direct(&self, port: &Port, layer: LayerId, node: Point) -> Option<AccessPoint> {
        let corners = dogleg(port.at, node, self.layout.job.method.allows_diagonals);
        let access = corners.into_iter().find_map(|corner| {
            self.with_stub(
                port,
                layer,
                vec![port.at, corner, node],
                self.spec().width(layer),
            )
        })?;
        Some(AccessPoint {
            heading: None,
            ..access
        })
    }

    /// The access points whose stubs run straight out of the port, and then bend onto a node.
    fn radial(&self, port: &Port, layer: LayerId, width: Nm, start: Start) -> Vec<AccessPoint> {
        let job = self.layout.job;
        let directions =
            Direction::all().filter(|d| job.method.searches_diagonals || !d.is_diagonal());
        let rays = directions.filter_map(|direction| {
            let is_legal = |&point: &Point| {
                self.clears_fixed(layer, Segment::at(point), width) && job.design.is_on_board(point)
            };
            let start = self.starts(port, direction, width, start).find(is_legal)?;
            Some(self.along_ray(port, layer, width, start, direction))
        });
        rays.flatten().collect()
    }

    /// The access points along the ray from `start`: at most one on the port, and a few beyond it.
    fn along_ray(
        &self,
        port: &Port,
        layer: LayerId,
        width: Nm,
        start: Point,
        direction: Direction,
    ) -> Vec<AccessPoint> {
        let is_neck = width < self.spec().width(layer);
        let width_of = |gauge| self.layout.job.width_of(self.net, layer, gauge);
        let gauge = self
            .narrow
            .iter()
            .copied()
            .rfind(|&gauge| width_of(gauge) >= width);
        let is_open = |node, layer| (self.is_open)(gauge.unwrap_or(Gauge::Full), node, layer);
        let reach = match is_neck {
            true => NECK_REACH,
            false => STUB_PITCHES * self.spec().pitch.max(self.node_pitch),
        } as f64;
        let distance = |point: Point| -port.shape.depth(point);
        let (mut points, mut tried, mut beyond_port) = (Vec::new(), Vec::new(), 0);
        let mut tip = start;
        while beyond_port < POINTS_PER_DIRECTION && distance(tip) < reach {
            for node in self.nodes_round(tip) {
                let is_beyond = distance(node) > 0.0;
                if tried.contains(&node)
                    || !(is_beyond || points.is_empty())
                    || !is_open(node, layer)
                {
                    continue;
                }
                let Some(stub) = self.bend_onto(start, direction, node) else {
                    continue;
                };
                tried.push(node);
                let is_in_reach = !is_neck || stub.iter().all(|&point| distance(point) <= reach);
                if is_in_reach && let Some(access) = self.with_stub(port, layer, stub, width) {
                    points.push(access);
                    beyond_port += usize::from(is_beyond);
                }
            }
            let next = tip + direction.step() * self.stride;
            // A net tie exempts a wire only as a whole, from its start in the pad.
            let is_tied = port
                .pad
                .is_some_and(|pad| !self.layout.job.design.pads[pad].tied_to.is_empty());
            if !self.clears_fixed(
                layer,
                Segment::new(if is_tied { start } else { tip }, next),
                width,
            ) {
                break;
            }
            tip = next;
        }
        points
    }

    fn clears_fixed(&self, layer: LayerId, segment: Segment, width: Nm) -> bool {
        let (layout, wire) = (self.layout, Piece::wire(layer, segment.a, segment.b, width));
        let mut parts = layout.job.fitted(self.net, wire);
        parts.all(|part| layout.clears_fixed(&layout.body(self.net, &part)))
    }

    /// The points at which a stub may start, from the port's centre outwards.
    fn starts(
        &self,
        port: &Port,
        direction: Direction,
        width: Nm,
        start: Start,
    ) -> impl Iterator<Item = Point> {
        let size = port.shape.reach_from(port.at) as Nm;
        let slide = (width / SLIDES_PER_WIDTH).max(size / SLIDES_PER_PAD);
        let step = direction.step() * round_up_to(slide, self.layout.job.design.resolution);
        let count = match start {
            Start::AtCentre => 1,
            Start::Sliding => 2 * SLIDES_PER_PAD,
        };
        let points = (0..count).map(move |count| port.at + step * count);
        // An end that overhangs joins the pad by less than its width.
        let rules = self.layout.job.rules().at(Place::ANYWHERE);
        let may_overhang = port
            .layers
            .iter()
            .all(|layer| rules.min_connection_width(&rules.dot(self.net, layer)) == 0);
        let overhang = if may_overhang {
            OVERHANG * width as f64
        } else {
            0.0
        };
        points.take_while(move |&point| port.shape.depth(point) > -overhang)
    }

    /// The one, two or four nodes that surround `point`.
    fn nodes_round(&self, point: Point) -> impl Iterator<Item = Point> {
        let around = |value: Nm| {
            let below = value - value.rem_euclid(self.node_pitch);
            (below..value + self.node_pitch).step_by(self.node_pitch as usize)
        };
        around(point.x).flat_map(move |x| around(point.y).map(move |y| Point::new(x, y)))
    }

    /// The stub that leaves `start` in `direction` and bends once to reach `node`.
    fn bend_onto(&self, start: Point, direction: Direction, node: Point) -> Option<Vec<Point>> {
        let job = self.layout.job;
        let corner = dogleg(start, node, job.method.searches_diagonals)
            .into_iter()
            .find(|&corner| Direction::of(corner - start) == Some(direction))?;
        // On a design with a grid of its own, the sideways step comes first, where the pad hides it.
        let corner = match job.design.grid {
            Some(_) => start + (node - corner),
            None => corner,
        };
        Some(vec![start, corner, node])
    }

    /// The access point at the end of the polyline `stub`, if that is legal.
    fn with_stub(
        &self,
        port: &Port,
        layer: LayerId,
        stub: Vec<Point>,
        width: Nm,
    ) -> Option<AccessPoint> {
        let (layout, design) = (self.layout, &self.layout.job.design);
        let mut stub = corners_of(stub);
        // The pad's centre may be off the design's grid, so the part within the pad is left out.
        while design.grid.is_some() && stub.len() > 1 && port.shape.depth(stub[1]) > 0.0 {
            stub.remove(0);
        }
        let fitted =
            Piece::along(layer, &stub, width).flat_map(|piece| layout.job.fitted(self.net, piece));
        let pieces: Vec<Piece> = fitted.collect();
        let (contact, entry) = (stub[0], stub[stub.len() - 1]);
        let length: f64 = Segment::along(&stub).map(Segment::length).sum();
        let clears_fixed = |piece| layout.clears_fixed(&layout.body(self.net, piece));
        let is_legal = pieces.iter().all(clears_fixed) && design.is_on_board(entry);
        is_legal.then(|| AccessPoint {
            entry,
            layer,
            contact,
            contact_layer: layer,
            heading: Segment::along(&stub)
                .last()
                .and_then(|last| Direction::of(last.b - last.a)),
            cost: (length + contact.distance(port.at)) as Nm * self.spec().costs.per_length(width),
            is_covered: stub
                .iter()
                .all(|&point| port.shape.depth(point) >= (width / 2) as f64),
            pieces,
        })
    }
}
