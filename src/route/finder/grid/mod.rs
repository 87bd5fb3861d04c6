//! Connections on the grid.

mod landings;
mod pitch;

use std::sync::Arc;

use crate::design::{LayerId, LayerSet, NetId};
use crate::geometry::{Axis, Direction, Nm, Segment};
use crate::route::access::{Access, Exit, KnownExits};
use crate::route::finder::ends::{Ends, Trail};
use crate::route::finder::neck_zone::NeckZone;
use crate::route::finder::occupancy::{Occupancy, Probes};
use crate::route::finder::plane::{on_sparse_grid, ui_route};
use crate::route::finder::{Finder, Outcome, Request, Scratch};
use crate::route::job::{Job, Plan};
use crate::route::layout::{Change, Copper, Layout};
use crate::route::piece::Piece;
use crate::route::{Observer, Ripup};
use crate::search::{Cost, Front, Node, Reverse, Router, Space, best_first, run, two_way};
use crate::space::grid::{GridView, Lattice, Lookahead, Necks, NetKey, OccupancyMap, Prices};
use crate::space::{STEP, cost_of};
use landings::GridLandings;

#[derive(Clone)]
pub(in crate::route) struct GridFinder {
    lattice: Lattice,
    level: u32,
    occupancy: Occupancy,
    /// As [`GridView`] reads it.
    history: Vec<u8>,
    exits: Arc<KnownExits>,
    /// For each layer.
    steps: Vec<[Cost; 8]>,
    is_coarse: bool,
}

/// `auto` weights its estimate by this many sixteenths: a little longer, and several times quicker.
const WEIGHT: Cost = 18;
/// The surcharge in percent for running across a layer's direction, if the design names none.
const DETOUR: Cost = 20;
/// And if it names one: twice the price.
const DETOUR_WHEN_NAMED: Cost = 100;
/// In sixteenths, what each reroute that stays in conflict adds to the price of a place.
const HISTORY_GAIN: u8 = 8;
/// A via in another net's way is priced as an overlap of this many pitches of wire.
const VIA_SPAN: Nm = 16;
/// Dearer than two half turns, which look better.
const RIGHT_ANGLE_BENDS: Cost = 3;
/// Caps that keep prices from overflowing, also with history on top.
const DEAREST_VIA: Cost = 1 << 24;
const DEAREST_VIA_SPAN: Cost = 1 << 16;
const HIGHEST_OVERLAP: f64 = 1e4;
/// History covers the wire and about its clearance, in its pitches, and always the nearest node,
/// in the grid's.
const HISTORY_SPREAD: f64 = 0.6;
const MIN_HISTORY_SPREAD: f64 = 0.75;
/// A move of more pitches is no diagonal step, but a jump.
const LONGEST_STEP: f64 = 1.5;
/// A board that needs a finer grid is short of room, so its vias keep this many times less from pads.
const MASK_GAP_THRIFT: Nm = 4;

impl GridFinder {
    /// The grid of `level`, at the [`pitch`](Self::pitch) of that level, with the layout's copper on it.
    /// It is left unfinished if the run is stopped, since nothing is searched after that.
    pub fn new(layout: &Layout, level: u32, pitch: Nm, observer: &dyn Observer) -> Self {
        let job = layout.job;
        let lattice = Self::lattice(job, pitch);
        let plans = job.order.iter().map(|&net| job.plan(net));
        let narrowest = plans.min_by_key(|plan| plan.pitch);
        let pad_gap =
            narrowest.map_or(0, Plan::mask_gap) / if level == 0 { 1 } else { MASK_GAP_THRIFT };
        log::debug!(
            "grid of {} nodes at a pitch of {pitch} nm",
            lattice.node_count()
        );
        let mut finder = Self {
            occupancy: Occupancy::new(
                layout,
                &lattice,
                Probes::new(job, level > 0),
                pad_gap,
                observer,
            ),
            history: vec![0; lattice.node_count() + lattice.cell_count()],
            exits: Arc::new(KnownExits::new(job)),
            steps: step_prices(job),
            is_coarse: narrowest.is_some_and(|plan| pitch > plan.pitch),
            lattice,
            level,
        };
        for (net, piece) in layout.copper().take_while(|_| !observer.should_stop()) {
            finder.occupancy.stamp(job, &finder.lattice, net, &piece, 1);
        }
        finder
    }

