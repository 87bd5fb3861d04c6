//! Pad access: the exact stubs by which a wire gets from a pad to the nodes of a space.

use std::sync::OnceLock;

use super::job::{Job, Site};
use super::layout::Layout;
use super::piece::Piece;
use crate::design::{Body, LayerId, NECK_REACH, NetId};
use crate::geometry::{Direction, Nm, Point, Segment, corners_of, dogleg, round_up_to};
use crate::space::NECK_FACTOR;

/// A stub that keeps clear of everything fixed.
#[derive(Clone, Debug)]
pub(super) struct Exit {
    pub layer: LayerId,
    /// Where it starts, on the site's copper.
    pub tie: Point,
    /// Not `layer` if it begins with a via.
    pub tie_layer: LayerId,
    /// Where it ends, on a node.
    pub landing: Point,
    pub pieces: Vec<Piece>,
    /// The way in which it arrives at the landing, if the wire should go on that way.
    pub heading: Option<Direction>,
    /// Its length, weighted as a search would.
    pub cost: Nm,
    /// Whether it lies wholly on the site's copper, where no other net can be in its way.
    pub is_covered: bool,
}

/// The exits of each net's sites on one space, found on first use.
pub(super) struct KnownExits(Vec<Vec<OnceLock<Vec<Exit>>>>);

impl KnownExits {
    pub fn new(job: &Job) -> Self {
        let sites = |net| vec![OnceLock::new(); job.plan(net).sites.len()];
        Self(job.design.net_ids().map(sites).collect())
    }

    pub fn get_or_find(
        &self,
        net: NetId,
        site: usize,
        find: impl FnOnce() -> Vec<Exit>,
    ) -> &[Exit] {
        self.0[net.index()][site].get_or_init(find)
    }
}

/// How a space takes wires in.
pub(super) struct Access<'a> {
    pub layout: &'a Layout<'a>,
    pub net: NetId,
    /// Nodes lie on multiples of this.
    pub snap: Nm,
    /// The distance between two landings along a stub.
    pub stride: Nm,
    /// Whether a wire of full width can start at a node.
    pub is_open: &'a dyn Fn(Point, LayerId) -> bool,
    /// Whether a neck can, if the space has necks of its own.
    pub is_open_to_neck: Option<&'a dyn Fn(Point, LayerId) -> bool>,
}

/// Landings beyond the pad's end in one direction. Neighbours at a fine pitch need staggered stubs.
const LANDINGS_PER_RAY: usize = 6;
/// How many pitches beyond the pad a stub of full width may end. From there the search does better.
const STUB_PITCHES: Nm = 3;
/// A start slides in steps of this fraction of the wire's width or, if more, of the pad's reach.
const SLIDES_PER_WIDTH: Nm = 8;
const SLIDES_PER_PAD: Nm = 64;
/// It may leave the pad by this much of the width, since the wire's round end still overlaps it.
const OVERHANG: f64 = 0.25;
/// A via onto a pour keeps this fraction of a pitch more from fixed things than the rules ask.
const VIA_ROOM_DIVISOR: Nm = 16;

