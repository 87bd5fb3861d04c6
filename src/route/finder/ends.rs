//! The nodes at which a search starts or ends, and what it costs to get from there to the net.

use super::{Element, Path, Request, Rivals};
use crate::design::LayerId;
use crate::geometry::{Direction, Nm, Point, Segment};
use crate::route::access::Exit;
use crate::route::layout::Layout;
use crate::route::piece::Piece;
use crate::search::{Cost, Move, NO_MOVE, Node, Query, Start};
use crate::space::MARGIN_FACTOR;

/// A piece of a stub that is in another net's way is priced as an overlap of this many pitches.
const WIRE_OVERLAP: f64 = 1.5;
const VIA_OVERLAP: f64 = 16.0;

/// A node, with the stub that leads to it unless it lies on routed copper.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub node: Node,
    /// The stub and its terminal.
    pub exit: Option<(&'a Exit, usize)>,
}

/// How a space shows its nodes.
pub(super) trait Landings<'a> {
    fn exits(&self, site: usize) -> &'a [Exit];
    fn node_of(&self, exit: &Exit) -> Option<Node>;
    fn nodes_on(&self, piece: &Piece, visit: &mut dyn FnMut(Node));
    /// The node nearest to `point`.
    fn node_near(&self, point: Point, layer: LayerId) -> Option<Node>;
    /// A length as a cost.
    fn cost_of(&self, length: Nm) -> Cost;
    /// The factor by which past conflicts have raised the price of `exit`.
    fn history(&self, exit: &Exit) -> f64;
    fn turn_price(&self, arrival: Move, heading: Direction) -> Cost;
}

/// Both sides of one search.
pub(super) struct Ends<'a, L> {
    layout: &'a Layout<'a>,
    request: &'a Request<'a>,
    landings: &'a L,
    /// Both in the order of their nodes.
    starts: Vec<End<'a>>,
    goals: Vec<End<'a>>,
}

