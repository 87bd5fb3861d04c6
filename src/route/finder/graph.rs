//! Connections on the connection graph G_C.
//!
//! Each class has two sets of graphs. In the first, routed wires are obstacles, so any path on it
//! is legal. The second has only what is fixed, and prices the wires that a path crosses: it says
//! whom to push aside when the first has no path.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use rstar::RTree;
use rustc_hash::FxHashMap;

use super::ends::{Ends, Landings, Trail};
use super::obstacles::via_sites;
use super::stack::Stack;
use super::{Element, Finder, Outcome, Request, Rivals, Scratch};
use crate::design::{ClassId, LayerId, LayerSet, NetId};
use crate::geometry::{Axis, Direction, Nm, Point, Rect, Segment, round_up_to};
use crate::route::access::{Access, Exit, KnownExits};
use crate::route::job::Job;
use crate::route::layout::{Change, Copper, Layout};
use crate::route::piece::Piece;
use crate::search::{Cost, Move, Node, best_first, run};
use crate::space::graph::{EdgeCosts, GraphView};
use crate::space::{ConnectionGraph, MARGIN_FACTOR, MAX_COST};

/// Edges have any length, so costs are finer than on the grid.
const UNITS_PER_PITCH: Nm = 64;
/// An edge across a layer's direction costs this many times its length.
const ACROSS_FACTOR: f64 = 2.0;

pub(in crate::route) struct GraphFinder {
    /// By class, and by whether routed wires are obstacles. Built on first use.
    stacks: Mutex<FxHashMap<(ClassId, bool), Stack>>,
    exits: KnownExits,
    /// The places of past conflicts.
    history: RTree<[f64; 2]>,
}

impl GraphFinder {
    pub fn new(job: &Job) -> Self {
        Self {
            stacks: Mutex::default(),
            exits: KnownExits::new(job),
            history: RTree::new(),
        }
    }

    fn with_stack<T>(
        &self,
        layout: &Layout,
        net: NetId,
        has_wires: bool,
        terminals: Vec<Point>,
        read: impl FnOnce(&[ConnectionGraph]) -> T,
    ) -> T {
        let mut stacks = self.stacks.lock().unwrap_or_else(PoisonError::into_inner);
        let stack = stacks.entry((layout.job.design.nets[net].class, has_wires));
        let stack = stack.or_insert_with(|| Stack::new(layout, net, has_wires));
        stack.focus(layout, net, terminals);
        read(&stack.layers)
    }

    fn exits(&self, layout: &Layout, net: NetId, site: usize) -> &[Exit] {
        let (plan, snap) = (layout.job.plan(net), layout.job.snap());
        self.exits.get_or_find(net, site, || {
            self.with_stack(layout, net, false, Vec::new(), |layers| {
                let is_open = &|point, layer: LayerId| layers[layer.index()].is_free(point);
                let stride = round_up_to(plan.pitch / 2, snap);
                Access {
                    layout,
                    net,
                    snap,
                    stride,
                    is_open,
                    is_open_to_neck: None,
                }
                .exits(&plan.sites[site])
            })
        })
    }

    fn conflicts_near(&self, segment: Segment, reach: Nm) -> usize {
        self.history
            .locate_in_envelope(segment.bounds().grown(reach).envelope())
            .count()
    }