impl Access<'_> {
    pub fn exits(&self, site: &Site) -> Vec<Exit> {
        site.layers
            .iter()
            .flat_map(|layer| self.exits_on(site, layer))
            .collect()
    }

    fn exits_on(&self, site: &Site, layer: LayerId) -> Vec<Exit> {
        if let Some(plane) = site.plane {
            return Vec::from_iter(self.onto_pour(site, layer, plane));
        }
        let plan = self.layout.job.plan(self.net);
        let nearest = site.at.snapped(self.snap);
        let around = Direction::all().map(|direction| nearest + direction.step() * self.snap);
        // Pads with a small clearance of their own seem to have room that their wires do not.
        let design = &self.layout.job.design;
        let own_clearance = site.pad.and_then(|pad| design.pads[pad].clearance);
        let is_tight =
            own_clearance.is_some_and(|own| own < design.rules().wire_clearance(self.net));
        let is_roomy = !is_tight
            && around
                .chain([nearest])
                .all(|node| (self.is_open)(node, layer));
        let direct = (self.is_open)(nearest, layer)
            .then(|| self.direct(site, layer, nearest))
            .flatten();
        if let Some(exit) = direct.as_ref().filter(|exit| {
            is_roomy || exit.pieces.is_empty() && self.layout.job.design.grid.is_some()
        }) {
            return vec![exit.clone()];
        }
        let mut exits = self.rays(site, layer, plan.width, false);
        if let Some(neck) = plan.neck.filter(|_| site.pad.is_some())
            && (exits
                .iter()
                .all(|exit| site.shape.depth(exit.landing) > 0.0)
                || self.is_open_to_neck.is_some())
        {
            exits.extend(self.rays(site, layer, neck, false));
        }
        if exits.is_empty() {
            let narrowest = plan
                .neck
                .filter(|_| site.pad.is_some())
                .unwrap_or(plan.width);
            exits = self.rays(site, layer, narrowest, true);
        }
        exits.extend(direct);
        exits
    }

    /// The way onto a pour on `plane`. Any spot of the site will do, so it is on a node if it can be.
    fn onto_pour(&self, site: &Site, layer: LayerId, plane: LayerId) -> Option<Exit> {
        let (job, plan) = (self.layout.job, self.layout.job.plan(self.net));
        let mut nodes: Vec<Point> = self
            .nodes_round(site.at)
            .filter(|&node| (self.is_open)(node, layer))
            .collect();
        nodes.sort_by_key(|node| node.distance(site.at) as Nm);
        nodes.into_iter().find_map(|node| {
            let mut exit = match site.shape.depth(node) > 0.0 {
                true => Exit {
                    cost: 0,
                    ..self.exit(site, layer, vec![node], plan.width)?
                },
                false => self.direct(site, layer, node)?,
            };
            (exit.tie_layer, exit.is_covered) = (plane, false);
            if layer != plane {
                let via = Piece::via(exit.tie, plan.via?);
                let body = job.body(self.net, &via);
                // Solder must not flow into it from a pad that it all but touches.
                let roomy = Body {
                    shape: body.shape.grown(plan.pitch / VIA_ROOM_DIVISOR),
                    ..body.clone()
                };
                if !self.layout.fits(&roomy) || self.layout.is_in_margin(&body) {
                    return None;
                }
                exit.pieces.push(via);
                exit.cost += if job.design.is_plane_layer(plane) {
                    plan.pitch
                } else {
                    plan.via_cost / 2
                };
            }
            Some(exit)
        })
    }

    /// The stub to the node that is nearest to the site.
    fn direct(&self, site: &Site, layer: LayerId, node: Point) -> Option<Exit> {
        let job = self.layout.job;
        let corners = dogleg(site.at, node, job.method.allows_diagonals);
        let mut stubs = corners
            .into_iter()
            .map(|corner| vec![site.at, corner, node]);
        let exit = stubs.find_map(|stub| self.exit(site, layer, stub, job.plan(self.net).width))?;
        Some(Exit {
            heading: None,
            ..exit
        })
    }

    /// Stubs that run straight out of the site and then bend onto a node.
    /// If `may_slide`, they start as far off the centre as they must.
    fn rays(&self, site: &Site, layer: LayerId, width: Nm, may_slide: bool) -> Vec<Exit> {
        let job = self.layout.job;
        let is_neck = width < job.plan(self.net).width;
        let is_open = self
            .is_open_to_neck
            .filter(|_| is_neck)
            .unwrap_or(self.is_open);
        let fits = |a, b| {
            self.layout.fits(&Body::wire(
                Some(self.net),
                layer,
                Segment::new(a, b),
                width,
            ))
        };
        let reach = if is_neck {
            NECK_REACH
        } else {
            STUB_PITCHES * job.plan(self.net).pitch.max(self.snap)
        };
        let mut exits = Vec::new();
        for direction in
            Direction::all().filter(|d| job.method.searches_diagonals || !d.is_diagonal())
        {
            let stride = direction.step() * self.stride;
            let Some(start) = self
                .start(site, direction, width, may_slide)
                .find(|&point| fits(point, point) && job.design.is_on_board(point))
            else {
                continue;
            };
            let (mut tried, mut beyond, first) = (Vec::new(), 0, exits.len());
            let mut point = start;
            while beyond < LANDINGS_PER_RAY && -site.shape.depth(point) < reach as f64 {
                for node in self.nodes_round(point) {
                    let is_beyond = site.shape.depth(node) < 0.0;
                    if tried.contains(&node)
                        || !(is_beyond || exits.len() == first)
                        || !is_open(node, layer)
                    {
                        continue;
                    }
                    let Some(stub) = self.bend_onto(start, direction, node) else {
                        continue;
                    };
                    tried.push(node);
                    let is_within_reach =
                        !is_neck || stub.iter().all(|&p| -site.shape.depth(p) <= reach as f64);
                    if is_within_reach && let Some(exit) = self.exit(site, layer, stub, width) {
                        exits.push(exit);
                        beyond += usize::from(is_beyond);
                    }
                }
                if !fits(point, point + stride) {
                    break;
                }
                point = point + stride;
            }
        }
        exits
    }

    /// The places at which a stub may start, from the centre outwards.
    fn start(
        &self,
        site: &Site,
        direction: Direction,
        width: Nm,
        may_slide: bool,
    ) -> impl Iterator<Item = Point> {
        let resolution = self.layout.job.design.resolution;
        let span = site.shape.reach_from(site.at) as Nm;
        let slide = (width / SLIDES_PER_WIDTH).max(span / SLIDES_PER_PAD);
        let step = direction.step() * round_up_to(slide, resolution);
        let count = if may_slide { 2 * SLIDES_PER_PAD } else { 1 };
        let points = (0..count).map(move |count| site.at + step * count);
        points.take_while(move |&point| site.shape.depth(point) > -OVERHANG * width as f64)
    }

    fn nodes_round(&self, point: Point) -> impl Iterator<Item = Point> {
        let both = |value: Nm| {
            let below = value - value.rem_euclid(self.snap);
            (below..value + self.snap).step_by(self.snap as usize)
        };
        both(point.x).flat_map(move |x| both(point.y).map(move |y| Point::new(x, y)))
    }

    /// The stub that leaves `start` in `direction` and bends once to reach `node`.
    fn bend_onto(&self, start: Point, direction: Direction, node: Point) -> Option<Vec<Point>> {
        let job = self.layout.job;
        let corners = dogleg(start, node, job.method.searches_diagonals);
        let corner = corners
            .into_iter()
            .find(|&corner| Direction::of(corner - start) == Some(direction))?;
        // On the design's own grid, the step aside comes first, where the pad may hide it.
        let corner = if job.design.grid.is_some() {
            start + (node - corner)
        } else {
            corner
        };
        Some(vec![start, corner, node])
    }

    fn exit(&self, site: &Site, layer: LayerId, stub: Vec<Point>, width: Nm) -> Option<Exit> {
        let job = self.layout.job;
        let mut stub = corners_of(stub);
        while job.design.grid.is_some() && stub.len() > 1 && site.shape.depth(stub[1]) > 0.0 {
            stub.remove(0);
        }
        let pieces: Vec<Piece> = Piece::along(layer, &stub, width).collect();
        let (tie, landing) = (stub[0], stub[stub.len() - 1]);
        let length: f64 = Segment::along(&stub).map(Segment::length).sum();
        let factor = if width < job.plan(self.net).width {
            Nm::from(NECK_FACTOR)
        } else {
            1
        };
        let is_legal = pieces
            .iter()
            .all(|piece| self.layout.fits(&job.body(self.net, piece)));
        (is_legal && job.design.is_on_board(landing)).then(|| Exit {
            layer,
            tie,
            tie_layer: layer,
            landing,
            heading: Segment::along(&stub)
                .last()
                .and_then(|last| Direction::of(last.b - last.a)),
            cost: (length + tie.distance(site.at)) as Nm * factor,
            is_covered: stub
                .iter()
                .all(|&point| site.shape.depth(point) >= (width / 2) as f64),
            pieces,
        })
    }
}
