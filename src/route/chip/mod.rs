//! What the router must know of a chip: its fixed metal, its tracks, and its pieces as rectangles.

mod access;
mod mend;
mod sites;

use std::sync::Arc;

pub(super) use access::PinAccess;
pub(super) use mend::mend;

use super::piece::Piece;
use super::{Angles, Options, OptionsError};
use crate::check::Island;
use crate::check::chip::{Inspector, describe, islands};
use crate::design::{
    Body, Design, LayerSet, Level, Masks, NetId, Owner, PadId, Plate, Process, Tile,
};
use crate::geometry::{Nm, Rect};
use crate::search::{Router, Space};
use crate::space::tracks::Tracks;

pub(super) struct Chip {
    pub process: Arc<Process>,
    /// Everything that routing cannot move.
    pub fixed: Masks,
    pub tracks: Tracks,
    /// How many connections all nets lack.
    pub connections: usize,
    /// For each layer, how far a rule between two routed pieces can reach.
    reaches: Vec<Nm>,
}

/// The length of wire that a via is worth, in pitches.
pub(super) const VIA_PITCHES: Nm = 3;

/// Refuses the options that make no sense where a process sets the rules.
pub(super) fn vet(options: &Options) -> Result<(), OptionsError> {
    let rules = [
        options.width,
        options.min_width,
        options.clearance,
        options.edge_clearance,
    ];
    let message = if rules.iter().any(Option::is_some) {
        "a chip takes its widths and clearances from the LEF file, so they cannot be set"
    } else if options.angles == Some(Angles::Diagonal) {
        "a chip is routed on its tracks, which have no 45° angles"
    } else if matches!(options.space, Space::Graph | Space::Sparse) {
        "a chip is routed on the grid of its tracks; use space grid"
    } else if options.router == Router::UiRoute {
        "router ui-route stays on one layer, so it cannot route a chip"
    } else {
        return Ok(());
    };
    Err(OptionsError(message.to_owned()))
}

impl Chip {
    /// With the islands of each net.
    pub fn new(
        design: &Design,
        process: &Arc<Process>,
    ) -> Result<(Self, Vec<Vec<Island>>), OptionsError> {
        let tracks = Tracks::new(design, process).map_err(OptionsError)?;
        let fixed = Masks::new(design.plates(process));
        let islands = islands(design, process, &fixed);
        let reach = |layer| {
            let reach_on = |level: Level| {
                let usable = tracks.planes.iter().flat_map(|plane| &plane.vias);
                let tiles = usable.flat_map(|via| &process.vias[via.index()].tiles);
                let widths = tiles
                    .filter(|tile| tile.0 == level)
                    .map(|tile| tile.1.long_side());
                let rules = process.rules(level);
                rules.reach(widths.fold(rules.width, Nm::max))
            };
            reach_on(Level::metal(layer)).max(reach_on(Level::cut_above(layer)))
        };
        let chip = Self {
            connections: islands.iter().map(|net| net.len().saturating_sub(1)).sum(),
            reaches: design.all_layers().iter().map(reach).collect(),
            process: Arc::clone(process),
            fixed,
            tracks,
        };
        Ok((chip, islands))
    }

    pub fn reach(&self, layers: LayerSet) -> Nm {
        let reaches = layers.iter().map(|layer| self.reaches[layer.index()]);
        reaches.max().unwrap_or(0)
    }

    /// The names of what is near `pad` on its layers and the next above, nearest first.
    pub fn neighbours(&self, design: &Design, pad: PadId) -> Vec<String> {
        let (pad, mut near) = (&design.pads[pad], Vec::new());
        for (level, rect) in pad.tiles() {
            let layers = design.all_layers().iter().skip(level.layer().index());
            for layer in layers.take(2) {
                let area = rect.grown(self.reaches[layer.index()] + self.process.width(layer));
                self.fixed.near((Level::metal(layer), area), |_, plate| {
                    let found = || (plate.rect.distance(rect) as Nm, describe(design, plate));
                    near.extend((plate.net != pad.net).then(found));
                });
            }
        }
        near.sort_unstable();
        near.into_iter().map(|(_, name)| name).collect()
    }

    pub fn tiles(&self, piece: &Piece) -> impl Iterator<Item = Tile> + Clone {
        let (tile, via) = match *piece {
            Piece::Wire {
                layer,
                segment,
                width,
            } => (
                Some((Level::metal(layer), segment.bounds().grown(width / 2))),
                None,
            ),
            Piece::Patch(patch) => (Some((Level::metal(patch.layer), patch.rect())), None),
            Piece::Via { at, kind, .. } => (None, Some(self.process.via_tiles(kind, at))),
        };
        tile.into_iter().chain(via.into_iter().flatten())
    }

    /// Those that are metal, which a mere mark is not.
    pub fn solid_tiles(&self, piece: &Piece) -> impl Iterator<Item = Tile> {
        self.tiles(piece).filter(|(_, rect)| rect.short_side() > 0)
    }

    /// Calls `test` with the rectangles of a routed piece's body until it says yes.
    fn any_tile(&self, body: &Body, mut test: impl FnMut(Level, Rect) -> bool) -> bool {
        let bounds = body.shape.bounds();
        match body.owner {
            Owner::DraftVia(kind) => {
                let mut tiles = self.process.via_tiles(kind, bounds.centre());
                tiles.any(|(level, rect)| test(level, rect))
            }
            _ => body
                .layers
                .iter()
                .any(|layer| test(Level::metal(layer), bounds)),
        }
    }

    /// Whether two routed pieces are too close. The rules of a net against itself are left to
    /// [`mend`], which marks what it cannot repair: such a mark clashes with what it lies on.
    pub fn clash(&self, body: &Body, other: &Body) -> bool {
        let is_mark = |body: &Body| body.shape.bounds().long_side() == 0;
        if is_mark(body) || is_mark(other) {
            let meets = body.shape.bounds().meets(other.shape.bounds());
            return body.net == other.net && body.layers.meets(other.layers) && meets;
        }
        let Some((net, other_net)) = body.net.zip(other.net).filter(|(a, b)| a != b) else {
            return false;
        };
        self.any_tile(body, |level, rect| {
            self.any_tile(other, |on, other| {
                on == level && self.crowds(level, [(net, rect), (other_net, other)])
            })
        })
    }

    /// Whether two routed rectangles of different nets are too close. A narrow side counts as a
    /// line's end unless fixed metal hides it, as a pin does that of a via.
    pub fn crowds(&self, level: Level, pair: [(NetId, Rect); 2]) -> bool {
        let (rules, [(_, a), (_, b)]) = (self.process.rules(level), pair);
        let is_an_end = || {
            let (fixed, mut is_hit) = ([&self.fixed], false);
            let mut inspector = Inspector::new(&self.process, &fixed);
            let plates = pair.map(|(net, rect)| Plate::draft(net, (level, rect)));
            inspector.drafts.extend(plates);
            for [plate, other] in [plates, [plates[1], plates[0]]] {
                inspector.inspect(&plate, |offence| is_hit |= offence.other == Some(other));
            }
            is_hit
        };
        rules.are_too_close(a, b) || rules.are_end_on(a, b) && is_an_end()
    }
}
