//! Prepares a chip for routing, and answers the core's questions about it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::die::Die;
use super::patches::Patcher;
use super::ports::ports;
use super::track_router::TrackRouter;
use crate::check::chip::{ChipReport, Polygons, islands};
use crate::check::{Finding, Standing};
use crate::choice::OptionsError;
use crate::design::{Body, Design, Guides, LayerSet, NETS_PER_TASK, NetId, Owner, PadId, Process};
use crate::geometry::Nm;
use crate::route::connect::{ConnectionRouter, OtherNets, Path};
use crate::route::copper::{Piece, RouteTree};
use crate::route::cost::budget::Budget;
use crate::route::cost::model::ViaCosts;
use crate::route::job::{Job, Setup};
use crate::route::layout::{Drc, Layout, body_of};
use crate::route::net::Repair;
use crate::route::observer::Observer;
use crate::route::options::{Effort, Options};
use crate::route::technology::Technology;

/// The side of a bin of the spatial index, in pitches.
const BIN_PITCHES: Nm = 8;

pub(crate) struct Chip {
    pub(super) job: Job,
    pub(super) die: Arc<Die>,
    pub(super) guides: Option<Guides>,
    pub(super) effort: Effort,
}

impl Chip {
    /// `process` is that of `input`.
    pub fn new(
        input: &Design,
        process: &Arc<Process>,
        options: &Options,
    ) -> Result<Self, OptionsError> {
        let mut setup = Setup::new(input, options)?;
        let die = Die::new(&setup.design, process, setup.allowed_layers())?;
        setup.design.warnings.extend(die.missing_vias());
        let design = &setup.design;
        let via_costs = ViaCosts::on_chip(die.tracks.pitch, options.via_cost.map(|cost| cost.0));
        let spec = |net: NetId| {
            let rects = die.fixed.of_net(net);
            let islands = islands(design, process, net, rects, &Polygons::new(process, rects));
            setup.net_spec(net, &islands, ports(design, rects, &islands), via_costs)
        };
        let specs = (0..design.nets.len())
            .into_par_iter()
            .with_max_len(NETS_PER_TASK)
            .map(NetId::new)
            .map(spec)
            .collect();
        Ok(Self {
            job: Job::new(setup, specs, Vec::new(), Budget::for_chip)?,
            die: Arc::new(die),
            guides: options.guides.clone(),
            effort: options.effort,
        })
    }
}

impl Drc for Chip {
    fn body(&self, net: NetId, piece: &Piece) -> Body {
        let mut body = body_of(&self.job.design, net, piece);
        if let Piece::Via { kind, .. } = *piece {
            body.owner = Owner::DraftVia(kind);
        }
        body
    }

    fn collides(&self, body: &Body, other: &Body) -> bool {
        self.die.collides(body, other)
    }

    fn reach(&self, layers: LayerSet) -> Nm {
        self.die.reach(layers)
    }

    fn bin_size(&self) -> Nm {
        BIN_PITCHES * self.job.rules().pitch(None)
    }
}

impl Repair for Chip {
    /// Whether a path is legal depends on the metal round it, so only whole trees are judged.
    fn accepts(&self, _: &Layout, _: NetId, _: &[Piece], _: &Path, _: OtherNets) -> bool {
        true
    }

    /// Gives `tree` the patches that it needs, and a marker for each fault that remains. If other nets
    /// are blocked, the branches that then have a marker or a conflict are ripped up.
    fn repair(&self, layout: &Layout, net: NetId, tree: &mut RouteTree, other_nets: OtherNets) {
        let collides = |piece: &Piece| !layout.clears_routed(&layout.body(net, piece));
        let patcher = Patcher {
            die: &self.die,
            net,
            snap: self.job.design.resolution,
            collides: &|patch| collides(&Piece::Patch(patch)),
        };
        loop {
            tree.remove_patches();
            let patches = patcher.patch(&tree.pieces).patches;
            tree.pieces
                .extend(patches.into_iter().map(|(_, patch)| Piece::Patch(patch)));
            let is_illegal = |piece: &&Piece| {
                matches!(piece, Piece::Patch(patch) if patch.is_marker()) || collides(piece)
            };
            let pieces = tree
                .pieces
                .iter()
                .filter(|_| other_nets == OtherNets::Blocked);
            let illegal = Vec::from_iter(pieces.filter(is_illegal).copied());
            if illegal.is_empty() {
                return;
            }
            tree.rip_up(|piece| illegal.contains(piece));
        }
    }
}

impl Technology for Chip {
    fn job(&self) -> &Job {
        &self.job
    }

    fn connection_router(&self, layout: &Layout, _: &dyn Observer) -> Box<dyn ConnectionRouter> {
        Box::new(TrackRouter::new(layout, &self.die))
    }

    /// All of them at once, since checking a chip takes long.
    fn offenders(&self, layout: &Layout, routed: &Design) -> BTreeMap<NetId, Finding> {
        let findings = ChipReport::new(routed, &self.die.process)
            .findings
            .into_iter();
        let offenders = findings
            .filter(|(standing, _)| *standing == Standing::Judged)
            .filter_map(|(_, finding)| {
                let net = finding
                    .nets
                    .iter()
                    .find(|&&net| !layout.tree(net).pieces.is_empty())?;
                Some((*net, finding))
            });
        offenders.collect()
    }

    fn obstacles_at_pad(&self, _: &Layout, _: NetId, pad: PadId) -> Vec<String> {
        self.die.neighbours(&self.job.design, pad)
    }
}
