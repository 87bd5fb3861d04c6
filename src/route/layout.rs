//! All copper as it lies now, in exact geometry, with the conflicts between nets.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bins::Bins;
use super::job::Job;
use super::piece::Piece;
use super::tree::Tree;
use crate::design::{Body, LayerSet, NetId};
use crate::geometry::{Nm, Shape};

/// A piece and its net.
pub(super) type Copper = (NetId, Piece);

#[derive(Clone)]
pub(super) struct Layout<'a> {
    pub job: &'a Job,
    trees: Vec<Arc<Tree>>,
    /// For each net, its pieces that are too close to another, each with that other. In order.
    conflicts: Vec<Vec<(Piece, Copper)>>,
    conflict_count: usize,
    /// How many connections all trees make.
    joins: usize,
    /// No rule reaches farther.
    pub reach: Nm,
    fixed_bins: Arc<Bins>,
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

impl Change {
    /// Both trees are sealed.
    pub fn between(old: &Tree, new: &Tree) -> Self {
        let missing = |from: &Tree, other: &Tree| {
            let absent = from
                .pieces
                .iter()
                .filter(|piece| other.pieces.binary_search(piece).is_err());
            absent.copied().collect()
        };
        Self {
            removed: missing(old, new),
            added: missing(new, old),
        }
    }
}

/// Bins for each fixed body. Routed pieces outnumber them a few times.
const BINS_PER_BODY: f64 = 6.0;
/// The side of a bin on a chip.
const BIN_PITCHES: Nm = 8;
/// A board's bin is at least this many times the widest rule, so that a query meets few.
const BIN_REACHES: Nm = 5;
/// Keeps the bins of a huge board within memory.
const MAX_BINS_A_SIDE: Nm = 4096;

impl<'a> Layout<'a> {
    pub fn new(job: &'a Job) -> Self {
        let (area, reach) = (job.design.bounds(), job.design.rules().max_clearance());
        let bins = BINS_PER_BODY * job.fixed.len() as f64;
        let size = (area.width() as f64 * area.height() as f64 / bins).sqrt() as Nm;
        let size = match job.chip {
            Some(_) => BIN_PITCHES * job.design.rules().pitch(None),
            None => size.max(BIN_REACHES * reach),
        };
        let size = size
            .max(area.width().max(area.height()) / MAX_BINS_A_SIDE)
            .max(1);
        let mut fixed_bins = Bins::new(area, size);
        for (place, body) in job.fixed.iter().enumerate() {
            // So that a few pads with a wide clearance of their own do not widen every query.
            let excess = job
                .design
                .rules()
                .local_clearance(body)
                .map_or(0, |own| (own - reach).max(0));
            fixed_bins.insert(&body.shape.grown(excess), body.layers, place);
        }
        let nets = job.design.nets.len();
        Self {
            job,
            trees: vec![Arc::default(); nets],
            conflicts: vec![Vec::new(); nets],
            conflict_count: 0,
            joins: 0,
            reach,
            fixed_bins: Arc::new(fixed_bins),
            routed_bins: Bins::new(area, size),
            routed: Vec::new(),
            vacant: Vec::new(),
            places: FxHashMap::default(),
        }
    }

    pub fn tree(&self, net: NetId) -> &Tree {
        &self.trees[net.index()]
    }

    /// The tree of `net`, to keep while the layout changes.
    pub fn shared_tree(&self, net: NetId) -> Arc<Tree> {
        Arc::clone(&self.trees[net.index()])
    }

    pub fn trees(&self) -> &[Arc<Tree>] {
        &self.trees
    }

    /// The open connections of one of the nets that are being routed.
    pub fn open_in(&self, net: NetId) -> usize {
        self.job.plan(net).terminals.len() - 1 - self.tree(net).joins
    }

    pub fn open(&self) -> usize {
        self.job.connections - self.joins
    }

    pub fn via_count(&self) -> usize {
        self.trees.iter().map(|tree| tree.via_count()).sum()
    }

    pub fn conflict_count(&self) -> usize {
        self.conflict_count
    }

    /// Each pair of pieces that are too close to each other.
    pub fn conflicts(&self) -> impl Iterator<Item = [Copper; 2]> {
        let pairs = |&net: &NetId| {
            self.conflicts_of(net)
                .iter()
                .map(move |&(own, rival)| [(net, own), rival])
        };
        self.job.order.iter().flat_map(pairs).filter(|[a, b]| a < b)
    }

    /// The pieces of `net` that are too close to another, each with that other.
    pub fn conflicts_of(&self, net: NetId) -> &[(Piece, Copper)] {
        &self.conflicts[net.index()]
    }

