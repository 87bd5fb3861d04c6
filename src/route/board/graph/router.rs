//! Finds one path on the connection graph.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::costs::{GraphCosts, History};
use super::obstacles::via_seeds;
use super::stack::Stack;
use crate::design::{ClassId, LayerId, LayerSet, NetId};
use crate::geometry::{Direction, Nm, Point, Segment, round_up_to};
use crate::route::board::pad_access::PadAccess;
use crate::route::connect::{
    AccessCache, AccessNodes, AccessPoint, ConnectionRouter, Element, Ends, OtherNets, Outcome,
    PathBuilder, Request, Scratch,
};
use crate::route::copper::{NetPiece, Piece};
use crate::route::job::{Job, SizeStep};
use crate::route::layout::Obstacles;
use crate::route::layout::{Change, Layout};
use crate::search::{Cost, Node, best_first, run};
use crate::space::ConnectionGraph;
use crate::space::graph::GraphView;

pub(crate) fn graph_router(job: &Job) -> Box<dyn ConnectionRouter> {
    Box::new(GraphRouter {
        stacks: Mutex::default(),
        access: AccessCache::new(job),
        history: History::default(),
    })
}

struct GraphRouter {
    /// Each stack is built on first use. A search changes it, by adding nodes for its net.
    stacks: Mutex<FxHashMap<(ClassId, Obstacles), Stack>>,
    access: AccessCache,
    history: History,
}

impl GraphRouter {
    /// Calls `read` with the graph of each layer, made ready for `net` and with nodes at `seeds`.
    fn with_graphs<T>(
        &self,
        layout: &Layout,
        net: NetId,
        obstacles: Obstacles,
        seeds: Vec<Point>,
        read: impl FnOnce(&[ConnectionGraph]) -> T,
    ) -> T {
        let mut stacks = self.stacks.lock().expect("no search has panicked");
        let stack = stacks.entry((layout.job.design.nets[net].class, obstacles));
        let stack = stack.or_insert_with(|| Stack::new(layout, net, obstacles));
        stack.prepare(layout, net, seeds);
        read(&stack.layers)
    }

    fn access_points(&self, layout: &Layout, net: NetId, port: usize) -> &[AccessPoint] {
        let (spec, snap) = (layout.job.spec(net), layout.job.snap());
        self.access.get_or_find(net, port, || {
            self.with_graphs(layout, net, Obstacles::Fixed, Vec::new(), |layers| {
                let access = PadAccess {
                    layout,
                    net,
                    node_pitch: snap,
                    stride: round_up_to(spec.pitch / 2, snap),
                    sizes: SizeStep::Class,
                    is_last_resort: false,
                    narrow: &[],
                    is_open: &|_, point, layer| layers[layer.index()].is_free(point),
                };
                access.access_points(&spec.ports[port])
            })
        })
    }

    /// The points at which the graph needs nodes, for a path to start or end there.
    fn seeds(&self, layout: &Layout, request: &Request) -> Vec<Point> {
        let (job, net, mut seeds) = (layout.job, request.net, Vec::new());
        for element in request.from.elements.iter().chain(request.to.elements) {
            match *element {
                Element::Port(port) => {
                    let points = self.access_points(layout, net, port);
                    seeds.extend(points.iter().map(|access| access.entry));
                    seeds.extend(via_seeds(job, net, &job.spec(net).ports[port].shape));
                }
                Element::SteinerPoint(at) => seeds.push(at),
                // The graph has no diagonal edges.
                Element::Piece(piece) if piece.segment().bounds().short_side() > 0 => {}
                Element::Piece(piece) => {
                    let ends = piece.ends().map(|(at, _)| at);
                    seeds.extend(ends.filter(|&at| at == at.snapped(job.snap())));
                }
            }
        }
        seeds
    }

