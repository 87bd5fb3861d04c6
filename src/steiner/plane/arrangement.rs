//! An arrangement of lines: the network whose nodes are their crossings at integer coordinates.

use rustc_hash::FxHashMap;

use crate::choice::OptionsError;
use crate::geometry::Point;
use crate::search::Node;
use crate::steiner::network::{Edge, EdgeId, Network};
use crate::steiner::terminals::unreachable_error;

/// The directions of lines. The rectilinear geometry uses only the first two.
pub(super) const HEADINGS: [Point; 4] = [
    Point::new(1, 0),
    Point::new(0, 1),
    Point::new(1, 1),
    Point::new(1, -1),
];
/// The cost of one unit of length.
const UNIT: f64 = 4096.0;
/// A crossing takes about 200 bytes.
const MAX_CROSSINGS: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Line {
    heading: usize,
    across: i64,
    /// Ordered along the heading.
    ends: [Point; 2],
}

/// The offset of the line through `point` with this heading. It tells parallel lines apart.
fn across(heading: usize, point: Point) -> i64 {
    HEADINGS[heading].x * point.y - HEADINGS[heading].y * point.x
}

impl Line {
    pub fn new(heading: usize, ends: [Point; 2]) -> Self {
        Self {
            heading,
            across: across(heading, ends[0]),
            ends,
        }
    }
}

pub(super) struct Arrangement {
    pub network: Network,
    pub terminals: Vec<Node>,
    points: Vec<Point>,
}

impl Arrangement {
    /// Merges overlapping lines and finds their crossings. Two lines must run through each pin.
    pub fn new(mut lines: Vec<Line>, pins: &[Point]) -> Result<Self, OptionsError> {
        lines.sort_unstable();
        lines.dedup_by(|next, line| {
            let overlaps = (next.heading, next.across) == (line.heading, line.across)
                && next.ends[0] <= line.ends[1];
            if overlaps {
                line.ends[1] = line.ends[1].max(next.ends[1]);
            }
            overlaps
        });
        let (mut stops, mut crossings) = (vec![Vec::new(); lines.len()], 0);
        for (index, line) in lines.iter().enumerate() {
            let ([first, last], step) = (line.ends, HEADINGS[line.heading]);
            for heading in line.heading + 1..HEADINGS.len() {
                let (start, end, rate) = (
                    across(heading, first),
                    across(heading, last),
                    across(heading, step),
                );
                let first_at = |bound| {
                    lines.partition_point(|other| (other.heading, other.across) < (heading, bound))
                };
                for other in first_at(start.min(end))..first_at(start.max(end) + 1) {
                    let Line { across, ends, .. } = lines[other];
                    // `rate` is ±1, or ±2 for two diagonals, which may cross at half-integer
                    // coordinates.
                    let steps = ((across - start) * rate.signum()) >> (rate.abs() - 1);
                    let point = first + step * steps;
                    if ends[0] <= point && point <= ends[1] && steps * rate == across - start {
                        stops[index].push(point);
                        stops[other].push(point);
                        crossings += 1;
                    }
                }
            }
            if crossings > MAX_CROSSINGS {
                return Err(OptionsError(format!(
                    "the lines of this instance cross more than {MAX_CROSSINGS} times, which is over the limit"
                )));
            }
        }
        let chains = stops.into_iter().map(|mut stops: Vec<Point>| {
            stops.sort_unstable();
            stops
        });
        Ok(Self::of_chains(chains, pins))
    }

    /// An arrangement with an edge from each point of a chain to the next.
    pub fn of_chains(chains: impl Iterator<Item = Vec<Point>>, pins: &[Point]) -> Self {
        let (mut nodes, mut points, mut edges) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut node = |point: Point| {
            *nodes.entry(point).or_insert_with(|| {
                points.push(point);
                points.len() as Node - 1
            })
        };
        for chain in chains {
            let stops: Vec<(Point, Node)> = chain
                .into_iter()
                .map(|point| (point, node(point)))
                .collect();
            for pair in stops.windows(2).filter(|pair| pair[0] != pair[1]) {
                let length = (pair[0].0.distance(pair[1].0) * UNIT).round() as u64;
                edges.push(Edge {
                    ends: [pair[0].1, pair[1].1],
                    length,
                });
            }
        }
        let terminals = pins.iter().copied().map(node).collect();
        log::debug!("{} nodes and {} edges", points.len(), edges.len());
        Self {
            network: Network::new(points.len(), edges),
            terminals,
            points,
        }
    }

    /// Fails unless the network connects all of `pins`, which the arrangement was built for.
    pub fn connected(self, pins: &[Point]) -> Result<Self, OptionsError> {
        match self.network.find_unreachable(&self.terminals) {
            Some(index) => Err(unreachable_error(pins[0], pins[index])),
            None => Ok(self),
        }
    }

    pub fn ends(&self, edge: EdgeId) -> [Point; 2] {
        self.network
            .edge(edge)
            .ends
            .map(|end| self.points[end as usize])
    }
}
