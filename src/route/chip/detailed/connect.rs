//! Joins the clusters of one net: the smallest first, each to the nearest other.

use super::access::{Access, PortStub};
use super::field::Field;
use super::forest::{Forest, Pairing};
use super::links::Link;
use crate::design::{Mask, MetalRect, NetId};
use crate::geometry::{Nm, Rect};
use crate::route::chip::die::Die;
use crate::route::cost::congestion::detailed::{STUB_HISTORY_STEPS, STUB_OVERLAP_STEPS};
use crate::route::job::NetSpec;
use crate::search::{Cost, Front, NO_MOVE, Node, Query, Reverse, Start, two_way};
use crate::space::MAX_TARGETS;
use crate::space::tracks::{
    GuideMask, Restrictions, TrackPrices, TrackSearch, TrackTarget, TrackView,
};

/// A search in a larger window starts from nothing, so the window grows fast.
const WINDOW_GROWTH: Nm = 4;
/// A long connection meets more obstacles, so its window is wider by its length divided by this.
const PADDING_DIVISOR: Nm = 4;
/// A path may end at the ports that are farther than the nearest by the cost of this many vias, and by the
/// padding divided by this.
const SLACK_VIAS: Nm = 2;
const SLACK_DIVISOR: Nm = 4;

/// The memory that one thread's searches reuse, and their effort.
#[derive(Default)]
pub(super) struct Searcher {
    fronts: [Front; 2],
    pub expansions: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Connector<'a> {
    pub die: &'a Die,
    pub field: &'a Field<'a>,
    pub net: NetId,
    pub spec: &'a NetSpec,
    pub access: &'a Access,
    pub restrictions: &'a Restrictions,
    pub guide: Option<&'a GuideMask>,
    pub prices: TrackPrices,
    /// How far the first window reaches beyond the two ends.
    pub padding: Nm,
    /// If given, all new paths together must cost less, and no window grows.
    pub limit: Option<Cost>,
    pub should_stop: &'a dyn Fn() -> bool,
}

/// A node at which a path can start or end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct End {
    node: Node,
    price: Cost,
    element: u32,
    /// For a port, the index of the stub.
    stub: u32,
}

/// The ends of one side, by their nodes, and where a search from the other side heads.
#[derive(Default)]
struct Side {
    ends: Vec<End>,
    targets: Vec<TrackTarget>,
}

impl Side {
    /// The cheapest end at `node`.
    fn at(&self, node: Node) -> Option<End> {
        let end = self
            .ends
            .get(self.ends.partition_point(|end| end.node < node));
        end.copied().filter(|end| end.node == node)
    }

    fn starts(&self) -> Vec<Start> {
        self.ends
            .iter()
            .map(|end| Start {
                node: end.node,
                cost: end.price,
                heading: NO_MOVE,
            })
            .collect()
    }
}

enum Outcome {
    Joined,
    NotInWindow,
    NoPath,
}