    fn exits(&self, layout: &Layout, net: NetId, site: usize) -> &[Exit] {
        self.exits.get_or_find(net, site, || {
            let sizes = self.occupancy.sizes(layout.job.design.nets[net].class);
            let is_open = |size: usize| {
                let admits = move |node| self.occupancy.field(size).admits(node, NetKey::new(net));
                move |point, layer| self.lattice.node_at(point, layer).is_some_and(admits)
            };
            let is_open_to_neck = sizes.neck.map(is_open);
            let access = Access {
                layout,
                net,
                snap: self.lattice.pitch,
                stride: self.lattice.pitch,
                is_open: &is_open(sizes.wire),
                is_open_to_neck: is_open_to_neck.as_ref().map(|is_open| is_open as _),
            };
            access.exits(&layout.job.plan(net).sites[site])
        })
    }

    fn cost_of(&self, length: Nm) -> Cost {
        cost_of(length, self.lattice.pitch)
    }

    fn view<'a>(&'a self, job: &Job, request: &Request, zone: &'a mut NeckZone) -> GridView<'a> {
        let (net, plan) = (request.net, job.plan(request.net));
        let sizes = self.occupancy.sizes(job.design.nets[net].class);
        let bend = self.cost_of(plan.bend()).max(1);
        let prices = Prices {
            steps: self.steps.clone(),
            turns: [0, bend, RIGHT_ANGLE_BENDS * bend],
            via: if job.method.router.is_maze() {
                STEP
            } else {
                self.cost_of(request.via_cost).min(DEAREST_VIA)
            },
            via_span: self.cost_of(VIA_SPAN * plan.pitch).min(DEAREST_VIA_SPAN),
            overlap: request.rivals.overlap(HIGHEST_OVERLAP),
            has_diagonals: job.method.searches_diagonals,
        };
        let necks = sizes
            .neck
            .filter(|_| plan.neck.is_some())
            .map(|size| Necks {
                field: self.occupancy.field(size),
                zone: zone.of(job, net, &self.lattice, self.level),
            });
        GridView {
            lattice: &self.lattice,
            offsets: self.lattice.offsets(),
            key: NetKey::new(net),
            wires: self.occupancy.field(sizes.wire),
            necks,
            vias: sizes
                .via
                .zip(plan.via)
                .map(|(size, (_, span))| (self.occupancy.field(size), span.and(plan.layers))),
            history: &self.history,
            is_coarse: self.is_coarse,
            window: self.lattice.cover(request.window),
            is_confined: false.into(),
            aims: Lookahead::new(
                &self.lattice,
                request.aims[0],
                &prices,
                job.method.weight(WEIGHT),
            ),
            prices,
        }
    }

    fn trail(&self, job: &Job, net: NetId, view: &GridView, nodes: &[Node]) -> Trail {
        let (plan, mut trail) = (job.plan(net), Trail::default());
        let size = self.occupancy.sizes(job.design.nets[net].class).wire;
        for pair in nodes.windows(2) {
            let step = Segment::new(self.lattice.point(pair[0]), self.lattice.point(pair[1]));
            let is_jump = step.length() > LONGEST_STEP * self.lattice.pitch as f64;
            if is_jump && let Some(points) = self.occupancy.channel(size, pair[0], pair[1]) {
                trail.add(Piece::along(
                    self.lattice.place(pair[0]).0,
                    points,
                    plan.width,
                ));
            } else if let Some(direction) = Direction::of(step.b - step.a) {
                let neck = plan.neck.filter(|_| view.is_necked(pair[0], direction));
                trail.wire(
                    self.lattice.place(pair[0]).0,
                    step,
                    direction,
                    neck.unwrap_or(plan.width),
                );
            } else if let Some(via) = plan.via {
                trail.add([Piece::via(step.a, via)]);
            }
        }
        trail
    }
}

/// Layers that name no direction take turns, which leaves room for later nets. Negotiation does
/// better without that.
fn step_prices(job: &Job) -> Vec<[Cost; 8]> {
    let detour = if job.method.ripup == Ripup::Negotiate {
        0
    } else {
        DETOUR
    };
    let used = job.order.iter().fold(LayerSet::default(), |used, &net| {
        used.or(job.plan(net).layers)
    });
    let bounds = job.design.bounds();
    let mut axes = [Axis::Horizontal, Axis::Vertical]
        .into_iter()
        .cycle()
        .skip(usize::from(bounds.height() > bounds.width()));
    let prices = job.design.layers.iter().enumerate().map(|(index, layer)| {
        let in_turn = (used.len() > 1 && used.contains(LayerId::new(index)))
            .then(|| axes.next())
            .flatten();
        match layer.direction {
            Some(axis) => Prices::steps(Some(axis), DETOUR_WHEN_NAMED),
            None => Prices::steps(in_turn, detour),
        }
    });
    prices.collect()
}

impl Finder for GridFinder {
    fn copy(&self) -> Option<Box<dyn Finder>> {
        Some(Box::new(self.clone()))
    }