    /// The tree of `net` without the branches that are in a conflict.
    pub fn uncontested(&self, net: NetId) -> Tree {
        let (mut tree, conflicts) = (self.tree(net).clone(), self.conflicts_of(net));
        tree.rip(|piece| {
            conflicts
                .binary_search_by_key(piece, |conflict| conflict.0)
                .is_ok()
        });
        tree
    }

    /// Every routed piece.
    pub fn copper(&self) -> impl Iterator<Item = Copper> {
        let pieces = |&net: &NetId| self.tree(net).pieces.iter().map(move |&piece| (net, piece));
        self.job.order.iter().flat_map(pieces)
    }

    /// The fixed bodies on `layers` that may be within `reach` of `shape`. One can come more than once.
    pub fn fixed_near(
        &self,
        shape: &Shape,
        layers: LayerSet,
        reach: Nm,
    ) -> impl Iterator<Item = &'a Body> {
        self.fixed_bins
            .items_near(shape, layers, reach)
            .map(|place| &self.job.fixed[place])
    }

    /// The fixed bodies that `body` is too close to.
    pub fn fixed_blockers(&self, body: &Body) -> impl Iterator<Item = &'a Body> {
        self.fixed_near(&body.shape, body.layers, self.reach)
            .filter(|other| self.clash(body, other))
    }

    /// Whether `body` keeps clear of everything fixed.
    pub fn fits(&self, body: &Body) -> bool {
        self.fixed_blockers(body).next().is_none()
    }

    /// The edges and keepouts that `body` comes nearer to than the design would like.
    pub fn margins_entered(&self, body: &Body) -> impl Iterator<Item = &'a Body> {
        let (design, tolerance) = (&self.job.design, self.job.tolerance);
        let near = (design.edge_margin > 0)
            .then(|| self.fixed_near(&body.shape, body.layers, design.edge_margin));
        near.into_iter().flatten().filter(move |other| {
            let margin = design.rules().margin(other) - tolerance;
            margin > 0 && body.shape.closer_than(&other.shape, margin)
        })
    }

    pub fn is_in_margin(&self, body: &Body) -> bool {
        self.margins_entered(body).next().is_some()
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
        if let Some(chip) = &self.job.chip {
            return chip.clash(body, other);
        }
        self.job
            .design
            .rules()
            .violation(body, other, self.job.tolerance)
            .is_some()
    }

    fn routed_near(&self, body: &Body) -> impl Iterator<Item = &(Copper, Body)> {
        let chip = self.job.chip.as_ref();
        let reach = chip.map_or(self.reach, |chip| chip.reach(body.layers));
        let near = self.routed_bins.items_near(&body.shape, body.layers, reach);
        near.map(|place| &self.routed[place])
    }

    /// Makes `tree`, which is [sealed](Tree::sealed), the copper of `net`.
    pub fn replace(&mut self, net: NetId, tree: Arc<Tree>) -> Change {
        let change = Change::between(self.tree(net), &tree);
        for &piece in &change.removed {
            if let Some(place) = self.places.remove(&(net, piece)) {
                self.routed_bins.remove(&self.routed[place].1.shape, place);
                self.vacant.push(place);
            }
        }
        let is_removed = |(own, _): &mut (Piece, Copper)| change.removed.binary_search(own).is_ok();
        let ended: Vec<_> = self.conflicts[net.index()]
            .extract_if(.., is_removed)
            .collect();
        for (own, (rival_net, rival)) in ended {
            self.conflicts[rival_net.index()].retain(|&conflict| conflict != (rival, (net, own)));
            self.conflict_count -= usize::from(
                rival_net != net || (own < rival) || change.removed.binary_search(&rival).is_err(),
            );
        }
        for &piece in &change.added {
            self.insert((net, piece));
        }
        self.joins = self.joins + tree.joins - self.tree(net).joins;
        self.trees[net.index()] = tree;
        change
    }

    fn insert(&mut self, copper: Copper) {
        let body = self.job.body(copper.0, &copper.1);
        let clashing = self
            .routed_near(&body)
            .filter(|(_, other)| self.clash(&body, other));
        let mut rivals: Vec<Copper> = clashing.map(|(other, _)| *other).collect();
        rivals.sort_unstable();
        rivals.dedup();
        self.conflict_count += rivals.len();
        for ((net, own), rival) in rivals
            .into_iter()
            .flat_map(|rival| [(copper, rival), (rival, copper)])
        {
            let known = &mut self.conflicts[net.index()];
            known.insert(
                known.partition_point(|conflict| *conflict < (own, rival)),
                (own, rival),
            );
        }
        let place = self.vacant.pop().unwrap_or(self.routed.len());
        self.routed_bins.insert(&body.shape, body.layers, place);
        self.places.insert(copper, place);
        match self.routed.get_mut(place) {
            Some(leftover) => *leftover = (copper, body),
            None => self.routed.push((copper, body)),
        }
    }
}
