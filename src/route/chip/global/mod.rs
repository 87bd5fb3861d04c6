//! The global router. Where a chip is crowded, it spreads the nets on a coarse grid, and gives the detailed
//! router a guide for each. Negotiation there is quick, since a cell stands for hundreds of nodes.

mod grid;
mod maze;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::die::Die;
use crate::check::spanning_pairs;
use crate::design::{LayerId, NetId};
use crate::geometry::Rect;
use crate::route::job::Job;
use crate::route::observer::Observer;
use crate::search::{Cost, Front, Node, Query, Start, best_first};
use grid::{Edge, Grid};
use maze::{CoarseMaze, EDGE_COST};

/// The areas in which a net should run, each on one layer or on all.
pub(super) type Guide = Vec<(Option<LayerId>, Rect)>;

/// Up to this many pins are ordered without an index.
const FEW_PINS: usize = 64;
/// Wires can use this share of the free tracks, and the via and wire end at each pin take this much of one.
const USABLE_SHARE: f32 = 0.85;
const ROOM_OF_A_PIN: f32 = 0.3;
/// Where pins are dense their wires are short, and lie in that same room.
const MAX_SHARE_OF_PINS: f32 = 0.22;
/// More rounds only move the overflow about.
const ROUNDS: u8 = 4;
/// A place that so many rounds clear needs no guides. The detailed router gets round it with fewer vias.
const UNGUIDED_ROUNDS: u8 = 1;
/// An edge gets dearer from this share of its capacity on. When it is full, it costs this many times its
/// length more, and this many for each round in which it has overflowed.
const FREE_SHARE: f32 = 0.5;
const FULL_SURCHARGE: f32 = 1.5;
const HISTORY_SURCHARGE: f32 = 0.3;
/// These keep the price of a blocked edge finite, since a pin may lie behind it.
const MIN_CAPACITY: f32 = 0.1;
const MAX_SURCHARGE: f32 = 100.0;

struct CoarseNet {
    /// The cell of each pin, with the index of the earlier pin that is nearest to it.
    pins: Vec<([usize; 2], usize)>,
    edges: Vec<Edge>,
    /// Whether it has had to avoid a crowded place.
    is_guided: bool,
}

struct GlobalRouter {
    grid: Grid,
    /// For each edge, in how many rounds it has overflowed.
    history: Vec<f32>,
    /// For each edge, whether the net that is being routed has it.
    is_own: Vec<bool>,
    front: Front,
}

/// For each net, its guide. That of a net which keeps clear of all crowded places is empty.
pub(super) fn guides(job: &Job, die: &Die, observer: &dyn Observer) -> Vec<Guide> {
    let mut grid = Grid::new(job, die);

    let mut nets: Vec<_> = job
        .order
        .par_iter()
        .map(|&net| CoarseNet::new(job, &grid, net))
        .collect();
    let mut pins = vec![0.0; grid.capacity.len() / 2];
    for &(cell, _) in nets.iter().flat_map(|net| &net.pins) {
        pins[grid.edge(cell, 0) as usize / 2] += 1.0;
    }
    for (edge, capacity) in grid.capacity.iter_mut().enumerate() {
        *capacity = USABLE_SHARE * *capacity
            - (ROOM_OF_A_PIN * pins[edge / 2]).min(MAX_SHARE_OF_PINS * *capacity);
    }
    let count = grid.usage.len();
    let mut router = GlobalRouter {
        grid,
        history: vec![0.0; count],
        is_own: vec![false; count],
        front: Front::default(),
    };
    nets.iter_mut()
        .for_each(|net| router.route(net, GlobalRouter::by_patterns));
    for round in 0..ROUNDS {
        let full = Vec::from_iter((0..count as Edge).filter(|&edge| router.overflows(edge)));
        log::debug!(
            "global round {round}: {} of {count} edges overflow",
            full.len()
        );
        if full.is_empty() || observer.should_stop() {
            break;
        }
        full.iter()
            .for_each(|&edge| router.history[edge as usize] += 1.0);
        for net in nets.iter_mut().rev() {
            if net.edges.iter().any(|&edge| router.overflows(edge)) {
                router.route(net, GlobalRouter::by_search);
                net.is_guided |= round >= UNGUIDED_ROUNDS;
            }
        }
    }
    let mut guides = vec![Guide::new(); job.design.nets.len()];
    for (&id, net) in job.order.iter().zip(&nets) {
        if net.is_guided
            || net
                .edges
                .iter()
                .any(|&edge| router.history[edge as usize] > f32::from(UNGUIDED_ROUNDS))
        {
            let runs = net.edges.chunk_by(|&a, &b| {
                a % 2 == b % 2
                    && router
                        .grid
                        .area_of_edge(a)
                        .overlaps(router.grid.area_of_edge(b))
            });
            let runs = runs.map(|run| {
                router
                    .grid
                    .area_of_edge(run[0])
                    .union(router.grid.area_of_edge(run[run.len() - 1]))
            });
            let pins = job.spec(id).ports.iter().map(|port| {
                port.shape
                    .bounds()
                    .union(router.grid.area(router.grid.cell_at(port.at)))
            });
            guides[id.index()] = runs.chain(pins).map(|area| (None, area)).collect();
        }
    }
    guides
}

