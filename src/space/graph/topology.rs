//! The storage for the lines and nodes of a connection graph.

use super::line::{Crossing, Line, NO_NODE};
use super::stops::LineStop;
use crate::geometry::Point;
use crate::search::Node;

pub(super) struct Topology {
    pub lines: Slab<Line>,
    pub nodes: Slab<Crossing>,
}

impl Topology {
    pub fn new(lines: Vec<Line>, nodes: Vec<Crossing>) -> Self {
        Self {
            lines: Slab {
                items: lines,
                vacant: Vec::new(),
            },
            nodes: Slab {
                items: nodes,
                vacant: Vec::new(),
            },
        }
    }

    pub fn line(&self, line: u32) -> &Line {
        &self.lines.items[line as usize]
    }

    #[inline(always)]
    pub fn point(&self, node: Node) -> Point {
        let [y, x] = self.nodes.items[node as usize]
            .lines
            .map(|line| self.line(line).span.at);
        Point::new(x, y)
    }

    /// The next node by one of a crossing's links.
    pub fn next(&self, node: Node, way: usize) -> Option<Node> {
        Some(self.nodes.items[node as usize].links[way]).filter(|&next| next != NO_NODE)
    }

    pub fn remove_stops(&mut self, lost: Vec<LineStop>) {
        self.by_line(lost, Line::remove_stops);
    }

    pub fn add_stops(&mut self, new: Vec<LineStop>) {
        self.by_line(new, Line::add_stops);
    }

    /// `change` gets one line's share of `stops`, in order, and an empty list to note places in.
    fn by_line(
        &mut self,
        mut stops: Vec<LineStop>,
        change: impl Fn(&mut Line, &[LineStop], &mut Vec<usize>, &mut [Crossing]),
    ) {
        stops.sort_unstable_by_key(|&(line, stop)| (line, stop.along));
        let mut places = Vec::new();
        for share in stops.chunk_by(|a, b| a.0 == b.0) {
            let line = &mut self.lines.items[share[0].0 as usize];
            places.clear();
            change(line, share, &mut places, &mut self.nodes.items);
        }
    }
}

/// A list whose places are used again.
#[derive(Default)]
pub(super) struct Slab<T> {
    pub items: Vec<T>,
    pub vacant: Vec<u32>,
}

impl<T: Default> Slab<T> {
    pub fn insert(&mut self, item: T) -> u32 {
        if let Some(place) = self.vacant.pop() {
            self.items[place as usize] = item;
            return place;
        }
        self.items.push(item);
        self.items.len() as u32 - 1
    }

    pub fn remove(&mut self, place: u32) -> T {
        self.vacant.push(place);
        std::mem::take(&mut self.items[place as usize])
    }
}
