//! Finds the branches that are longer than the gap which they bridge. Removing a branch splits its
//! tree in two, and the gap is the shortest distance between the halves.

use rustc_hash::FxHashMap;

use crate::design::NetId;
use crate::geometry::{Nm, Rect};
use crate::route::copper::{NetPiece, Piece, RouteTree};
use crate::route::layout::Layout;

/// A branch is worth a trial if it could be shorter by this many pitches.
const MIN_EXCESS_PITCHES: Nm = 2;

/// One piece of each such branch.
pub(super) fn long_branches(layout: &Layout) -> Vec<NetPiece> {
    let of_net = |&net: &NetId| {
        of_net(layout, net)
            .into_iter()
            .map(move |piece| (net, piece))
    };
    layout.job.order.iter().flat_map(of_net).collect()
}

fn of_net(layout: &Layout, net: NetId) -> Vec<Piece> {
    let (spec, tree) = (layout.job.spec(net), layout.tree(net));
    let walk = Walk::new(tree, spec.terminals.len());
    let ports = spec.ports.iter();
    let ports = ports.map(|port| (walk.of_terminal[port.terminal], port.shape.bounds()));
    let lines = tree.pieces.iter().map(|piece| piece.segment().bounds());
    let steps = walk.of_piece.iter().map(|steps| steps[0]);
    // Each piece and port that the walk has reached: the step that reached it, and its box.
    let metal: Vec<(usize, Rect)> = steps.zip(lines).chain(ports).filter(|m| m.0 > 0).collect();
    let is_too_long = |branch: &Vec<Piece>| {
        let indices = branch
            .iter()
            .filter_map(|piece| tree.pieces.binary_search(piece).ok());
        // The walk takes a branch in one run, and then the half of the tree that lies beyond it.
        let [first, end] = indices
            .map(|index| walk.of_piece[index])
            .min()
            .unwrap_or_default();
        let beyond = first + branch.len()..end;
        let length = branch
            .iter()
            .map(|piece| piece.segment().bounds().long_side());
        let max_gap = length.sum::<Nm>() - MIN_EXCESS_PITCHES * spec.pitch;
        let is_near = |a: Rect, b: Rect| a.gaps(b).x.max(0) + a.gaps(b).y.max(0) <= max_gap;
        let far = || metal.iter().filter(|m| beyond.contains(&m.0)).map(|m| m.1);
        far().reduce(Rect::union).is_some_and(|bounds| {
            let rest = metal.iter().filter(|m| !(first..end).contains(&m.0));
            let mut rest = rest.filter(|m| is_near(m.1, bounds));
            rest.any(|m| far().any(|other| is_near(m.1, other)))
        })
    };
    let branches = tree.branches().into_iter();
    branches
        .filter(is_too_long)
        .map(|branch| branch[0])
        .collect()
}

/// A depth-first walk over a tree. Its steps count from 1, and 0 stands for not reached.
struct Walk {
    /// For each piece, the step that takes it, and the first step after all that lies beyond it.
    of_piece: Vec<[usize; 2]>,
    /// For each terminal, the step that reaches it.
    of_terminal: Vec<usize>,
}

impl Walk {
    fn new(tree: &RouteTree, terminals: usize) -> Self {
        // A graph whose nodes are the terminals and then all other joints. Its edges are the pieces.
        let (mut joint_at, mut edges) = (
            FxHashMap::clone(&tree.contacts),
            vec![Vec::new(); terminals],
        );
        for (index, piece) in tree.pieces.iter().enumerate() {
            let ends = Vec::from_iter(piece.ends().map(|spot| {
                *joint_at.entry(spot).or_insert_with(|| {
                    edges.push(Vec::new());
                    edges.len() - 1
                })
            }));
            if let [a, b] = ends[..] {
                edges[a].push((index, b));
                edges[b].push((index, a));
            }
        }
        let mut walk = Self {
            of_piece: vec![[0; 2]; tree.pieces.len()],
            of_terminal: vec![0; terminals],
        };
        let (mut path, mut step) = (vec![(None, 0)], 2);
        walk.of_terminal[0] = 1;
        while let Some(&(way_in, joint)) = path.last() {
            match edges[joint].pop() {
                Some((piece, next)) if walk.of_piece[piece][0] == 0 => {
                    walk.of_piece[piece][0] = step;
                    step += 1;
                    if next < terminals && walk.of_terminal[next] == 0 {
                        walk.of_terminal[next] = step;
                        step += 1;
                    }
                    path.push((Some(piece), next));
                }
                Some(_) => {}
                None => {
                    way_in
                        .into_iter()
                        .for_each(|piece: usize| walk.of_piece[piece][1] = step);
                    path.pop();
                }
            }
        }
        walk
    }
}
