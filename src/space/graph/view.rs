//! A search space of several layers: one connection graph for each layer, joined by vias.

use super::connection_graph::ConnectionGraph;
use super::line::{HORIZONTAL, VERTICAL, oriented};
use crate::design::{LayerId, LayerSet};
use crate::geometry::{Point, Segment};
use crate::search::{Cost, Maze, Move, Node, Priced};
use crate::search::{STRAIGHT_MOVES, opposite};
use crate::space::moves::{FIRST_VIA_MOVE, via_move, via_origin};

/// The costs of moves on the graph. `None` forbids a move.
pub(crate) trait EdgeCosts {
    fn edge(&self, layer: LayerId, edge: Segment, is_turn: bool) -> Option<Cost>;
    /// The price of a via at `point`, and the layers that it leads to.
    fn via(&self, point: Point, from: LayerId) -> Option<(Cost, LayerSet)>;
    fn estimate(&self, point: Point, layer: LayerId) -> Cost;
    /// The cost of an edge by its length alone. An edge whose ends coincide stands for a via.
    fn length(&self, edge: Segment) -> Cost;
}

/// The nodes of all layers are interleaved: node `n` of layer `l` is `n * layers.len() + l`.
pub(crate) struct GraphView<'a, T> {
    pub layers: &'a [ConnectionGraph],
    pub costs: T,
}

impl<T: EdgeCosts> GraphView<'_, T> {
    /// The graph of a node's layer, the node's index in that graph, and the layer.
    fn split(&self, node: Node) -> (&ConnectionGraph, Node, LayerId) {
        let layer = node as usize % self.layers.len();
        (
            &self.layers[layer],
            node / self.layers.len() as Node,
            LayerId::new(layer),
        )
    }

    /// The inverse of `split`.
    fn join(&self, node: Node, layer: LayerId) -> Node {
        node * self.layers.len() as Node + layer.index() as Node
    }

    pub fn place(&self, node: Node) -> (Point, LayerId) {
        let (graph, node, layer) = self.split(node);
        (graph.point(node), layer)
    }

    pub fn node_at(&self, point: Point, layer: LayerId) -> Option<Node> {
        Some(self.join(self.layers[layer.index()].node_at(point)?, layer))
    }

    /// The nodes on `segment`, if it runs along a line.
    pub fn nodes_along(&self, segment: Segment, layer: LayerId) -> Vec<Node> {
        let graph = &self.layers[layer.index()];
        let axis = if segment.a.y == segment.b.y {
            HORIZONTAL
        } else {
            VERTICAL
        };
        let line = graph
            .line_through(segment.a, axis)
            .map(|line| graph.topology.line(line));
        let (from, to) = (
            oriented(segment.bounds().min, axis),
            oriented(segment.bounds().max, axis),
        );
        let stops = line
            .filter(|_| from.y == to.y)
            .into_iter()
            .flat_map(|line| &line.stops);
        let on_segment = stops.filter(|stop| from.x <= stop.along && stop.along <= to.x);
        on_segment.map(|stop| self.join(stop.node, layer)).collect()
    }
}

impl<T: EdgeCosts> Maze for GraphView<'_, T> {
    type Cost = Cost;

    fn node_count(&self) -> usize {
        let max_slots = self
            .layers
            .iter()
            .map(|graph| graph.topology.nodes.len())
            .max();
        max_slots.unwrap_or(0) * self.layers.len()
    }

    fn neighbours(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        self.edges(node, arrival, |next, step, _| {
            visit(
                next,
                step,
                self.costs
                    .length(Segment::new(self.place(node).0, self.place(next).0)),
            );
        });
    }

    fn distance(&self, node: Node) -> Cost {
        self.estimate(node)
    }

    fn back(&self, node: Node, arrival: Move) -> Node {
        let (graph, local, layer) = self.split(node);
        let previous = match via_origin(arrival) {
            Some(origin) => self.node_at(graph.point(local), origin),
            None => graph
                .topology
                .next(local, usize::from(arrival / 2) ^ 2)
                .map(|previous| self.join(previous, layer)),
        };
        previous.expect("a move that the search made can be undone")
    }
}

impl<T: EdgeCosts> Priced for GraphView<'_, T> {
    fn edges(&self, node: Node, arrival: Move, mut visit: impl FnMut(Node, Move, Cost)) {
        let (graph, local, layer) = self.split(node);
        let point = graph.point(local);
        let has_heading = arrival < FIRST_VIA_MOVE;
        for step in STRAIGHT_MOVES {
            if !(has_heading && step == opposite(arrival))
                && let Some(next) = graph.topology.next(local, usize::from(step / 2))
                && let edge = Segment::new(point, graph.point(next))
                && let Some(price) = self.costs.edge(layer, edge, has_heading && step != arrival)
            {
                visit(self.join(next, layer), step, price);
            }
        }
        let others = (0..self.layers.len())
            .map(LayerId::new)
            .filter(|&other| other != layer);
        let mut via_targets = others
            .filter_map(|other| Some((other, self.node_at(point, other)?)))
            .peekable();
        if via_targets.peek().is_some()
            && let Some((price, layers)) = self.costs.via(point, layer)
        {
            for (_, target) in via_targets.filter(|(other, _)| layers.contains(*other)) {
                visit(target, via_move(layer), price);
            }
        }
    }

    fn estimate(&self, node: Node) -> Cost {
        let (point, layer) = self.place(node);
        self.costs.estimate(point, layer)
    }
}