impl Connector<'_> {
    /// Adds paths to `links` until they join as many terminals as they can. Returns how many connections
    /// stay open.
    pub fn connect(&self, links: &mut Vec<Link>, searcher: &mut Searcher) -> usize {
        let mut forest = Forest::new(
            &self.die.tracks,
            self.spec,
            self.access,
            std::mem::take(links),
        );
        // The clusters from which a search has failed.
        let mut stuck = Vec::new();
        while forest.count > 1 + stuck.len()
            && !(self.should_stop)()
            && let Some(cluster) = forest.next_smallest()
        {
            if !self.join(&mut forest, cluster, &stuck, searcher) {
                if self.limit.is_some() {
                    break;
                }
                stuck.insert(stuck.partition_point(|&other| other < cluster), cluster);
            }
        }
        *links = forest.links;
        forest.count - 1
    }

    fn join(
        &self,
        forest: &mut Forest,
        cluster: usize,
        stuck: &[usize],
        searcher: &mut Searcher,
    ) -> bool {
        let is_goal = |other: usize| stuck.binary_search(&other).is_err();
        let (via_cost, mut attempt) = (self.spec.costs.via.base, *self);
        let mut slack = SLACK_VIAS * via_cost + self.padding / SLACK_DIVISOR;
        loop {
            let pairings = forest.pairings(cluster, is_goal, (via_cost, slack), self.die.bounds);
            let Some(nearest) = pairings.first() else {
                return false;
            };
            let [own, other] = nearest
                .elements
                .map(|element| forest.elements[element].area);
            // A guide may lead far round a crowded place, and it narrows the search anyway.
            let padding = attempt.padding + nearest.distance / PADDING_DIVISOR;
            let zone = own.between(other).grown(if attempt.guide.is_some() {
                WINDOW_GROWTH * padding
            } else {
                padding
            });
            let outcome = attempt.search(forest, (cluster, &is_goal), &pairings, zone, searcher);
            match outcome {
                Outcome::Joined => return true,
                _ if self.limit.is_some() || (self.should_stop)() => return false,
                _ if attempt.guide.is_some() => attempt.guide = None,
                _ if zone.encloses(self.die.bounds) && slack >= self.die.bounds.long_side() => {
                    return false;
                }
                // The search had only the nearest ports. Those of a large cluster are not all walled in.
                Outcome::NoPath if forest.size_of(cluster) == 1 => return false,
                _ => {
                    (attempt.padding, slack) = (
                        WINDOW_GROWTH * attempt.padding,
                        WINDOW_GROWTH * attempt.padding,
                    )
                }
            }
        }
    }

    /// Looks for a path between the ports of `pairings` and the links in `zone`, and adds it to `forest`.
    fn search(
        &self,
        forest: &mut Forest,
        (cluster, is_goal): (usize, &dyn Fn(usize) -> bool),
        pairings: &[Pairing],
        zone: Rect,
        searcher: &mut Searcher,
    ) -> Outcome {
        let tracks = &self.die.tracks;
        let mut sides = [0, 1].map(|side| {
            self.side(
                forest,
                pairings.iter().map(|pairing| pairing.elements[side]),
            )
        });
        forest.near(zone, |element| {
            let (Some(link), other) = (
                element.checked_sub(forest.ports),
                forest.cluster_of(element),
            ) else {
                return;
            };
            if other == cluster || is_goal(other) {
                let ends = &mut sides[usize::from(other != cluster)].ends;
                tracks.for_nodes_between(forest.links[link].nodes(), |node, at| {
                    let price = || self.field.occupancy.history(node) * self.prices.history_cost;
                    ends.extend(zone.contains(at).then(|| End {
                        node,
                        price: price(),
                        element: element as u32,
                        stub: 0,
                    }));
                });
            }
        });
        for side in &mut sides {
            side.ends.sort_unstable();
            side.ends.dedup_by_key(|end| end.node);
        }
        let [from, to] = &sides;
        if from.targets.is_empty() || to.targets.is_empty() {
            return Outcome::NotInWindow;
        }
        let search = TrackSearch {
            tracks,
            occupancy: &self.field.occupancy,
            net: self.net,
            window: zone,
            guide: self.guide,
            restrictions: self.restrictions,
            prices: self.prices,
        };
        let views = [to, from].map(|side| TrackView::new(search, &side.targets));
        let (starts, goals) = (
            from.starts(),
            Vec::from_iter(to.ends.iter().map(|end| end.node)),
        );
        let query = Query {
            finish: &|node, _| Some(to.at(node)?.price),
            limit: self.limit.unwrap_or(Cost::MAX),
            should_stop: self.should_stop,
            ..Query::between(&starts, &goals)
        };
        let reverse = Reverse {
            starts: &|| to.starts(),
            joint: &|_, _| Some(0),
        };
        let (found, side) = two_way(views.each_ref(), &query, &reverse, &mut searcher.fronts);
        searcher.expansions += found.expansions + (starts.len() + goals.len()) as u64;
        let ends = found
            .path
            .as_ref()
            .and_then(|nodes| Some((nodes, [from.at(nodes[0])?, to.at(*nodes.last()?)?])));
        let Some((nodes, ends)) = ends else {
            return if side == 0 && !views[0].has_met_border.get() {
                Outcome::NoPath
            } else {
                Outcome::NotInWindow
            };
        };
        let with_stub = |End {
                             node,
                             element,
                             stub,
                             ..
                         }| {
            let port = self.spec.ports.get(element as usize);
            (
                element as usize,
                port.map(|port| Link::to_terminal(node, port.terminal, stub as usize)),
            )
        };
        forest.add(nodes, ends.map(with_stub));
        Outcome::Joined
    }

    /// The side that has the stubs of the ports among `elements`, and heads for the first few of them.
    fn side(&self, forest: &Forest, elements: impl Iterator<Item = usize>) -> Side {
        let (mut side, mut seen) = (Side::default(), Vec::new());
        for element in elements {
            let is_port = element < forest.ports;
            if !is_port && side.targets.len() == MAX_TARGETS || seen.contains(&element) {
                continue;
            }
            seen.push(element);
            let (known, mut area) = (side.ends.len(), forest.elements[element].area);
            if is_port {
                self.push_stubs(forest, element, &mut side.ends);
            }
            let Some(price) = side.ends[known..]
                .iter()
                .map(|end| end.price)
                .min()
                .or((!is_port).then_some(0))
            else {
                continue;
            };
            if is_port {
                let cheap = side.ends[known..]
                    .iter()
                    .filter(|end| end.price <= price + self.prices.via);
                area = Rect::around(cheap.map(|end| self.die.tracks.point(end.node).0));
            }
            if side.targets.len() < MAX_TARGETS {
                side.targets.push(TrackTarget {
                    area,
                    layers: forest.elements[element].layers,
                    price,
                });
            }
        }
        side
    }

    /// Adds an end for each usable stub of `port`.
    fn push_stubs(&self, forest: &Forest, port: usize, ends: &mut Vec<End>) {
        let (die, mut in_use) = (self.die, Vec::new());
        let is_bare = forest.size_of(forest.cluster_of(port)) == 1;
        if !is_bare {
            forest.near(
                forest.elements[port].area.grown(2 * die.tracks.pitch),
                |element| {
                    let link = element
                        .checked_sub(forest.ports)
                        .map(|link| forest.links[link]);
                    in_use.extend(
                        link.and_then(Link::stub)
                            .map(|stub| self.access.stubs[stub].stub)
                            .filter(|stub| stub.has_via()),
                    );
                },
            );
        }
        let (access, mut others) = (self.access.ports[port], Vec::new());
        for mask in access.metal_layers.iter().map(Mask::metal) {
            self.field
                .near((mask, access.metal.unpacked()), self.net, |other| {
                    others.push(other)
                });
        }
        for index in access.stubs() {
            let PortStub { stub, history, .. } = self.access.stubs[index];
            let (at, layer) = stub.contact();
            // Two cuts of one net need their spacing too.
            let cut = Mask::cut_above(layer);
            let room = || {
                die.process.rules(cut).spacing
                    + die.tracks.profiles[0][layer.index()]
                        .via
                        .map_or(0, |(_, shapes)| shapes[1].long_side())
            };
            if stub.has_via()
                && in_use.iter().any(|other| {
                    other.contact().1 == layer
                        && Rect::new(other.contact().0, at).long_side() < room()
                })
            {
                continue;
            }
            let mut overlaps = 0;
            stub.for_metal(die, |mask, rect| {
                let metal = MetalRect::draft(self.net, (mask, rect));
                overlaps += Cost::from(
                    others
                        .iter()
                        .any(|other| other.mask == mask && die.rects_collide(&metal, other)),
                );
            });
            let history = (history + self.field.occupancy.history(stub.node)).min(u8::MAX.into());
            let present = match (overlaps, self.prices.present_cost) {
                (0, _) => 0,
                (_, Some(cost)) => overlaps * (1 + history) * cost * STUB_OVERLAP_STEPS,
                (_, None) => continue,
            };
            let price = die.tracks.cost_of(stub.cost.into())
                + history * self.prices.history_cost * STUB_HISTORY_STEPS
                + present;
            ends.push(End {
                node: stub.node,
                price,
                element: port as u32,
                stub: index as u32,
            });
        }
    }
}
