//! Connections on a chip's tracks.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ends::{Ends, Landings, Trail};
use super::{Element, Finder, Outcome, Request, Scratch};
use crate::design::{LayerId, LayerRect, LayerSet, MetalRect, NetId};
use crate::geometry::{Direction, Nm, Point, Rect, Segment};
use crate::route::access::{Exit, KnownExits};
use crate::route::chip::{Chip, PinAccess};
use crate::route::job::Job;
use crate::route::layout::{Change, Copper, Layout};
use crate::route::piece::Piece;
use crate::search::{Cost, Front, Move, Node, Reverse, Router, best_first, run, two_way};
use crate::space::STEP;
use crate::space::tracks::{Cells, Estimate, TrackPrices, TrackView};

#[derive(Clone)]
pub(in crate::route) struct TrackFinder {
    chip: Arc<Chip>,
    cells: Cells,
    /// The history of single vias and stubs, since the exits of a pin may share their nodes.
    blame: FxHashMap<Piece, Cost>,
    usual_exits: Arc<KnownExits>,
    all_exits: Arc<KnownExits>,
    /// The sites that get all, because conflicts near them do not end.
    troubled: FxHashSet<(NetId, usize)>,
}

/// `auto` weights its estimate by this many sixteenths. More is hardly quicker.
const WEIGHT: Cost = 17;
/// A step across the tracks blocks two of them, but a short one saves two vias.
const ACROSS_FACTOR: Cost = 3;
/// After so many conflicts at one place, the usual exits of the pins there are taken to be too few.
const STUBBORN_HISTORY: Cost = 6;
/// A longer wire is no stub.
const STUB_PITCHES: Nm = 3;
/// What a copy takes for each node: its cells, and the labels that searches touch.
const BYTES_PER_NODE: usize = 24;
/// And for each connection, in the layout.
const BYTES_PER_CONNECTION: usize = 4_000;
/// Caps that keep prices from overflowing, also with history on top.
const DEAREST_VIA: Cost = 1 << 20;
const HIGHEST_OVERLAP: f64 = 1e3;

impl TrackFinder {
    /// With no routed metal on it.
    pub fn new(job: &Job, chip: &Arc<Chip>) -> Self {
        log::debug!("tracks with {} crossings", chip.tracks.node_count());
        let mut finder = Self {
            cells: Cells::new(&chip.tracks, &chip.process, &chip.fixed.rects),
            blame: FxHashMap::default(),
            usual_exits: Arc::new(KnownExits::new(job)),
            all_exits: Arc::new(KnownExits::new(job)),
            troubled: FxHashSet::default(),
            chip: Arc::clone(chip),
        };
        finder.hold_exits(job);
        finder
    }

    /// Takes one exit of each pin whose net is left for a later run as in use, so that wires go round
    /// it where they can.
    fn hold_exits(&mut self, job: &Job) {
        let later = Vec::from_iter(job.design.net_ids().filter(|&net| !job.plan(net).is_chosen));
        let held = later.par_iter().flat_map_iter(|&net| {
            let (finder, sites) = (&*self, 0..job.plan(net).sites.len());
            let exits = sites.filter_map(move |site| {
                let above = finder
                    .exits(job, net, site)
                    .iter()
                    .filter(|exit| exit.layer.index() > 0);
                above.min_by_key(|exit| exit.cost)
            });
            let rects = exits
                .flat_map(|exit| &exit.pieces)
                .flat_map(|piece| finder.chip.rects(piece));
            rects.map(move |tile| MetalRect::draft(net, tile))
        });
        for plate in held.collect::<Vec<_>>() {
            self.cells
                .stamp(&self.chip.tracks, &self.chip.process, &plate, 1);
        }
    }

    fn exits(&self, job: &Job, net: NetId, site: usize) -> &[Exit] {
        let usual = self.find_exits(job, net, site, false);
        match usual.is_empty() || self.troubled.contains(&(net, site)) {
            true => self.find_exits(job, net, site, true),
            false => usual,
        }
    }

    fn find_exits(&self, job: &Job, net: NetId, site: usize, is_thorough: bool) -> &[Exit] {
        let known = if is_thorough {
            &self.all_exits
        } else {
            &self.usual_exits
        };
        known.get_or_find(net, site, || {
            let access = PinAccess {
                job,
                chip: &self.chip,
                net,
                is_thorough,
                is_open: &|node| self.cells.is_open(&self.chip.tracks, node, net),
            };
            access.exits(&job.plan(net).sites[site])
        })
    }

