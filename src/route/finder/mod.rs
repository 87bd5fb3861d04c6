//! Finds one connection on some space. The spaces only guide: the layout has the last word.

mod channels;
mod ends;
mod graph;
mod grid;
mod neck_zone;
mod obstacles;
mod occupancy;
mod plane;
mod stack;
mod tracks;

pub(super) use graph::GraphFinder;
pub(super) use grid::GridFinder;
pub(super) use tracks::TrackFinder;

use super::layout::{Change, Copper, Layout};
use super::piece::{Piece, Spot};
use crate::design::{LayerSet, NetId};
use crate::geometry::{Nm, Point, Rect};
use crate::search::{Cost, Front, Heap, Workspace};
use crate::space::sixteenths;

pub(super) trait Finder: Send {
    /// A finder in the same state, for another thread; `None` if what it finds would depend on
    /// which searches it has made.
    fn copy(&self) -> Option<Box<dyn Finder>> {
        None
    }

    /// About how much memory a copy at work takes, if there can be one.
    fn bytes_per_copy(&self) -> Option<usize> {
        None
    }

    /// Follows a change to the layout.
    fn update(&mut self, layout: &Layout, net: NetId, change: &Change);

    /// Makes the places of these conflicts dearer from now on.
    fn remember(&mut self, layout: &Layout, conflicts: &[[Copper; 2]]);

    /// Forgets all conflicts.
    fn forget(&mut self);

    /// Whether a wire can leave a site of `net` at all.
    fn has_exit(&self, layout: &Layout, net: NetId, site: usize) -> bool;

    fn find(&self, layout: &Layout, request: &Request, scratch: &mut Scratch) -> Outcome;
}

/// Something of a net that a wire can start or end on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Element {
    /// By its place in the net's plan.
    Site(usize),
    Piece(Piece),
    /// A place at which the net is planned to fork, on any layer.
    Fork(Point),
}

/// How a search treats the copper of other nets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rivals {
    /// As obstacles.
    Barred,
    /// As ground that costs this many times its length on top.
    Priced(f64),
}

impl Rivals {
    /// The surcharge in sixteenths, for a factor of at most `highest`; `None` if they are barred.
    fn overlap(self, highest: f64) -> Option<Cost> {
        match self {
            Self::Barred => None,
            Self::Priced(factor) => Some(sixteenths(factor.min(highest))),
        }
    }
}

pub(super) struct Request<'a> {
    pub net: NetId,
    pub from: &'a [Element],
    pub to: &'a [Element],
    /// The few boxes among `to` that are nearest, and those among `from`. Never empty.
    pub aims: [&'a [(Rect, LayerSet)]; 2],
    /// Whether `from`, and whether `to`, is all there is, also outside the window.
    pub is_whole: [bool; 2],
    pub via_cost: Nm,
    /// The search stays inside.
    pub window: Rect,
    pub rivals: Rivals,
    /// Paths that cost more than a wire of this length are of no interest.
    pub limit: Option<Nm>,
    pub should_stop: &'a dyn Fn() -> bool,
}

pub(super) enum Outcome {
    Found(Path),
    /// There may be a path outside the window.
    Confined,
    Blocked,
}

#[derive(Default)]
pub(super) struct Path {
    pub pieces: Vec<Piece>,
    /// Its ends that lie on terminals.
    pub ties: Vec<(Spot, usize)>,
}

/// What searches reuse from one to the next.
#[derive(Default)]
pub(super) struct Scratch {
    fronts: [Front; 2],
    heap: Heap,
    maze: Workspace<Cost>,
    neck_zone: neck_zone::NeckZone,
    /// Nodes expanded since this was last taken.
    pub expansions: u64,
}
