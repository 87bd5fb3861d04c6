//! All copper as it lies now, in exact geometry, with the conflicts between nets.

use rustc_hash::FxHashMap;

use super::bins::Bins;
use super::job::Job;
use super::piece::Piece;
use super::tree::Tree;
use crate::design::{Body, BodyKind, NetId};
use crate::geometry::Nm;

/// A piece and its net.
pub(super) type Copper = (NetId, Piece);

#[derive(Clone)]
pub(super) struct Layout<'a> {
    pub job: &'a Job,
    trees: Vec<Tree>,
    /// For each net, its open connections.
    open: Vec<usize>,
    /// Pairs of pieces that are too close to each other.
    conflicts: Vec<[Copper; 2]>,
    reach: Nm,
    fixed_bins: Bins,
    routed_bins: Bins,
    /// The items of `routed_bins`. The places in `vacant` hold leftovers.
    routed: Vec<(Copper, Body)>,
    vacant: Vec<usize>,
    places: FxHashMap<Copper, usize>,
}

/// What replacing a tree did.
pub(super) struct Change {
    pub removed: Vec<Piece>,
    pub added: Vec<Piece>,
}

/// Bins for each fixed body. Routed pieces outnumber them a few times.
const BINS_PER_BODY: f64 = 6.0;

impl<'a> Layout<'a> {
    pub fn new(job: &'a Job) -> Self {
        let (area, reach) = (job.design.bounds(), job.design.widest_gap());
        let bins = BINS_PER_BODY * job.fixed.len() as f64;
        let size = (area.width() as f64 * area.height() as f64 / bins).sqrt() as Nm;
        let size = size
            .max(5 * reach)
            .max(area.width().max(area.height()) / 4096)
            .max(1);
        let mut fixed_bins = Bins::new(area, size);
        for (place, body) in job.fixed.iter().enumerate() {
            fixed_bins.insert(&body.shape, body.layers, place);
        }
        let mut open = vec![0; job.design.nets.len()];
        for &net in &job.order {
            open[net.index()] = job.plan(net).terminals.len() - 1;
        }
        Self {
            job,
            trees: vec![Tree::default(); open.len()],
            open,
            conflicts: Vec::new(),
            reach,
            fixed_bins,
            routed_bins: Bins::new(area, size),
            routed: Vec::new(),
            vacant: Vec::new(),
            places: FxHashMap::default(),
        }
    }

    pub fn tree(&self, net: NetId) -> &Tree {
        &self.trees[net.index()]
    }

    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    pub fn open_in(&self, net: NetId) -> usize {
        self.open[net.index()]
    }

    pub fn open(&self) -> usize {
        self.open.iter().sum()
    }

    pub fn conflicts(&self) -> &[[Copper; 2]] {
        &self.conflicts
    }

    /// The pieces of `net` that are in a conflict.
    pub fn contested(&self, net: NetId) -> Vec<Piece> {
        let own = self
            .conflicts
            .iter()
            .flatten()
            .filter(|copper| copper.0 == net);
        own.map(|copper| copper.1).collect()
    }

    /// Every routed piece.
    pub fn copper(&self) -> impl Iterator<Item = Copper> {
        let pieces = |&net: &NetId| self.tree(net).pieces.iter().map(move |&piece| (net, piece));
        self.job.order.iter().flat_map(pieces)
    }

    /// The fixed bodies that `body` is too close to.
    pub fn fixed_blockers(&self, body: &Body) -> impl Iterator<Item = &'a Body> {
        let near = self
            .fixed_bins
            .items_near(&body.shape, body.layers, self.reach);
        near.map(|place| &self.job.fixed[place])
            .filter(|other| self.clash(body, other))
    }

    /// Whether `body` keeps clear of everything fixed.
    pub fn fits(&self, body: &Body) -> bool {
        self.fixed_blockers(body).next().is_none()
    }

    /// Whether `body` comes nearer to the board's edge than the design would like.
    pub fn is_in_margin(&self, body: &Body) -> bool {
        let margin = self.job.design.edge_margin - self.job.tolerance;
        let near = self
            .fixed_bins
            .items_near(&body.shape, body.layers, margin.max(0));
        let mut edges = near
            .map(|place| &self.job.fixed[place])
            .filter(|other| other.kind == BodyKind::Edge);
        margin > 0 && edges.any(|edge| body.shape.closer_than(&edge.shape, margin))
    }

    /// The routed pieces of other nets that `body` is too close to. One can come more than once.
    pub fn rivals(&self, body: &Body) -> impl Iterator<Item = Copper> {
        let near = self
            .routed_near(body)
            .filter(|(_, other)| other.net != body.net);
        near.filter(|(_, other)| self.clash(body, other))
            .map(|entry| entry.0)
    }

    /// Whether `body` keeps clear of everything fixed and of all other nets.
    pub fn admits(&self, body: &Body) -> bool {
        self.rivals(body).next().is_none() && self.fits(body)
    }

    pub fn clash(&self, body: &Body, other: &Body) -> bool {
        self.job
            .design
            .breach(body, other, self.job.tolerance)
            .is_some()
    }

    fn routed_near(&self, body: &Body) -> impl Iterator<Item = &(Copper, Body)> {
        let near = self
            .routed_bins
            .items_near(&body.shape, body.layers, self.reach);
        near.map(|place| &self.routed[place])
    }

    /// Makes `tree` the copper of `net`.
    pub fn replace(&mut self, net: NetId, mut tree: Tree) -> Change {
        tree.pieces.sort_unstable();
        tree.pieces.dedup();
        let missing = |from: &Tree, other: &Tree| -> Vec<Piece> {
            let absent = from
                .pieces
                .iter()
                .filter(|piece| other.pieces.binary_search(piece).is_err());
            absent.copied().collect()
        };
        let change = Change {
            removed: missing(self.tree(net), &tree),
            added: missing(&tree, self.tree(net)),
        };
        for &piece in &change.removed {
            if let Some(place) = self.places.remove(&(net, piece)) {
                self.routed_bins.remove(&self.routed[place].1.shape, place);
                self.vacant.push(place);
            }
        }
        let is_removed =
            |copper: &Copper| copper.0 == net && change.removed.binary_search(&copper.1).is_ok();
        self.conflicts.retain(|pair| !pair.iter().any(is_removed));
        for &piece in &change.added {
            self.insert((net, piece));
        }
        self.open[net.index()] = tree.parts(self.job.plan(net).terminals.len()).count - 1;
        self.trees[net.index()] = tree;
        change
    }

    fn insert(&mut self, copper: Copper) {
        let body = self.job.body(copper.0, &copper.1);
        let clashing = self
            .routed_near(&body)
            .filter(|(_, other)| self.clash(&body, other));
        let mut pairs: Vec<_> = clashing.map(|(other, _)| [copper, *other]).collect();
        pairs.sort_unstable();
        pairs.dedup();
        self.conflicts.append(&mut pairs);
        let place = self.vacant.pop().unwrap_or(self.routed.len());
        self.routed_bins.insert(&body.shape, body.layers, place);
        self.places.insert(copper, place);
        match self.routed.get_mut(place) {
            Some(leftover) => *leftover = (copper, body),
            None => self.routed.push((copper, body)),
        }
    }
}
