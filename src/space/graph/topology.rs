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

    /// The neighbour of `node` in `direction`, which is an index into its links.
    pub fn next(&self, node: Node, direction: usize) -> Option<Node> {
        Some(self.nodes.items[node as usize].links[direction]).filter(|&next| next != NO_NODE)
    }

    pub fn remove_stops(&mut self, removed: Vec<LineStop>) {
        self.by_line(removed, Line::remove_stops);
    }

    pub fn add_stops(&mut self, new: Vec<LineStop>) {
        self.by_line(new, Line::add_stops);
    }

    /// Groups `stops` by line. `change` gets each line, its group in order, and an empty scratch
    /// list.
    fn by_line(
        &mut self,
        mut stops: Vec<LineStop>,
        change: impl Fn(&mut Line, &[LineStop], &mut Vec<usize>, &mut [Crossing]),
    ) {
        stops.sort_unstable_by_key(|&(line, stop)| (line, stop.along));
        let mut scratch = Vec::new();
        for group in stops.chunk_by(|a, b| a.0 == b.0) {
            let line = &mut self.lines.items[group[0].0 as usize];
            scratch.clear();
            change(line, group, &mut scratch, &mut self.nodes.items);
        }
    }
}

/// A list that reuses the indices of removed items.
#[derive(Default)]
pub(super) struct Slab<T> {
    pub items: Vec<T>,
    pub vacant: Vec<u32>,
}

impl<T: Default> Slab<T> {
    pub fn insert(&mut self, item: T) -> u32 {
        if let Some(index) = self.vacant.pop() {
            self.items[index as usize] = item;
            return index;
        }
        self.items.push(item);
        self.items.len() as u32 - 1
    }

    pub fn remove(&mut self, index: u32) -> T {
        self.vacant.push(index);
        std::mem::take(&mut self.items[index as usize])
    }
}
