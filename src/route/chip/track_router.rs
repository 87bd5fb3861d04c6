//! Finds one connection on a chip's tracks.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::die::Die;
use super::pin_access::PinAccess;
use crate::design::{LayerId, LayerSet, MetalRect, NetId};
use crate::geometry::{Direction, Nm, Point, Rect, Segment};
use crate::route::connect::{
    AccessCache, AccessNodes, AccessPoint, ConnectionRouter, Element, Ends, Outcome, PathBuilder,
    Request, Scratch, Side,
};
use crate::route::copper::{NetPiece, Piece};
use crate::route::cost::congestion::MAX_TRACK_PRESENT_COST;
use crate::route::cost::moves::tracks::{LOOKAHEAD_WEIGHT, MAX_VIA, WRONG_WAY_FACTOR};
use crate::route::job::Job;
use crate::route::layout::{Change, Layout};
use crate::search::{Cost, Front, Node, Reverse, Router, best_first, run, two_way};
use crate::space::tracks::{
    Restrictions, TrackOccupancy, TrackPrices, TrackSearch, TrackTarget, TrackView,
};
use crate::space::{STEP, Target};

/// After this many conflicts at one node, the pins near it get every legal access point.
const CONGESTED_HISTORY: Cost = 6;
/// A piece of at most this many pitches may be the stub of an access point.
const STUB_PITCHES: Nm = 3;

pub(super) struct TrackRouter {
    die: Arc<Die>,
    occupancy: TrackOccupancy,
    /// The history of single vias and stubs, since a pin's access points may share their nodes.
    access_history: FxHashMap<Piece, Cost>,
    /// A few good access points for each port.
    preferred_access: Arc<AccessCache>,
    /// Every legal access point, for the ports that need more than the preferred ones.
    all_access: Arc<AccessCache>,
    /// The ports, by net and index, near which conflicts do not end.
    congested_ports: FxHashSet<(NetId, usize)>,
}

impl TrackRouter {
    pub fn new(layout: &Layout, die: &Arc<Die>) -> Self {
        let job = layout.job;
        let mut router = Self {
            die: Arc::clone(die),
            occupancy: TrackOccupancy::new(&die.tracks, (&die.fixed, die.bounds), |net| {
                job.spec(net).terminals.len() > 1
            }),
            access_history: FxHashMap::default(),
            preferred_access: Arc::new(AccessCache::new(job)),
            all_access: Arc::new(AccessCache::new(job)),
            congested_ports: FxHashSet::default(),
        };
        router.reserve_access(job);
        for (net, piece) in layout.pieces() {
            router.stamp(net, &piece, 1);
        }
        router
    }

    /// Marks one access point of each pin as taken, for the nets that are left for a later run.
    /// Wires then go round it where they can.
    fn reserve_access(&mut self, job: &Job) {
        let later = Vec::from_iter(job.design.net_ids().filter(|&net| !job.spec(net).is_chosen));
        let reserved = later.par_iter().flat_map_iter(|&net| {
            let (router, ports) = (&*self, 0..job.spec(net).ports.len());
            let cheapest = ports.filter_map(move |port| {
                let points = router.access_points(job, net, port).iter();
                let above = points.filter(|access| access.layer.index() > 0);
                above.min_by_key(|access| access.cost)
            });
            cheapest.flat_map(move |access| access.pieces.iter().map(move |&piece| (net, piece)))
        });
        for (net, piece) in reserved.collect::<Vec<_>>() {
            self.stamp(net, &piece, 1);
        }
    }

    /// Adds a routed piece to the occupancy, or with `sign` −1 removes it.
    fn stamp(&mut self, net: NetId, piece: &Piece, sign: i32) {
        let die = &self.die;
        for mut layer in self.occupancy.layers_mut(&die.tracks) {
            die.metal(net, piece)
                .for_each(|metal| layer.stamp(&die.process, &metal, sign));
        }
    }

    fn access_points(&self, job: &Job, net: NetId, port: usize) -> &[AccessPoint] {
        let find = |is_exhaustive| {
            let access = PinAccess {
                job,
                die: &self.die,
                net,
                is_exhaustive,
                occupancy: &self.occupancy,
            };
            access
                .stubs(&job.spec(net).ports[port])
                .iter()
                .map(|stub| stub.access_point(&self.die))
                .collect()
        };
        let preferred = self.preferred_access.get_or_find(net, port, || find(false));
        match preferred.is_empty() || self.congested_ports.contains(&(net, port)) {
            true => self.all_access.get_or_find(net, port, || find(true)),
            false => preferred,
        }
    }