    fn search(
        &self,
        layout: &Layout,
        request: &Request,
        obstacles: Obstacles,
        scratch: &mut Scratch,
    ) -> Outcome {
        let (net, router) = (request.net, layout.job.method.router);
        self.with_graphs(
            layout,
            net,
            obstacles,
            self.seeds(layout, request),
            |layers| {
                let costs = GraphCosts::new(layout, request, &self.history, obstacles);
                let view = GraphView { layers, costs };
                let nodes = GraphNodes {
                    router: self,
                    layout,
                    net,
                    layers: request.layers,
                    view: &view,
                };
                let ends = Ends::new(layout, request, &nodes);
                let found = ends.with_query(|query| match router.is_maze() {
                    true => run((router, 1.0), &view, query, &mut scratch.maze),
                    false => best_first(
                        &view,
                        query,
                        &mut scratch.fronts[0].labels,
                        &mut scratch.heap,
                    ),
                });
                scratch.expansions += found.expansions;
                let is_proof = router.floods_from_start()
                    && request.from.is_all_in_window
                    && !view.costs.has_met_border.get();
                match found.path {
                    Some(path) => Outcome::Found(ends.path(&path, nodes.steps(&path))),
                    None if is_proof => Outcome::NoPath,
                    None => Outcome::NotInWindow,
                }
            },
        )
    }
}

impl ConnectionRouter for GraphRouter {
    fn find(&self, layout: &Layout, request: &Request, scratch: &mut Scratch) -> Outcome {
        let legal = Request {
            other_nets: OtherNets::Blocked,
            ..*request
        };
        let needs_larger_window = request.other_nets == OtherNets::Blocked
            && !request.window.encloses(layout.job.design.bounds());
        match self.search(layout, &legal, Obstacles::FixedAndRouted, scratch) {
            Outcome::Found(path) => Outcome::Found(path),
            Outcome::NotInWindow if needs_larger_window => Outcome::NotInWindow,
            _ => self.search(layout, request, Obstacles::Fixed, scratch),
        }
    }

    fn has_access(&self, layout: &Layout, net: NetId, port: usize) -> bool {
        !self.access_points(layout, net, port).is_empty()
    }

    fn update(&mut self, layout: &Layout, net: NetId, change: &Change) {
        for stack in self
            .stacks
            .get_mut()
            .expect("no search has panicked")
            .values_mut()
        {
            stack.update(layout, net, change);
        }
    }

    fn add_history(&mut self, _: &Layout, conflicts: &[[NetPiece; 2]]) {
        self.history.add(conflicts);
    }

    fn clear_history(&mut self) {
        self.history = History::default();
    }
}

/// The nodes of the graph as one search sees them.
struct GraphNodes<'a> {
    router: &'a GraphRouter,
    layout: &'a Layout<'a>,
    net: NetId,
    layers: LayerSet,
    view: &'a GraphView<'a, GraphCosts<'a>>,
}

impl GraphNodes<'_> {
    /// The wires and vias along `nodes`.
    fn steps(&self, nodes: &[Node]) -> PathBuilder {
        let (spec, mut path) = (self.layout.job.spec(self.net), PathBuilder::default());
        for pair in nodes.windows(2) {
            let ((a, layer), (b, _)) = (self.view.place(pair[0]), self.view.place(pair[1]));
            if let Some(direction) = Direction::of(b - a) {
                path.step(layer, Segment::new(a, b), direction, spec.width(layer));
            } else if let Some(via) = spec.via {
                path.add([Piece::via(a, via)]);
            }
        }
        path.fitted(self.layout.job, self.net)
    }
}

impl<'a> AccessNodes<'a> for GraphNodes<'a> {
    fn access_points(&self, port: usize) -> &'a [AccessPoint] {
        self.router.access_points(self.layout, self.net, port)
    }

    fn node_of(&self, access: &AccessPoint) -> Option<Node> {
        self.view
            .node_at(access.entry, access.layer)
            .filter(|_| self.layers.contains(access.layer))
    }

    fn nodes_on(&self, piece: &Piece, visit: &mut dyn FnMut(Node)) {
        let layers = piece.layers().and(self.layers);
        let nodes = layers
            .iter()
            .flat_map(|layer| self.view.nodes_along(piece.segment(), layer));
        nodes.for_each(visit);
    }

    fn node_near(&self, point: Point, layer: LayerId) -> Option<Node> {
        self.view.node_at(point, layer)
    }

    fn cost_of(&self, length: Nm) -> Cost {
        self.view.costs.cost_of(length)
    }

    fn history_factor(&self, access: &AccessPoint) -> f64 {
        let stub = Segment::new(access.contact, access.entry);
        1.0 + self
            .router
            .history
            .count_near(stub, self.layout.job.spec(self.net).pitch / 2)
    }
}
