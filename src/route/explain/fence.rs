//! Finds, in exact geometry, a ring of things that no wire can pass, and its widest gap.
//!
//! Two things are linked if a wire does not fit between them. A ring of links parts two points if
//! it crosses the line between them an odd number of times. Links are added tightest first, so the
//! one that closes such a ring is the gap that the widest wire could take.

use std::collections::VecDeque;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::design::{Body, LayerId, LayerSet, NECK_REACH, NetId, Pad};
use crate::geometry::{Nm, Point, Rect, Segment, Shape};
use crate::route::layout::Layout;

pub(super) struct Fence {
    pub layer: LayerId,
    /// In order round the ring. The gate is between the last and the first.
    pub posts: Vec<Body>,
    pub gate: Gate,
    bounds: Rect,
}

#[derive(Clone, Copy)]
pub(super) struct Gate {
    /// From one thing's rim to the other's.
    pub span: Segment,
    pub actual: Nm,
    pub needed: Nm,
    /// The width of the wire that needs that.
    pub wire: Nm,
}

impl Gate {
    pub fn shortfall(&self) -> Nm {
        if self.actual > 0 {
            self.needed - self.actual
        } else {
            Nm::MAX
        }
    }
}

impl Fence {
    /// The middle of its gate or, if it has no gap at all, where the line between `ends` meets it.
    pub fn weakest_point(&self, [from, to]: [Point; 2]) -> Point {
        let air_wire = Shape::stroke(Segment::new(from, to), 0);
        let nearest = self
            .posts
            .iter()
            .min_by_key(|post| post.shape.gap(&air_wire) as Nm);
        match nearest.filter(|_| self.gate.actual <= 0) {
            Some(post) => air_wire.meeting_point(&post.shape),
            None => self.gate.span.a.towards(self.gate.span.b, 0.5),
        }
    }

    /// Whether it leaves no room round `pad` to speak of.
    pub fn hugs(&self, pad: &Pad, pitch: Nm) -> bool {
        let is_small = |(_, shape): &(LayerSet, Shape)| {
            shape.bounds().grown(HUGGING * pitch).encloses(self.bounds)
        };
        pad.copper.iter().any(is_small)
    }
}

/// One side of a body.
struct Rail {
    body: usize,
    line: Segment,
    radius: Nm,
    clearance: Nm,
}

struct Link {
    rails: [usize; 2],
    gate: Gate,
    /// Whether it crosses the line between the two points an odd number of times.
    is_odd: bool,
}

/// The search begins this many pitches round each of the two points, and then takes in everything.
const NEARBY: Nm = 8;
/// With more sides than this, a search takes longer than an explanation is worth.
const MAX_RAILS: usize = 30_000;
const MAX_RAILS_WITH_WIRES: usize = 2_000;
/// A fence within this many pitches of a pad leaves no room to route in.
const HUGGING: Nm = 3;

/// The fence on `layer` that keeps `net` from getting from one of `ends` to the other.
pub(super) fn fence(
    layout: &Layout,
    net: NetId,
    layer: LayerId,
    ends: [Point; 2],
    with_wires: bool,
) -> Option<Fence> {
    let nearby =
        ends.map(|end| Rect::at(end).grown(NECK_REACH + NEARBY * layout.job.plan(net).pitch));
    let everywhere = layout.job.design.bounds();
    let within = |area: Rect| {
        let (bodies, rails) = rails(layout, net, layer, area, with_wires);
        let most = if with_wires {
            MAX_RAILS_WITH_WIRES
        } else {
            MAX_RAILS
        };
        let links = (rails.len() <= most).then(|| links(layout, net, &rails, ends))?;
        let (closing, ring) = first_odd_ring(rails.len(), &links)?;
        let mut posts: Vec<usize> = ring.iter().map(|&(rail, _)| rails[rail].body).collect();
        posts.dedup();
        let spans = ring.iter().map(|&(_, link)| links[link].gate.span);
        Some(Fence {
            layer,
            posts: posts.into_iter().map(|post| bodies[post].clone()).collect(),
            gate: links[closing].gate,
            bounds: Rect::around(spans.flat_map(|span| [span.a, span.b])),
        })
    };
    let near = nearby
        .into_iter()
        .filter_map(within)
        .max_by_key(|fence| fence.gate.shortfall());
    near.or_else(|| within(everywhere))
}

fn rails(
    layout: &Layout,
    net: NetId,
    layer: LayerId,
    area: Rect,
    with_wires: bool,
) -> (Vec<Body>, Vec<Rail>) {
    let (job, mut rails) = (layout.job, Vec::new());
    let is_here = |layers: LayerSet, bounds: Rect| layers.contains(layer) && bounds.meets(area);
    let fixed = job
        .fixed
        .iter()
        .filter(|body| is_here(body.layers, body.shape.bounds()))
        .cloned();
    let routed = layout
        .copper()
        .filter(|(_, piece)| with_wires && is_here(piece.layers(), piece.segment().bounds()));
    let bodies: Vec<Body> = fixed
        .chain(routed.map(|(net, piece)| job.body(net, &piece)))
        .collect();
    let wire = Body::wire(
        Some(net),
        layer,
        Segment::at(Point::default()),
        job.plan(net).width,
    );
    for (body, other) in bodies
        .iter()
        .enumerate()
        .filter(|(_, other)| other.net != Some(net))
    {
        if let Some(clearance) = job.design.rules().clearance(&wire, other) {
            rails.extend(other.shape.edges().map(|line| Rail {
                body,
                line,
                radius: other.shape.radius,
                clearance,
            }));
        }
    }
    (bodies, rails)
}