    /// The estimate for the way to one end of a request. A pin may be long, so it leads to the box
    /// round its exits and not to its middle.
    fn estimate(&self, job: &Job, request: &Request, prices: &TrackPrices, end: usize) -> Estimate {
        let sites = &job.plan(request.net).sites;
        let widened = |&(area, layers): &(Rect, LayerSet)| {
            let site = [request.to, request.from][end]
                .iter()
                .find_map(|element| match *element {
                    Element::Site(site) if Rect::at(sites[site].at) == area => Some(site),
                    _ => None,
                });
            let exits = site.map_or(&[][..], |site| self.exits(job, request.net, site));
            let landings = exits.iter().map(|exit| Rect::at(exit.landing));
            (landings.reduce(Rect::union).unwrap_or(area), layers)
        };
        let aims = Vec::from_iter(request.aims[end].iter().map(widened));
        Estimate::new(&self.chip.tracks, &aims, prices, job.method.weight(WEIGHT))
    }

    fn trail(&self, job: &Job, nodes: &[Node]) -> Trail {
        let (tracks, mut trail) = (&self.chip.tracks, Trail::default());
        let spots = Vec::from_iter(nodes.iter().map(|&node| tracks.spot(node)));
        for (&(a, layer), &(b, next_layer)) in spots.iter().zip(&spots[1..]) {
            match Direction::of(b - a) {
                Some(direction) => {
                    let width = self.chip.process.width(layer);
                    trail.wire(layer, Segment::new(a, b), direction, width);
                }
                None => {
                    let kind = tracks.plane(layer.min(next_layer)).vias[0];
                    trail.add([Piece::via(a, (kind, job.design.via_types[kind].layers))]);
                }
            }
        }
        trail
    }

    fn note_trouble(&mut self, job: &Job, nets: [NetId; 2], at: Point) {
        for (net, plan) in nets.map(|net| (net, job.plan(net))) {
            let zone = Rect::at(at).grown(STUB_PITCHES * plan.pitch);
            let near =
                (0..plan.sites.len()).filter(|&site| plan.sites[site].shape.bounds().meets(zone));
            self.troubled.extend(near.map(|site| (net, site)));
        }
    }

    /// The nodes of a piece that are to blame for its conflict with a rival.
    fn contested(&self, [(net, piece), (rival_net, rival)]: [Copper; 2], nodes: &mut Vec<Node>) {
        let (chip, line) = (&self.chip, piece.segment().bounds());
        for (mask, rect) in chip.rects(&rival) {
            let is_hit = |(on, own): LayerRect| {
                on == mask
                    && (net == rival_net || chip.crowds(mask, [(net, own), (rival_net, rect)]))
            };
            if chip.rects(&piece).any(is_hit) {
                let (rules, plane) = (chip.process.rules(mask), chip.tracks.plane(mask.layer()));
                let zone = rect.grown(rules.reach(rules.width) + rules.width / 2);
                let stretch = Rect::new(line.nearest_to(zone.min), line.nearest_to(zone.max));
                nodes.extend(plane.nodes_in(stretch).map(|(node, _)| node));
                nodes.extend(plane.node_near(stretch.centre()));
            }
        }
    }
}

impl Finder for TrackFinder {
    fn copy(&self) -> Option<Box<dyn Finder>> {
        Some(Box::new(self.clone()))
    }

    fn bytes_per_copy(&self) -> Option<usize> {
        let chip = &self.chip;
        Some(BYTES_PER_NODE * chip.tracks.node_count() + BYTES_PER_CONNECTION * chip.connections)
    }

    fn update(&mut self, _: &Layout, net: NetId, change: &Change) {
        let Self { chip, cells, .. } = self;
        for (pieces, sign) in [(&change.removed, -1), (&change.added, 1)] {
            for tile in pieces.iter().flat_map(|piece| chip.solid_tiles(piece)) {
                cells.stamp(
                    &chip.tracks,
                    &chip.process,
                    &MetalRect::draft(net, tile),
                    sign,
                );
            }
        }
    }

    fn remember(&mut self, layout: &Layout, conflicts: &[[Copper; 2]]) {
        let mut nodes = Vec::new();
        for &[own, rival] in conflicts {
            let known = nodes.len();
            self.contested([own, rival], &mut nodes);
            self.contested([rival, own], &mut nodes);
            let is_old = |&&node: &&Node| self.cells.history(node) >= STUBBORN_HISTORY;
            if let Some(&node) = nodes[known..].iter().find(is_old) {
                self.note_trouble(layout.job, [own.0, rival.0], self.chip.tracks.spot(node).0);
            }
        }
        let is_short = |&(net, piece): &Copper| {
            piece.segment().bounds().long_side() <= STUB_PITCHES * layout.job.plan(net).pitch
        };
        let short = conflicts.iter().flatten().copied().filter(is_short);
        for piece in FxHashSet::from_iter(short.map(|copper| copper.1)) {
            *self.blame.entry(piece).or_default() += 1;
        }
        nodes.sort_unstable();
        nodes.dedup();
        for node in nodes {
            self.cells.add_history(node);
        }
    }