impl<'a, L: Landings<'a>> Ends<'a, L> {
    pub fn new(layout: &'a Layout<'a>, request: &'a Request<'a>, landings: &'a L) -> Self {
        let sites = &layout.job.plan(request.net).sites;
        let ends = |elements: &[Element]| {
            let mut ends = Vec::new();
            for element in elements {
                match *element {
                    Element::Site(site) => {
                        ends.extend(landings.exits(site).iter().filter_map(|exit| {
                            let node = landings.node_of(exit)?;
                            Some(End {
                                node,
                                exit: Some((exit, sites[site].terminal)),
                            })
                        }))
                    }
                    Element::Fork(at) => {
                        let layers = layout.job.plan(request.net).layers.iter();
                        let nodes = layers.filter_map(|layer| landings.node_near(at, layer));
                        ends.extend(nodes.map(|node| End { node, exit: None }));
                    }
                    Element::Piece(piece) => {
                        landings.nodes_on(&piece, &mut |node| ends.push(End { node, exit: None }))
                    }
                }
            }
            ends.sort_by_key(|end| end.node);
            ends
        };
        Self {
            layout,
            request,
            landings,
            starts: ends(request.from),
            goals: ends(request.to),
        }
    }

    /// The price of using `end`, unless its stub is barred.
    fn price(&self, end: &End) -> Option<Cost> {
        let Some((exit, _)) = end.exit else {
            return Some(0);
        };
        let mut length = exit.cost as f64;
        for piece in exit.pieces.iter().filter(|_| !exit.is_covered) {
            let body = self.layout.job.body(self.request.net, piece);
            if self.layout.rivals(&body).next().is_some() {
                let Rivals::Priced(factor) = self.request.rivals else {
                    return None;
                };
                let pitches = if piece.is_via() {
                    VIA_OVERLAP
                } else {
                    WIRE_OVERLAP
                };
                length += factor * pitches * self.layout.job.plan(self.request.net).pitch as f64;
            }
            if self.layout.is_in_margin(&body) {
                length += f64::from(MARGIN_FACTOR) * piece.segment().length();
            }
        }
        Some(
            self.landings
                .cost_of((length * self.landings.history(exit)) as Nm),
        )
    }

    fn heading(end: &End) -> Option<Direction> {
        end.exit.and_then(|(exit, _)| exit.heading)
    }

    fn priced(&self, ends: &[End]) -> Vec<Start> {
        let start = |end: &End| {
            let heading = Self::heading(end).map_or(NO_MOVE, |heading| heading.index() as Move);
            Some(Start {
                node: end.node,
                cost: self.price(end)?,
                heading,
            })
        };
        let mut starts: Vec<Start> = ends.iter().filter_map(start).collect();
        starts.sort_by_key(|start| (start.node, start.cost));
        starts.dedup_by_key(|start| start.node);
        starts
    }

    /// Where a search from the other side starts.
    pub fn reversed(&self) -> Vec<Start> {
        self.priced(&self.goals)
    }

    /// Poses the request to `search`.
    pub fn pose<T>(&self, search: impl FnOnce(&Query) -> T) -> T {
        let goals: Vec<Node> = self.goals.iter().map(|end| end.node).collect();
        search(&Query {
            starts: &self.priced(&self.starts),
            goals: &goals,
            finish: &|node, arrival| Some(self.cheapest(&self.goals, node, arrival)?.0),
            limit: self
                .request
                .limit
                .map_or(Cost::MAX, |limit| self.landings.cost_of(limit)),
            should_stop: self.request.should_stop,
            trace: None,
        })
    }

    /// The cheapest of `ends` at `node`, for a path that arrives there by `arrival`.
    fn cheapest(&self, ends: &[End<'a>], node: Node, arrival: Move) -> Option<(Cost, End<'a>)> {
        let here = ends[ends.partition_point(|end| end.node < node)..].iter();
        let priced = here.take_while(|end| end.node == node).filter_map(|end| {
            let turn = Self::heading(end).map_or(0, |heading| {
                self.landings.turn_price(arrival, heading.reversed())
            });
            Some((self.price(end)?.saturating_add(turn), *end))
        });
        priced.min_by_key(|(price, _)| *price)
    }

    /// `pieces`, which run along `nodes`, with the stubs at both ends.
    pub fn complete(&self, nodes: &[Node], pieces: Vec<Piece>, arrival: Move) -> Path {
        let first = self.cheapest(&self.starts, nodes[0], NO_MOVE);
        let last = self.cheapest(&self.goals, nodes[nodes.len() - 1], arrival);
        let mut path = Path {
            pieces,
            ties: Vec::new(),
        };
        for (exit, terminal) in [first, last]
            .into_iter()
            .flatten()
            .filter_map(|(_, end)| end.exit)
        {
            path.pieces.extend(&exit.pieces);
            path.ties.push(((exit.tie, exit.tie_layer), terminal));
        }
        path
    }
}

/// Builds the pieces of a path, step by step, and joins the steps that run straight on.
#[derive(Default)]
pub(super) struct Trail {
    pub pieces: Vec<Piece>,
    last: Option<(Direction, Point, Nm)>,
}

impl Trail {
    pub fn wire(&mut self, layer: LayerId, step: Segment, direction: Direction, width: Nm) {
        let straight_on = self
            .last
            .filter(|last| (last.0, last.2) == (direction, width));
        let start = straight_on.map_or(step.a, |last| last.1);
        self.pieces
            .truncate(self.pieces.len() - usize::from(straight_on.is_some()));
        self.pieces.push(Piece::wire(layer, start, step.b, width));
        self.last = Some((direction, start, width));
    }

    /// Adds pieces that the next step does not lengthen.
    pub fn add(&mut self, pieces: impl IntoIterator<Item = Piece>) {
        self.pieces.extend(pieces);
        self.last = None;
    }

    /// The move by which the path arrives at its end.
    pub fn arrival(&self) -> Move {
        self.last.map_or(NO_MOVE, |last| last.0.index() as Move)
    }
}
