//! The routed copper of one net, and how it hangs together.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::piece::{Piece, Spot};
use crate::geometry::Rect;

/// Pieces that join end to end. While a net is open or being mended, it is a forest.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub pieces: Vec<Piece>,
    /// Spots that are known to lie on a terminal, each with that terminal.
    pub ties: FxHashMap<Spot, usize>,
    /// How many connections it made when it was last sealed.
    pub joins: usize,
}

/// The pieces of a tree, to be found by their ends.
pub(super) struct Joints(Vec<(Spot, usize)>);

impl Joints {
    /// The places in the tree of the pieces that end at `spot`.
    pub fn at(&self, spot: Spot) -> impl Iterator<Item = usize> {
        let from = self.0[self.0.partition_point(|end| end.0 < spot)..].iter();
        from.take_while(move |end| end.0 == spot).map(|end| end.1)
    }
}

/// For each terminal and each piece, a number that it shares with all that it is connected to.
pub(super) struct Parts {
    pub of_terminal: Vec<usize>,
    pub of_piece: Vec<usize>,
    /// How many parts have a terminal.
    pub count: usize,
}

impl Tree {
    /// Ready for the layout: in order, and with its connections counted.
    pub fn sealed(mut self, terminals: usize) -> Arc<Self> {
        self.pieces.sort_unstable();
        self.pieces.dedup();
        self.joins = terminals - self.parts(terminals).count;
        Arc::new(self)
    }

    pub fn via_count(&self) -> usize {
        self.pieces.iter().filter(|piece| piece.is_via()).count()
    }

    pub fn joints(&self) -> Joints {
        let ends = |(place, piece): (usize, &Piece)| piece.ends().map(move |spot| (spot, place));
        let mut ends: Vec<_> = self.pieces.iter().enumerate().flat_map(ends).collect();
        ends.sort_unstable();
        Joints(ends)
    }

    pub fn parts(&self, terminals: usize) -> Parts {
        let mut joined = UnionFind::new(terminals + self.pieces.len());
        let mut owners = self.ties.clone();
        owners.reserve(self.pieces.len() * 2);
        for (place, piece) in self.pieces.iter().enumerate() {
            for spot in piece.ends() {
                joined.union(
                    terminals + place,
                    *owners.entry(spot).or_insert(terminals + place),
                );
            }
        }
        let mut of_terminal = joined.into_labeling();
        let of_piece = of_terminal.split_off(terminals);
        let mut distinct = of_terminal.clone();
        distinct.sort_unstable();
        distinct.dedup();
        Parts {
            of_terminal,
            of_piece,
            count: distinct.len(),
        }
    }

    /// Adds pieces. Wires are cut where another piece ends on them, so that all joints are at ends.
    pub fn graft(&mut self, mut new: Vec<Piece>) {
        let new_ends: Vec<Spot> = new.iter().flat_map(Piece::ends).collect();
        let bounds = Rect::around(new_ends.iter().map(|spot| spot.0));
        let mut near: Vec<Piece> = self
            .pieces
            .extract_if(.., |piece| piece.segment().bounds().meets(bounds))
            .collect();
        for spot in near.iter().flat_map(Piece::ends) {
            cut(&mut new, spot);
        }
        near.append(&mut new);
        for spot in new_ends {
            cut(&mut near, spot);
        }
        // Of two wires on one line, the wider stays.
        near.sort_unstable_by(|a, b| b.cmp(a));
        near.dedup_by_key(|piece| (piece.segment(), piece.layers()));
        self.pieces.append(&mut near);
    }

    /// Removes the pieces that `doomed` picks, and all that then leads nowhere: their whole branches.
    /// A patch takes along the piece that needs it.
    pub fn rip(&mut self, doomed: impl Fn(&Piece) -> bool) {
        let patches = self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Patch(patch) if doomed(piece) => Some(patch),
            _ => None,
        });
        let patches = Vec::from_iter(patches);
        self.pieces
            .retain(|piece| !doomed(piece) && !patches.iter().any(|patch| patch.is_for(piece)));
        self.prune();
    }

    /// Removes what dangles.
    pub fn prune(&mut self) {
        let joints = self.joints();
        let mut is_alive = vec![true; self.pieces.len()];
        let mut suspects: Vec<usize> = (0..self.pieces.len()).collect();
        while let Some(place) = suspects.pop() {
            let holds = |spot: &Spot| {
                joints
                    .at(*spot)
                    .any(|other| other != place && is_alive[other])
                    || self.ties.contains_key(spot)
            };
            if is_alive[place] && self.pieces[place].ends().filter(holds).count() < 2 {
                is_alive[place] = false;
                suspects.extend(self.pieces[place].ends().flat_map(|spot| joints.at(spot)));
            }
        }
        let mut is_alive = is_alive.into_iter();
        self.pieces.retain(|_| is_alive.next().unwrap_or(true));
    }

    /// The pieces, grouped into runs from one fork or terminal to the next.
    pub fn branches(&self) -> Vec<Vec<Piece>> {
        let joints = self.joints();
        let is_used = |spot: &Spot| joints.at(*spot).count() > 1 || self.ties.contains_key(spot);
        let is_fork = |place: usize| self.pieces[place].ends().filter(is_used).count() > 2;
        let mut joined = UnionFind::new(self.pieces.len());
        for joint in joints.0.chunk_by(|a, b| a.0 == b.0) {
            if let &[(spot, a), (_, b)] = joint
                && !(self.ties.contains_key(&spot) || is_fork(a) || is_fork(b))
            {
                joined.union(a, b);
            }
        }
        let mut branches = vec![Vec::new(); self.pieces.len()];
        for place in (0..self.pieces.len()).filter(|&place| !is_fork(place)) {
            branches[joined.find_mut(place)].push(self.pieces[place]);
        }
        branches.retain(|branch| !branch.is_empty());
        branches
    }
}

/// Splits the wires that pass through `spot`.
fn cut(pieces: &mut Vec<Piece>, (point, on): Spot) {
    for place in 0..pieces.len() {
        if let Piece::Wire {
            layer,
            segment,
            width,
        } = pieces[place]
            && layer == on
            && segment.passes_through(point)
        {
            pieces[place] = Piece::wire(layer, segment.a, point, width);
            pieces.push(Piece::wire(layer, point, segment.b, width));
        }
    }
}