impl CoarseNet {
    /// Its pins come in the order in which a shortest spanning tree reaches them from the first.
    fn new(job: &Job, grid: &Grid, net: NetId) -> Self {
        let terminals = job
            .spec(net)
            .ports
            .chunk_by(|a, b| a.terminal == b.terminal);
        let points = Vec::from_iter(terminals.map(|ports| (ports[0].at, ports[0].terminal)));
        let mut neighbours = vec![Vec::new(); points.len()];
        if points.len() <= FEW_PINS {
            neighbours.fill((0..points.len()).collect());
        } else {
            for [a, b] in spanning_pairs(&points) {
                neighbours[a].push(b);
                neighbours[b].push(a);
            }
        }
        let (mut pins, mut is_reached) = (Vec::new(), vec![false; points.len()]);
        let mut queue = BinaryHeap::from_iter(points.first().map(|_| Reverse((0, 0, 0))));
        while pins.len() < points.len()
            && let Some(Reverse((_, pin, nearest))) = queue.pop()
        {
            if !std::mem::replace(&mut is_reached[pin], true) {
                let next = neighbours[pin].iter().filter(|&&other| !is_reached[other]);
                queue.extend(next.map(|&other| {
                    Reverse((
                        points[pin].0.rectilinear_distance(points[other].0),
                        other,
                        pins.len(),
                    ))
                }));
                pins.push((grid.cell_at(points[pin].0), nearest));
            }
        }
        Self {
            pins,
            edges: Vec::new(),
            is_guided: false,
        }
    }
}

impl GlobalRouter {
    fn price(&self, edge: Edge) -> Cost {
        let edge = edge as usize;
        if self.is_own[edge] {
            return 0;
        }
        let share = (self.grid.usage[edge] + 1.0) / self.grid.capacity[edge].max(MIN_CAPACITY);
        let crowding = (share - FREE_SHARE).max(0.0) / (1.0 - FREE_SHARE);
        let surcharge = HISTORY_SURCHARGE * self.history[edge]
            + (FULL_SURCHARGE * crowding * crowding).min(MAX_SURCHARGE);
        (EDGE_COST as f32 * (1.0 + surcharge)) as Cost
    }

    fn overflows(&self, edge: Edge) -> bool {
        self.grid.usage[edge as usize] > self.grid.capacity[edge as usize] + 0.5
    }

    /// Routes `net` anew. `find` gives the edges from one of its pins to the earlier ones.
    fn route(&mut self, net: &mut CoarseNet, find: fn(&mut Self, &CoarseNet, usize) -> Vec<Edge>) {
        net.edges
            .drain(..)
            .for_each(|edge| self.grid.usage[edge as usize] -= 1.0);
        for pin in 1..net.pins.len() {
            let edges = find(self, net, pin).into_iter();
            net.edges.extend(
                edges.filter(|&edge| !std::mem::replace(&mut self.is_own[edge as usize], true)),
            );
        }
        for &edge in &net.edges {
            self.grid.usage[edge as usize] += 1.0;
            self.is_own[edge as usize] = false;
        }
    }

    /// The cheaper of the two ways with one turn to the nearest earlier pin.
    fn by_patterns(&mut self, net: &CoarseNet, pin: usize) -> Vec<Edge> {
        let (a, b) = (net.pins[pin].0, net.pins[net.pins[pin].1].0);
        let way = |row: usize, column: usize| {
            let across = (a[0].min(b[0])..a[0].max(b[0])).map(move |at| ([at, row], 0));
            let up = (a[1].min(b[1])..a[1].max(b[1])).map(move |at| ([column, at], 1));
            across
                .chain(up)
                .map(|(cell, axis)| self.grid.edge(cell, axis))
        };
        let (first, second, price) = (way(a[1], b[0]), way(b[1], a[0]), |edge| self.price(edge));
        if first.clone().map(price).sum::<Cost>() <= second.clone().map(price).sum() {
            first.collect()
        } else {
            second.collect()
        }
    }

    /// The cheapest way from the net's tree so far. Of a large tree, only the nearest pin and the newest
    /// edges count; the search follows the others at no cost.
    fn by_search(&mut self, net: &CoarseNet, pin: usize) -> Vec<Edge> {
        const NEWEST: usize = 256;
        let (goal, nearest) = net.pins[pin];
        let nodes = |cell| [self.grid.edge(cell, 0), self.grid.edge(cell, 1)];
        let starts = Vec::from_iter(
            net.edges
                .iter()
                .rev()
                .take(NEWEST)
                .copied()
                .chain(nodes(net.pins[nearest].0))
                .map(Start::at),
        );
        let goals: [Node; 2] = nodes(goal);
        let Front {
            mut labels,
            mut queue,
        } = std::mem::take(&mut self.front);
        let maze = CoarseMaze {
            grid: &self.grid,
            price: |edge| self.price(edge),
            goal,
        };
        let path = best_first(
            &maze,
            &Query::between(&starts, &goals),
            &mut labels,
            &mut queue,
        )
        .path;
        self.front = Front { labels, queue };
        let steps = path.iter().flat_map(|nodes| nodes.windows(2));
        steps
            .filter(|step| step[0] ^ 1 != step[1])
            .map(|step| step[0].min(step[1]))
            .collect()
    }
}
