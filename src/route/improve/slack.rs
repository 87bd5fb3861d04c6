//! The branches that are longer than the gap which they bridge. A chip has too many branches to
//! try them all.

use rustc_hash::FxHashMap;

use crate::design::NetId;
use crate::geometry::{Nm, Rect};
use crate::route::layout::{Copper, Layout};
use crate::route::piece::Piece;
use crate::route::tree::Tree;

/// A branch is worth a trial if it could be shorter by this many pitches.
const MIN_SLACK: Nm = 2;

/// One piece of each.
pub(super) fn slack_branches(layout: &Layout) -> Vec<Copper> {
    let of_net = |&net: &NetId| {
        of_net(layout, net)
            .into_iter()
            .map(move |piece| (net, piece))
    };
    layout.job.order.iter().flat_map(of_net).collect()
}

fn of_net(layout: &Layout, net: NetId) -> Vec<Piece> {
    let (plan, tree) = (layout.job.plan(net), layout.tree(net));
    let walk = Walk::new(tree, plan.terminals.len());
    let sites = plan.sites.iter();
    let sites = sites.map(|site| (walk.of_terminal[site.terminal], site.shape.bounds()));
    let lines = tree.pieces.iter().map(|piece| piece.segment().bounds());
    let steps = walk.of_piece.iter().map(|steps| steps[0]);
    let metal: Vec<(usize, Rect)> = steps.zip(lines).chain(sites).filter(|m| m.0 > 0).collect();
    let is_slack = |branch: &Vec<Piece>| {
        let places = branch
            .iter()
            .filter_map(|piece| tree.pieces.binary_search(piece).ok());
        // The walk takes a branch in one run, and then all that lies beyond it.
        let [first, end] = places
            .map(|place| walk.of_piece[place])
            .min()
            .unwrap_or_default();
        let beyond = first + branch.len()..end;
        let length = branch
            .iter()
            .map(|piece| piece.segment().bounds().long_side());
        let most = length.sum::<Nm>() - MIN_SLACK * plan.pitch;
        let is_near = |a: Rect, b: Rect| a.gaps(b).x.max(0) + a.gaps(b).y.max(0) <= most;
        let far = || metal.iter().filter(|m| beyond.contains(&m.0)).map(|m| m.1);
        far().reduce(Rect::union).is_some_and(|bounds| {
            let rest = metal.iter().filter(|m| !(first..end).contains(&m.0));
            let mut rest = rest.filter(|m| is_near(m.1, bounds));
            rest.any(|m| far().any(|other| is_near(m.1, other)))
        })
    };
    let branches = tree.branches().into_iter();
    branches.filter(is_slack).map(|branch| branch[0]).collect()
}

/// A depth-first walk over a tree, whose steps are counted from 1.
struct Walk {
    /// The step that takes each piece, and the first step after all that lies beyond it.
    of_piece: Vec<[usize; 2]>,
    of_terminal: Vec<usize>,
}

impl Walk {
    fn new(tree: &Tree, terminals: usize) -> Self {
        // The joints are the terminals, and then the other spots. Each has its pieces.
        let (mut joint_at, mut arms) = (FxHashMap::clone(&tree.ties), vec![Vec::new(); terminals]);
        for (place, piece) in tree.pieces.iter().enumerate() {
            let ends = Vec::from_iter(piece.ends().map(|spot| {
                *joint_at.entry(spot).or_insert_with(|| {
                    arms.push(Vec::new());
                    arms.len() - 1
                })
            }));
            if let [a, b] = ends[..] {
                arms[a].push((place, b));
                arms[b].push((place, a));
            }
        }
        let mut walk = Self {
            of_piece: vec![[0; 2]; tree.pieces.len()],
            of_terminal: vec![0; terminals],
        };
        let (mut path, mut step) = (vec![(None, 0)], 2);
        walk.of_terminal[0] = 1;
        while let Some(&(way_in, joint)) = path.last() {
            match arms[joint].pop() {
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