    fn prices(&self, job: &Job, request: &Request) -> TrackPrices {
        let (via, wrong_way_factor) = match job.method.router.is_maze() {
            true => (STEP, 1),
            false => (
                self.die.tracks.cost_of(request.via_cost).min(MAX_VIA),
                WRONG_WAY_FACTOR,
            ),
        };
        TrackPrices {
            via,
            wrong_way_factor,
            present_cost: request.other_nets.present_cost(MAX_TRACK_PRESENT_COST),
            history_cost: STEP,
            weight: job.method.lookahead_weight(LOOKAHEAD_WEIGHT),
            has_few_jogs: false,
        }
    }

    /// The tracks as a search sees them that heads for `goal`, one side of `request`.
    fn view<'a>(
        &'a self,
        job: &Job,
        request: &Request,
        goal: Side,
        restrictions: &'a Restrictions,
    ) -> TrackView<'a> {
        let (net, spec, prices) = (
            request.net,
            job.spec(request.net),
            self.prices(job, request),
        );
        // A pin may be long, so the search heads for the box round its access points.
        let widened = |target: &Target| {
            let port = goal.elements.iter().find_map(|element| match *element {
                Element::Port(port) if Rect::at(spec.ports[port].at) == target.area => Some(port),
                _ => None,
            });
            let points = port.map_or(&[][..], |port| self.access_points(job, net, port));
            let entries = points.iter().map(|access| Rect::at(access.entry));
            TrackTarget {
                area: entries.reduce(Rect::union).unwrap_or(target.area),
                layers: target.layers,
                price: 0,
            }
        };
        let targets = Vec::from_iter(goal.targets.iter().map(widened));
        let search = TrackSearch {
            tracks: &self.die.tracks,
            occupancy: &self.occupancy,
            net,
            window: request.window,
            guide: None,
            restrictions,
            prices,
        };
        TrackView::new(search, &targets)
    }

    /// The wires and vias of `net` along `nodes`.
    fn steps(&self, net: NetId, nodes: &[Node]) -> PathBuilder {
        let (die, mut path, mut last_profile) = (&self.die, PathBuilder::default(), 0);
        let points = Vec::from_iter(nodes.iter().map(|&node| die.tracks.point(node)));
        for (&(a, layer), &(b, next_layer)) in points.iter().zip(&points[1..]) {
            let Some(direction) = Direction::of(b - a) else {
                path.add(die.via(net, a, layer.min(next_layer)));
                continue;
            };
            let profile = die.profile_at(net, LayerSet::only(layer), Rect::new(a, b));
            // A taper is a piece of its own, even if it is as wide as the rest.
            if std::mem::replace(&mut last_profile, profile) != profile {
                path.add([]);
            }
            path.step(
                layer,
                Segment::new(a, b),
                direction,
                die.tracks.profiles[profile][layer.index()].width,
            );
        }
        path
    }

    /// Marks the ports of `net` that lie near `at` as congested.
    fn mark_congested(&mut self, job: &Job, net: NetId, at: Point) {
        let spec = job.spec(net);
        let zone = Rect::at(at).grown(STUB_PITCHES * spec.pitch);
        let near =
            (0..spec.ports.len()).filter(|&port| spec.ports[port].shape.bounds().meets(zone));
        self.congested_ports.extend(near.map(|port| (net, port)));
    }

    /// Adds to `nodes` those along the part of `piece` that is too close to `other`.
    fn push_overlap(&self, (net, piece): NetPiece, other: NetPiece, nodes: &mut Vec<Node>) {
        let (die, line) = (&self.die, piece.segment().bounds());
        for rect in die.rects(&other.1) {
            let (metal, mask) = (
                die.metal(other.0, &other.1)
                    .find(|metal| (metal.mask, metal.rect) == rect),
                rect.0,
            );
            let collides = |own: MetalRect| {
                own.mask == mask
                    && (net == other.0
                        || metal.is_some_and(|metal| die.rects_collide(&own, &metal)))
            };
            if die.metal(net, &piece).any(collides) {
                let (tracks, stretch) = (
                    die.tracks.layer(mask.layer()),
                    die.overlap(mask, line, rect.1),
                );
                nodes.extend(tracks.nodes_in(stretch).map(|(node, _)| node));
                nodes.extend(tracks.node_near(stretch.centre()));
            }
        }
    }
}

