//! The storage for the lines and nodes of a connection graph.

use slab::Slab;

use super::line::{Crossing, Line, NO_NODE};
use super::stops::LineStop;
use crate::geometry::Point;
use crate::search::Node;

pub(super) struct Topology {
    pub lines: Slab<Line>,
    /// Not a `Slab`, whose tag would add a third to the size of each of millions of nodes.
    pub nodes: Vec<Crossing>,
    /// The nodes that have been removed, whose numbers are used again.
    vacant_nodes: Vec<Node>,
}

impl Topology {
    pub fn new(lines: Vec<Line>, nodes: Vec<Crossing>) -> Self {
        Self {
            lines: lines.into_iter().enumerate().collect(),
            nodes,
            vacant_nodes: Vec::new(),
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len() - self.vacant_nodes.len()
    }

    pub fn insert_node(&mut self, crossing: Crossing) -> Node {
        if let Some(node) = self.vacant_nodes.pop() {
            self.nodes[node as usize] = crossing;
            return node;
        }
        self.nodes.push(crossing);
        self.nodes.len() as Node - 1
    }

    pub fn remove_node(&mut self, node: Node) -> Crossing {
        self.vacant_nodes.push(node);
        std::mem::take(&mut self.nodes[node as usize])
    }

    pub fn numbered_lines(&self) -> impl Iterator<Item = (u32, &Line)> {
        self.lines.iter().map(|(index, line)| (index as u32, line))
    }

    pub fn line(&self, line: u32) -> &Line {
        &self.lines[line as usize]
    }

    #[inline(always)]
    pub fn point(&self, node: Node) -> Point {
        let [y, x] = self.nodes[node as usize]
            .lines
            .map(|line| self.line(line).span.at);
        Point::new(x, y)
    }

    /// The neighbour of `node` in `direction`, which is an index into its links.
    pub fn next(&self, node: Node, direction: usize) -> Option<Node> {
        Some(self.nodes[node as usize].links[direction]).filter(|&next| next != NO_NODE)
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
            let line = &mut self.lines[group[0].0 as usize];
            scratch.clear();
            change(line, group, &mut scratch, &mut self.nodes);
        }
    }
}