    fn search(
        &self,
        layout: &Layout,
        request: &Request,
        has_wires: bool,
        scratch: &mut Scratch,
    ) -> Outcome {
        let (net, plan) = (request.net, layout.job.plan(request.net));
        let mut terminals = Vec::new();
        for element in request.from.iter().chain(request.to) {
            match *element {
                Element::Site(site) => {
                    terminals.extend(
                        self.exits(layout, net, site)
                            .iter()
                            .map(|exit| exit.landing),
                    );
                    terminals.extend(via_sites(layout.job, net, &plan.sites[site].shape));
                }
                Element::Fork(at) => terminals.push(at),
                Element::Piece(piece) if !piece.is_via() && !is_on_axis(piece.segment()) => {}
                Element::Piece(piece) => {
                    let snap = layout.job.snap();
                    terminals.extend(
                        piece
                            .ends()
                            .map(|spot| spot.0)
                            .filter(|&at| at == at.snapped(snap)),
                    );
                }
            }
        }
        self.with_stack(layout, net, has_wires, terminals, |layers| {
            let unit = (plan.pitch / UNITS_PER_PITCH).max(1);
            let view = GraphView {
                layers,
                costs: Fares {
                    finder: self,
                    layout,
                    request,
                    has_wires,
                    unit,
                    is_confined: false.into(),
                },
            };
            let ends = Ends::new(layout, request, &view);
            let router = layout.job.method.router;
            let found = ends.pose(|query| match router.is_maze() {
                true => run((router, 1.0), &view, query, &mut scratch.maze),
                false => best_first(
                    &view,
                    query,
                    &mut scratch.fronts[0].labels,
                    &mut scratch.heap,
                ),
            });
            scratch.expansions += found.expansions;
            let Some(nodes) = found.path else {
                return if view.costs.is_confined.get()
                    || !request.is_whole[0]
                    || !router.floods_from_start()
                {
                    Outcome::Confined
                } else {
                    Outcome::Blocked
                };
            };
            let mut trail = Trail::default();
            for pair in nodes.windows(2) {
                let ((a, layer), (b, _)) = (view.place(pair[0]), view.place(pair[1]));
                if let Some(direction) = Direction::of(b - a) {
                    trail.wire(layer, Segment::new(a, b), direction, plan.width);
                } else if let Some(via) = plan.via {
                    trail.add([Piece::via(a, via)]);
                }
            }
            let arrival = trail.arrival();
            Outcome::Found(ends.complete(&nodes, trail.pieces, arrival))
        })
    }
}

fn is_on_axis(segment: Segment) -> bool {
    segment.a.x == segment.b.x || segment.a.y == segment.b.y
}

impl Finder for GraphFinder {
    fn update(&mut self, layout: &Layout, net: NetId, change: &Change) {
        let stacks = self
            .stacks
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        for stack in stacks.values_mut() {
            stack.update(layout.job, net, change);
        }
    }

    fn remember(&mut self, _: &Layout, conflicts: &[[Copper; 2]]) {
        for [(_, piece), (_, rival)] in conflicts {
            let at = piece.segment().bridge(rival.segment()).bounds().centre();
            self.history.insert([at.x as f64, at.y as f64]);
        }
    }

    fn forget(&mut self) {
        self.history = RTree::new();
    }

    fn has_exit(&self, layout: &Layout, net: NetId, site: usize) -> bool {
        !self.exits(layout, net, site).is_empty()
    }

    fn find(&self, layout: &Layout, request: &Request, scratch: &mut Scratch) -> Outcome {
        let legal = Request {
            rivals: Rivals::Barred,
            ..*request
        };
        match self.search(layout, &legal, true, scratch) {
            Outcome::Found(path) => Outcome::Found(path),
            Outcome::Confined
                if request.rivals == Rivals::Barred
                    && !request.window.encloses(layout.job.design.bounds()) =>
            {
                Outcome::Confined
            }
            _ => self.search(layout, request, false, scratch),
        }
    }
}

/// The prices of one search.
struct Fares<'a> {
    finder: &'a GraphFinder,
    layout: &'a Layout<'a>,
    request: &'a Request<'a>,
    has_wires: bool,
    /// Nanometres to one unit of cost.
    unit: Nm,
    is_confined: Cell<bool>,
}

impl Fares<'_> {
    fn cost_of(&self, length: Nm) -> Cost {
        (length / self.unit).min(MAX_COST.into()) as Cost
    }

    /// The price of `piece`, which is worth `length` on free ground.
    fn price(&self, piece: Piece, mut length: f64) -> Option<Cost> {
        let (job, net) = (self.layout.job, self.request.net);
        let (body, pitch) = (job.body(net, &piece), job.plan(net).pitch);
        let history = self.finder.conflicts_near(piece.segment(), pitch) as f64;
        if !self.has_wires || piece.is_via() {
            if self.layout.rivals(&body).next().is_some() {
                let Rivals::Priced(factor) = self.request.rivals else {
                    return None;
                };
                length += factor * (1.0 + history) * length.min(2.0 * pitch as f64);
            }
            if self.layout.is_in_margin(&body) {
                length *= f64::from(MARGIN_FACTOR);
            }
        }
        length += history * length.min(pitch as f64);
        Some((length / self.unit as f64).round().min(MAX_COST.into()) as Cost)
    }
}