impl ConnectionRouter for TrackRouter {
    fn find(&self, layout: &Layout, request: &Request, scratch: &mut Scratch) -> Outcome {
        let (job, router) = (layout.job, layout.job.method.router);
        let unrestricted = Restrictions::default();
        let restrictions = self.die.restrictions(request.net).unwrap_or(&unrestricted);
        let views =
            [request.to, request.from].map(|goal| self.view(job, request, goal, restrictions));
        let nodes = TrackNodes {
            router: self,
            job,
            net: request.net,
        };
        let ends = Ends::new(layout, request, &nodes);
        // If no path is found, `side` is the one whose search ran out of nodes.
        let (found, side) = ends.with_query(|query| match router {
            Router::Auto => {
                let reverse = Reverse {
                    starts: &|| ends.reverse_starts(),
                    joint: &|_, _| Some(0),
                };
                two_way(views.each_ref(), query, &reverse, &mut scratch.fronts)
            }
            _ if router.is_maze() => (run((router, 1.0), &views[0], query, &mut scratch.maze), 0),
            _ => {
                let Front { labels, queue } = &mut scratch.fronts[0];
                (best_first(&views[0], query, labels, queue), 0)
            }
        });
        scratch.expansions += found.expansions;
        let is_proof = router.floods_from_start()
            && [request.from, request.to][side].is_all_in_window
            && !views[side].has_met_border.get();
        match found.path {
            Some(nodes) => Outcome::Found(ends.path(&nodes, self.steps(request.net, &nodes))),
            None if is_proof => Outcome::NoPath,
            None => Outcome::NotInWindow,
        }
    }

    fn has_access(&self, layout: &Layout, net: NetId, port: usize) -> bool {
        !self.access_points(layout.job, net, port).is_empty()
    }

    fn update(&mut self, _: &Layout, net: NetId, change: &Change) {
        for (pieces, sign) in [(&change.removed, -1), (&change.added, 1)] {
            for piece in pieces {
                self.stamp(net, piece, sign);
            }
        }
    }

    fn add_history(&mut self, layout: &Layout, conflicts: &[[NetPiece; 2]]) {
        let (job, mut nodes) = (layout.job, Vec::new());
        for &[a, b] in conflicts {
            let known = nodes.len();
            self.push_overlap(a, b, &mut nodes);
            self.push_overlap(b, a, &mut nodes);
            let is_congested = |&&node: &&Node| self.occupancy.history(node) >= CONGESTED_HISTORY;
            if let Some(&node) = nodes[known..].iter().find(is_congested) {
                let (at, _) = self.die.tracks.point(node);
                self.mark_congested(job, a.0, at);
                self.mark_congested(job, b.0, at);
            }
        }
        let may_be_stub = |&&(net, piece): &&NetPiece| {
            piece.segment().bounds().long_side() <= STUB_PITCHES * job.spec(net).pitch
        };
        let stubs = conflicts.iter().flatten().filter(may_be_stub);
        for piece in FxHashSet::from_iter(stubs.map(|&(_, piece)| piece)) {
            *self.access_history.entry(piece).or_default() += 1;
        }
        nodes.sort_unstable();
        nodes.dedup();
        let mut layers = self.occupancy.layers_mut(&self.die.tracks);
        for node in nodes {
            layers[self.die.tracks.locate(node).0].add_history(node);
        }
    }

    fn clear_history(&mut self) {
        self.occupancy.clear_history();
        self.access_history.clear();
    }

    fn is_shareable(&self) -> bool {
        true
    }
}

/// The nodes of the tracks as one net sees them.
struct TrackNodes<'a> {
    router: &'a TrackRouter,
    job: &'a Job,
    net: NetId,
}

impl<'a> AccessNodes<'a> for TrackNodes<'a> {
    fn access_points(&self, port: usize) -> &'a [AccessPoint] {
        self.router.access_points(self.job, self.net, port)
    }

    fn node_of(&self, access: &AccessPoint) -> Option<Node> {
        let tracks = &self.router.die.tracks;
        tracks.layer(access.layer).node_at(access.entry)
    }

    fn nodes_on(&self, piece: &Piece, visit: &mut dyn FnMut(Node)) {
        let tracks = &self.router.die.tracks;
        for layer in piece.layers().and(self.job.spec(self.net).layers).iter() {
            for (node, _) in tracks.layer(layer).nodes_in(piece.segment().bounds()) {
                visit(node);
            }
        }
    }

    fn node_near(&self, point: Point, layer: LayerId) -> Option<Node> {
        let (tracks, occupancy) = (&self.router.die.tracks, &self.router.occupancy);
        let node = tracks.layer(layer).node_near(point);
        // On the lowest layer, the cells would wall a Steiner point in.
        node.filter(|&node| layer.index() > 0 && occupancy.is_open(tracks, node, self.net))
    }

    fn cost_of(&self, length: Nm) -> Cost {
        self.router.die.tracks.cost_of(length)
    }

    /// Each past conflict of the stub or of its node adds one pitch to its cost.
    fn history_factor(&self, access: &AccessPoint) -> f64 {
        let router = self.router;
        let of_stub = access
            .pieces
            .iter()
            .filter_map(|piece| router.access_history.get(piece));
        let of_node = self
            .node_of(access)
            .map(|node| router.occupancy.history(node));
        let conflicts: Cost = of_stub.copied().chain(of_node).sum();
        1.0 + (Nm::from(conflicts) * self.job.spec(self.net).pitch) as f64 / access.cost as f64
    }
}