    fn bytes_per_copy(&self) -> Option<usize> {
        // Searches touch about half of their two sets of labels.
        let planes = self.occupancy.planes() + self.lattice.layers;
        Some(OccupancyMap::BYTES_PER_NODE * planes * self.lattice.cell_count())
    }

    fn update(&mut self, layout: &Layout, net: NetId, change: &Change) {
        for (pieces, sign) in [(&change.removed, -1), (&change.added, 1)] {
            for piece in pieces {
                self.occupancy
                    .stamp(layout.job, &self.lattice, net, piece, sign);
            }
        }
    }

    fn remember(&mut self, layout: &Layout, conflicts: &[[Copper; 2]]) {
        let (job, lattice) = (layout.job, &self.lattice);
        let mut nodes = Vec::new();
        for &[(net, piece), (rival_net, rival)] in conflicts {
            for (net, piece, rival) in [
                (net, piece, job.body(rival_net, &rival)),
                (rival_net, rival, job.body(net, &piece)),
            ] {
                let (body, pitch) = (job.body(net, &piece), job.plan(net).pitch as f64);
                let gap = job.design.rules().clearance(&body, &rival).unwrap_or(0);
                let reach = (gap + body.shape.radius + lattice.pitch / 2) as f64;
                let layer = match piece {
                    Piece::Wire { layer, .. } => layer,
                    _ => LayerId::new(lattice.layers),
                };
                let samples = piece.segment().samples(lattice.pitch as f64);
                let mut overlap =
                    samples.filter(|&point| piece.is_via() || -rival.shape.depth(point) < reach);
                if let Some(first) = overlap.next() {
                    let stretch = Segment::new(first, overlap.last().unwrap_or(first));
                    let spread =
                        (pitch * HISTORY_SPREAD).max(lattice.pitch as f64 * MIN_HISTORY_SPREAD);
                    lattice.stroke_spans(stretch, spread, |cells| {
                        nodes.extend(cells.map(|cell| lattice.node(cell, layer)))
                    });
                }
            }
        }
        nodes.sort_unstable();
        nodes.dedup();

        for node in nodes {
            self.history[node as usize] = self.history[node as usize].saturating_add(HISTORY_GAIN);
        }
    }

    fn forget(&mut self) {
        self.history = vec![0; self.history.len()];
    }

    fn has_exit(&self, layout: &Layout, net: NetId, site: usize) -> bool {
        !self.exits(layout, net, site).is_empty()
    }

    fn find(&self, layout: &Layout, request: &Request, scratch: &mut Scratch) -> Outcome {
        let view = self.view(layout.job, request, &mut scratch.neck_zone);
        let landings = GridLandings {
            finder: self,
            layout,
            net: request.net,
            view: &view,
        };
        let ends = Ends::new(layout, request, &landings);
        let Front { labels, queue } = &mut scratch.fronts[0];
        let is_confined =
            |view: &GridView, end: usize| view.is_confined.get() || !request.is_whole[end];
        let (found, is_confined) = match layout.job.method.router {
            router if router.is_maze() => {
                let work = &mut scratch.maze;
                let found = ends.pose(|query| match (router, layout.job.method.space) {
                    (Router::UiRoute, _) => ui_route(&view, query),
                    (_, Space::Sparse) => on_sparse_grid(router, &view, query, work),
                    _ => run((router, 1.0), &view, query, work),
                });
                // The others do not say which end ran out, or never step out of the window.
                let is_plain_wave =
                    router.floods_from_start() && layout.job.method.space == Space::Grid;
                (found, is_confined(&view, 0) || !is_plain_wave)
            }
            Router::Auto => {
                let aims = Lookahead::new(
                    &self.lattice,
                    request.aims[1],
                    &view.prices,
                    layout.job.method.weight(WEIGHT),
                );
                let views = [
                    &view,
                    &GridView {
                        aims,
                        ..view.clone()
                    },
                ];
                let reverse = Reverse {
                    starts: &|| ends.reversed(),
                    joint: &|first, second| view.joint_price(first, second),
                };
                let (found, end) =
                    ends.pose(|query| two_way(views, query, &reverse, &mut scratch.fronts));
                (found, is_confined(views[end], end))
            }
            _ => (
                ends.pose(|query| best_first(&view, query, labels, queue)),
                is_confined(&view, 0),
            ),
        };
        scratch.expansions += found.expansions;
        match found.path {
            Some(nodes) => {
                let trail = self.trail(layout.job, request.net, &view, &nodes);
                let arrival = trail.arrival();
                Outcome::Found(ends.complete(&nodes, trail.pieces, arrival))
            }
            None if is_confined => Outcome::Confined,
            None => Outcome::Blocked,
        }
    }
}
