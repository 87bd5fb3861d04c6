//! Lee's wave in Akers' labels: two bits a cell, and no pointer to the parent.
//!
//! The way back needs only to tell the wave before a cell from the wave after it. On a chequered
//! grid the sequence 1, 1, 2, 2 does that. Where a cell can have neighbours in its own wave, as
//! with vias between three layers, it takes 1, 2, 3.

use super::counter::Tally;
use super::maze::Maze;
use super::node::{NO_MOVE, Node};
use super::query::{Found, Query};
use super::store::Workspace;

struct TwoBits<'a>(&'a mut [u8]);

impl TwoBits<'_> {
    #[inline(always)]
    fn get(&self, node: Node) -> u8 {
        self.0[node as usize / 4] >> (node % 4 * 2) & 3
    }

    /// False if the node has a label already.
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
    let sequence: &[u8] = if S::IS_CHEQUERED {
        &[1, 1, 2, 2]
    } else {
        &[1, 2, 3]
    };
    // The starts are wave 0, and the sequence begins beside them.
    let label_of = |steps: usize| sequence[(steps + sequence.len() - 1) % sequence.len()];
    work.two_bits.clear();
    work.two_bits.resize(space.node_count().div_ceil(4), 0);
    let mut labels = TwoBits(&mut work.two_bits);
    let [starts, goals] = query.sides();
    let starts = starts.into_iter().map(|start| start.0);
    let mut wave: Vec<Node> = starts
        .filter(|&node| labels.label(node, label_of(0)))
        .collect();
    let (mut next_wave, mut tally, mut steps) = (Vec::new(), Tally::new(query), 0);
    while !wave.is_empty() {
        if let Some(&(goal, _)) = goals.iter().find(|goal| labels.get(goal.0) != 0) {
            let mut path = vec![goal];
            for label in (0..steps).rev().map(label_of) {
                let mut before = None;
                two_way_neighbours(space, path[path.len() - 1], |next| {
                    before = before.or((labels.get(next) == label).then_some(next));
                });
                path.push(before.expect("a cell of a wave touches the wave before"));
            }
            path.reverse();
            return tally.found(Some(path));
        }
        let [label, next_label] = [steps, steps + 1].map(label_of);
        for &node in &wave {
            if !tally.expand(node, NO_MOVE, label.into()) {
                return tally.found(None);
            }
            two_way_neighbours(space, node, |next| {
                if labels.label(next, next_label) {
                    next_wave.push(next);
                }
            });
        }
        std::mem::swap(&mut wave, &mut next_wave);
        next_wave.clear();
        steps += 1;
    }
    tally.found(None)
}

/// The way back is found by moves forwards, so only moves that can be undone are of use.
#[inline(always)]
fn two_way_neighbours<S: Maze>(space: &S, node: Node, mut visit: impl FnMut(Node)) {
    space.neighbours(node, NO_MOVE, |next, _, _| {
        let mut leads_back = S::IS_CHEQUERED;
        if !leads_back {
            space.neighbours(next, NO_MOVE, |back, _, _| leads_back |= back == node);
        }
        if leads_back {
            visit(next);
        }
    });
}