impl EdgeCosts for Fares<'_> {
    fn edge(&self, layer: LayerId, edge: Segment, is_turn: bool) -> Option<Cost> {
        if !self.request.window.contains(edge.a) {
            self.is_confined.set(true);
            return None;
        }
        let (job, plan) = (self.layout.job, self.layout.job.plan(self.request.net));
        let axis = if edge.a.y == edge.b.y {
            Axis::Horizontal
        } else {
            Axis::Vertical
        };
        let is_across = job.design.layers[layer]
            .direction
            .is_some_and(|preferred| preferred != axis);
        let length = edge.length() * if is_across { ACROSS_FACTOR } else { 1.0 };
        let turn = if is_turn {
            (plan.pitch / 2 / self.unit) as Cost
        } else {
            0
        };
        Some(self.price(Piece::wire(layer, edge.a, edge.b, plan.width), length)? + turn)
    }

    fn via(&self, point: Point, from: LayerId) -> Option<(Cost, LayerSet)> {
        let (job, net) = (self.layout.job, self.request.net);
        let via = Piece::via(
            point,
            job.plan(net).via.filter(|(_, span)| span.contains(from))?,
        );
        let price = self
            .layout
            .fits(&job.body(net, &via))
            .then(|| self.price(via, self.request.via_cost.max(self.unit) as f64))??;
        Some((price, via.layers().and(job.plan(net).layers)))
    }

    fn estimate(&self, point: Point, _: LayerId) -> Cost {
        let distance = |(Rect { min, max }, _): &(Rect, LayerSet)| {
            (min.x - point.x).max(point.x - max.x).max(0)
                + (min.y - point.y).max(point.y - max.y).max(0)
        };
        let nearest = self.request.aims[0].iter().map(distance).min().unwrap_or(0);
        ((nearest / self.unit) as f64 * self.layout.job.method.overpull) as Cost
    }

    fn length(&self, Segment { a, b }: Segment) -> Cost {
        let pitch = self.layout.job.plan(self.request.net).pitch;
        let length = if a == b {
            pitch
        } else {
            a.rectilinear_distance(b) as Nm
        };
        self.cost_of(length)
    }
}

impl<'a> Landings<'a> for GraphView<'a, Fares<'a>> {
    fn exits(&self, site: usize) -> &'a [Exit] {
        let Fares {
            finder,
            layout,
            request,
            ..
        } = self.costs;
        finder.exits(layout, request.net, site)
    }

    fn node_of(&self, exit: &Exit) -> Option<Node> {
        self.node_at(exit.landing, exit.layer)
    }

    fn nodes_on(&self, piece: &Piece, visit: &mut dyn FnMut(Node)) {
        let usable = self.costs.layout.job.plan(self.costs.request.net).layers;
        let nodes = piece
            .layers()
            .and(usable)
            .iter()
            .flat_map(|layer| self.nodes_along(piece.segment(), layer));
        nodes.for_each(visit);
    }

    fn node_near(&self, point: Point, layer: LayerId) -> Option<Node> {
        self.node_at(point, layer)
    }

    fn cost_of(&self, length: Nm) -> Cost {
        self.costs.cost_of(length)
    }

    fn history(&self, exit: &Exit) -> f64 {
        let pitch = self.costs.layout.job.plan(self.costs.request.net).pitch;
        1.0 + self
            .costs
            .finder
            .conflicts_near(Segment::new(exit.tie, exit.landing), pitch / 2) as f64
    }

    fn turn_price(&self, _: Move, _: Direction) -> Cost {
        0
    }
}
