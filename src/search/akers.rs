//! Lee's wave with Akers' labels: two bits for each cell, and no pointer to the parent.
//!
//! The backtrace only has to tell a cell's previous wavefront from its next. On a bipartite grid
//! the label sequence 1, 1, 2, 2 is enough. If a cell can have neighbours in its own wavefront, as
//! with vias between three layers, the sequence is 1, 2, 3.

use super::counter::ExpansionCounter;
use super::maze::Maze;
use super::node::{NO_MOVE, Node};
use super::query::{Found, Query};
use super::store::Workspace;

/// Four labels to a byte. Zero means that the node has not been reached.
struct TwoBitLabels<'a>(&'a mut [u8]);

impl TwoBitLabels<'_> {
    #[inline(always)]
    fn get(&self, node: Node) -> u8 {
        self.0[node as usize / 4] >> (node % 4 * 2) & 3
    }

    /// Labels a node. Returns false if it already has a label.
    #[inline(always)]
    fn label(&mut self, node: Node, label: u8) -> bool {
        let is_new = self.get(node) == 0;
        if is_new {
            self.0[node as usize / 4] |= label << (node % 4 * 2);
        }
        is_new
    }
}

pub(super) fn akers<S: Maze>(
    space: &S,
    query: &Query<S::Cost>,
    work: &mut Workspace<S::Cost>,
) -> Found {
    let sequence: &[u8] = if S::IS_BIPARTITE {
        &[1, 1, 2, 2]
    } else {
        &[1, 2, 3]
    };
    // The starts are wave 0. The sequence begins with wave 1.
    let label_of = |steps: usize| sequence[(steps + sequence.len() - 1) % sequence.len()];
    work.two_bits.clear();
    work.two_bits.resize(space.node_count().div_ceil(4), 0);
    let mut labels = TwoBitLabels(&mut work.two_bits);
    let [starts, goals] = query.sides();
    let starts = starts.into_iter().map(|start| start.0);
    let mut wave: Vec<Node> = starts
        .filter(|&node| labels.label(node, label_of(0)))
        .collect();
    let (mut next_wave, mut counter, mut steps) = (Vec::new(), ExpansionCounter::new(query), 0);
    while !wave.is_empty() {
        if let Some(&(goal, _)) = goals.iter().find(|goal| labels.get(goal.0) != 0) {
            let mut path = vec![goal];
            for label in (0..steps).rev().map(label_of) {
                let mut previous = None;
                reversible_neighbours(space, path[path.len() - 1], |next| {
                    previous = previous.or((labels.get(next) == label).then_some(next));
                });
                path.push(previous.expect("a cell of a wave touches the wave before"));
            }
            path.reverse();
            return counter.found(Some(path));
        }
        let [label, next_label] = [steps, steps + 1].map(label_of);
        for &node in &wave {
            if !counter.expand(node, NO_MOVE, label.into()) {
                return counter.found(None);
            }
            reversible_neighbours(space, node, |next| {
                if labels.label(next, next_label) {
                    next_wave.push(next);
                }
            });
        }
        std::mem::swap(&mut wave, &mut next_wave);
        next_wave.clear();
        steps += 1;
    }
    counter.found(None)
}

/// Visits the neighbours that also have a move back to `node`. The backtrace uses forward moves, so
/// it could not follow a one-way move.
#[inline(always)]
fn reversible_neighbours<S: Maze>(space: &S, node: Node, mut visit: impl FnMut(Node)) {
    space.neighbours(node, NO_MOVE, |next, _, _| {
        let mut is_reversible = S::IS_BIPARTITE;
        if !is_reversible {
            space.neighbours(next, NO_MOVE, |back, _, _| is_reversible |= back == node);
        }
        if is_reversible {
            visit(next);
        }
    });
}