/// Tightest first.
fn links(layout: &Layout, net: NetId, rails: &[Rail], ends: [Point; 2]) -> Vec<Link> {
    let plan = layout.job.plan(net);
    let zone = |rail: &Rail| {
        rail.line
            .bounds()
            .grown(rail.radius + rail.clearance + plan.width / 2)
            .envelope()
    };
    let entries = rails
        .iter()
        .enumerate()
        .map(|(place, rail)| GeomWithData::new(Rectangle::from(zone(rail)), place));
    let tree = RTree::bulk_load(entries.collect());
    let mut links = Vec::new();
    for (first, a) in rails.iter().enumerate() {
        for second in tree
            .locate_in_envelope_intersecting(zone(a))
            .map(|entry| entry.data)
            .filter(|&second| second > first)
        {
            let b = &rails[second];
            // Two long sides can shut a pad in between them, so each of their ends has a link.
            let from_a = [a.line.a, a.line.b].map(|end| Segment::new(end, b.line.nearest_to(end)));
            let from_b = [b.line.a, b.line.b].map(|end| Segment::new(a.line.nearest_to(end), end));
            for bridge in from_a
                .into_iter()
                .chain(from_b)
                .chain([a.line.bridge(b.line)])
            {
                let (length, middle) = (bridge.length().max(1.0), bridge.a.towards(bridge.b, 0.5));
                let actual = bridge.length().round() as Nm - a.radius - b.radius;
                let clearances = a.clearance + b.clearance;
                if actual + layout.job.tolerance >= clearances + plan.width {
                    continue;
                }
                let may_neck = || {
                    plan.pads().any(|site| {
                        site.shape.bounds().grown(NECK_REACH).contains(middle)
                            && -site.shape.depth(middle) < NECK_REACH as f64
                    })
                };
                let wire = plan
                    .neck
                    .filter(|_| actual > 0 && may_neck())
                    .unwrap_or(plan.width);
                if actual + layout.job.tolerance < clearances + wire {
                    let span = Segment::new(
                        bridge
                            .a
                            .towards(bridge.b, (a.radius as f64 / length).min(0.5)),
                        bridge
                            .b
                            .towards(bridge.a, (b.radius as f64 / length).min(0.5)),
                    );
                    let way = [a.line.a, bridge.a, bridge.b, b.line.a];
                    let is_odd = Segment::along(&way)
                        .filter(|&part| cuts(part, ends))
                        .count()
                        % 2
                        == 1;
                    links.push(Link {
                        rails: [first, second],
                        gate: Gate {
                            span,
                            actual,
                            needed: clearances + wire,
                            wire,
                        },
                        is_odd,
                    });
                }
            }
        }
    }
    links.sort_by_key(|link| (std::cmp::Reverse(link.gate.shortfall()), link.rails));
    links
}

/// Whether `part` crosses the line between `ends`. A point on that line counts as to its right.
fn cuts(part: Segment, [from, to]: [Point; 2]) -> bool {
    let is_left = |line: Segment, point: Point| (line.b - line.a).cross(point - line.a) > 0.0;
    let line = Segment::new(from, to);
    let upright = Segment::new(part.a.min(part.b), part.a.max(part.b));
    is_left(line, part.a) != is_left(line, part.b) && is_left(upright, from) != is_left(upright, to)
}

/// The first link that closes an odd ring, and each rail of that ring with the link that leaves it.
fn first_odd_ring(rails: usize, links: &[Link]) -> Option<(usize, Vec<(usize, usize)>)> {
    // Each rail twice: as reached by an even and by an odd number of crossings.
    let mut joined = petgraph::unionfind::UnionFind::new(2 * rails);
    let mut forest = vec![Vec::new(); rails];
    let closing = links.iter().enumerate().position(|(place, link)| {
        let ([a, b], odd) = (link.rails, usize::from(link.is_odd));
        if joined.equiv(2 * a, 2 * b + 1 - odd) {
            return true;
        }
        if joined.union(2 * a, 2 * b + odd) {
            joined.union(2 * a + 1, 2 * b + 1 - odd);
            forest[a].push((b, place));
            forest[b].push((a, place));
        }
        false
    })?;
    let [first, last] = links[closing].rails;
    let (mut onwards, mut queue) = (vec![None; rails], VecDeque::from([last]));
    while let Some(rail) = queue.pop_front() {
        for &(next, link) in &forest[rail] {
            if next != last && onwards[next].is_none() {
                onwards[next] = Some((rail, link));
                queue.push_back(next);
            }
        }
    }
    let (mut ring, mut rail) = (Vec::new(), first);
    while let Some((next, link)) = onwards[rail] {
        ring.push((rail, link));
        rail = next;
    }
    ring.push((last, closing));
    Some((closing, ring))
}