    fn forget(&mut self) {
        self.cells.forget();
        self.blame.clear();
    }

    fn has_exit(&self, layout: &Layout, net: NetId, site: usize) -> bool {
        !self.exits(layout.job, net, site).is_empty()
    }

    fn find(&self, layout: &Layout, request: &Request, scratch: &mut Scratch) -> Outcome {
        let (job, net, tracks) = (layout.job, request.net, &self.chip.tracks);
        let router = job.method.router;
        let prices = TrackPrices {
            via: match router.is_maze() {
                true => STEP,
                false => tracks.cost_of(request.via_cost).min(DEAREST_VIA),
            },
            across: if router.is_maze() { 1 } else { ACROSS_FACTOR },
            overlap: request.rivals.overlap(HIGHEST_OVERLAP),
        };
        let views = [0, 1].map(|end| {
            let (estimate, layers) = (
                self.estimate(job, request, &prices, end),
                job.plan(net).layers,
            );
            TrackView::new(
                (tracks, &self.cells),
                (net, layers),
                request.window,
                prices,
                estimate,
            )
        });
        let landings = TrackLandings {
            finder: self,
            job,
            net,
        };
        let ends = Ends::new(layout, request, &landings);
        let (found, end) = ends.pose(|query| match router {
            _ if router.is_maze() => (run((router, 1.0), &views[0], query, &mut scratch.maze), 0),
            Router::Auto => {
                let reverse = Reverse {
                    starts: &|| ends.reversed(),
                    joint: &|_, _| Some(0),
                };
                two_way(views.each_ref(), query, &reverse, &mut scratch.fronts)
            }
            _ => {
                let Front { labels, queue } = &mut scratch.fronts[0];
                (best_first(&views[0], query, labels, queue), 0)
            }
        });
        scratch.expansions += found.expansions;
        let is_proof = router.floods_from_start() && request.is_whole[end];
        match found.path {
            Some(nodes) => {
                let trail = self.trail(job, &nodes);
                let arrival = trail.arrival();
                Outcome::Found(ends.complete(&nodes, trail.pieces, arrival))
            }
            None if is_proof && !views[end].is_confined.get() => Outcome::Blocked,
            None => Outcome::Confined,
        }
    }
}

struct TrackLandings<'a> {
    finder: &'a TrackFinder,
    job: &'a Job,
    net: NetId,
}

impl<'a> Landings<'a> for TrackLandings<'a> {
    fn exits(&self, site: usize) -> &'a [Exit] {
        self.finder.exits(self.job, self.net, site)
    }

    fn node_of(&self, exit: &Exit) -> Option<Node> {
        self.finder
            .chip
            .tracks
            .plane(exit.layer)
            .node_at(exit.landing)
    }

    fn nodes_on(&self, piece: &Piece, visit: &mut dyn FnMut(Node)) {
        for layer in piece.layers().and(self.job.plan(self.net).layers).iter() {
            let plane = self.finder.chip.tracks.plane(layer);
            plane
                .nodes_in(piece.segment().bounds())
                .for_each(|(node, _)| visit(node));
        }
    }

    fn node_near(&self, point: Point, layer: LayerId) -> Option<Node> {
        // On the lowest layer, a fork would be walled in by the cells.
        let tracks = &self.finder.chip.tracks;
        let node = tracks.plane(layer).node_near(point);
        node.filter(|&node| layer.index() > 0 && self.finder.cells.is_open(tracks, node, self.net))
    }

    fn cost_of(&self, length: Nm) -> Cost {
        self.finder.chip.tracks.cost_of(length)
    }

    fn history(&self, exit: &Exit) -> f64 {
        let TrackFinder { cells, blame, .. } = self.finder;
        let own = exit
            .pieces
            .iter()
            .filter_map(|piece| blame.get(piece).copied());
        let history = own.chain(self.node_of(exit).map(|node| cells.history(node)));
        let toll = Nm::from(history.sum::<Cost>()) * self.job.plan(self.net).pitch;
        1.0 + toll as f64 / exit.cost as f64
    }

    fn turn_price(&self, _: Move, _: Direction) -> Cost {
        0
    }
}
