//! What the router needs to know of one net.

use std::sync::OnceLock;

use crate::check::Island;
use crate::design::{Body, Design, LayerId, LayerSet, Owner, PadId, ViaTypeId};
use crate::geometry::{MM, Nm, Point, Shape};
use crate::route::piece::Piece;
use crate::space::NECK_FACTOR;

/// Sites along existing wiring lie this many pitches apart, and farther on a long segment, since
/// each has exits of its own to find.
const SITE_PITCHES: f64 = 8.0;
const MAX_SITES_PER_SEGMENT: f64 = 16.0;
/// A wider wire is no more worth keeping straight.
const WIDEST_BEND_PITCH: Nm = MM / 2;
/// The solder mask between a via and a pad takes this fraction of a pitch.
const MASK_GAP_DIVISOR: Nm = 4;

pub(in crate::route) struct Plan {
    pub is_chosen: bool,
    pub width: Nm,
    /// The narrowest that its wires may be near its pads, if that is less than `width`.
    pub neck: Option<Nm>,
    /// Width plus clearance: the scale of everything that is done for this net.
    pub pitch: Nm,
    /// Where its wires may run.
    pub layers: LayerSet,
    /// Its via and the layers which that spans, if it can change layers.
    pub via: Option<(ViaTypeId, LayerSet)>,
    /// The length of wire that a via costs where completion is at stake.
    pub via_cost: Nm,
    /// The length of wire that may be spent to save one, where it is not.
    pub via_worth: Nm,
    /// The pads of each terminal. A terminal is fixed copper that already hangs together.
    pub terminals: Vec<Vec<PadId>>,
    pub sites: Vec<Site>,
    pub(super) forks: OnceLock<Vec<Point>>,
}

/// A place at which a wire can join a terminal: a pad, a corner or via of existing wiring, or
/// a spot on a pour.
pub(in crate::route) struct Site {
    pub terminal: usize,
    pub at: Point,
    /// Those that the net may use.
    pub layers: LayerSet,
    pub shape: Shape,
    pub pad: Option<PadId>,
    /// The layer of its pour. If that is not among `layers`, a via leads to it.
    pub plane: Option<LayerId>,
}

impl Plan {
    /// The length of wire that one bend of 45° is worth.
    pub fn bend(&self) -> Nm {
        self.pitch.min(WIDEST_BEND_PITCH) / 2
    }

    /// What a via keeps from the net's own pads.
    pub fn mask_gap(&self) -> Nm {
        self.pitch / MASK_GAP_DIVISOR
    }

    /// The sites that are pads.
    pub fn pads(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(|site| site.pad.is_some())
    }

    pub fn is_neck(&self, piece: &Piece) -> bool {
        matches!(*piece, Piece::Wire { width, .. } if width < self.width)
    }

    /// What `pieces` cost, as a length.
    pub fn cost(&self, pieces: &[Piece]) -> Nm {
        let of = |piece: &Piece| match *piece {
            Piece::Wire { segment, .. } if self.is_neck(piece) => {
                Nm::from(NECK_FACTOR) * segment.length() as Nm
            }
            Piece::Wire { segment, .. } => segment.length() as Nm,
            Piece::Via { .. } => self.via_worth,
            Piece::Patch(_) => 0,
        };
        pieces.iter().map(of).sum()
    }
}

pub(super) fn sites(
    design: &Design,
    bodies: &[Body],
    islands: &[Island],
    usable: LayerSet,
) -> Vec<Site> {
    let mut sites = Vec::new();
    for (terminal, island) in islands.iter().enumerate() {
        let copper = island.bodies.iter().map(|&place| &bodies[place]);
        for body in copper.filter(|body| body.layers.meets(usable)) {
            let mut add = |at: Point, shape, pad| {
                let (at, layers) = (at.snapped(design.resolution), body.layers.and(usable));
                sites.push(Site {
                    terminal,
                    at,
                    layers,
                    shape,
                    pad,
                    plane: None,
                });
            };
            match body.owner {
                Owner::Pad(pad) => {
                    let (at, middle) = (design.pads[pad].at, body.shape.inner_point());
                    let is_central = 2.0 * body.shape.depth(at) >= body.shape.depth(middle);
                    add(
                        if is_central { at } else { middle },
                        body.shape.clone(),
                        Some(pad),
                    );
                }
                Owner::Wire(_) => {
                    let spacing = SITE_PITCHES * design.rules().pitch(body.net) as f64;
                    for segment in body.shape.edges() {
                        let spacing = spacing.max(segment.length() / MAX_SITES_PER_SEGMENT);
                        for at in segment.samples(spacing) {
                            add(at, Shape::circle(at, 2 * body.shape.radius), None);
                        }
                    }
                }
                _ => add(body.shape.inner_point(), body.shape.clone(), None),
            }
        }
    }
    sites
}
