//! Prepares a chip for routing, and answers the core's questions about it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::die::Die;
use super::ports::ports;
use super::repair::repair;
use super::track_router::TrackRouter;
use crate::check::Finding;
use crate::check::chip::{faults, islands};
use crate::choice::OptionsError;
use crate::design::{Body, Design, LayerSet, NetId, Owner, PadId, Process, RectIndex};
use crate::geometry::Nm;
use crate::route::connect::{ConnectionRouter, OtherNets, Path};
use crate::route::copper::{Piece, RouteTree};
use crate::route::cost::budget::Budget;
use crate::route::cost::model::ViaCosts;
use crate::route::job::{Job, Setup};
use crate::route::layout::{Drc, Layout, body_of};
use crate::route::net::Repair;
use crate::route::observer::Observer;
use crate::route::options::Options;
use crate::route::technology::Technology;

/// The side of a bin of the spatial index, in pitches.
const BIN_PITCHES: Nm = 8;

pub(crate) struct Chip {
    job: Job,
    die: Arc<Die>,
}

impl Chip {
    /// `process` is that of `input`.
    pub fn new(
        input: &Design,
        process: &Arc<Process>,
        options: &Options,
    ) -> Result<Self, OptionsError> {
        let setup = Setup::new(input, options)?;
        let design = &setup.design;
        let die = Die::new(design, process)?;
        let spec = |(net, islands): (NetId, Vec<_>)| {
            let chosen_cost = options.via_cost.map(|cost| cost.0);
            let via_costs = ViaCosts::on_chip(design.rules().pitch(net), chosen_cost);
            setup.net_spec(
                net,
                &islands,
                ports(design, &die.fixed, &islands),
                via_costs,
            )
        };
        let islands = islands(design, process, &die.fixed);
        let specs = design.net_ids().zip(islands).map(spec).collect();
        Ok(Self {
            job: Job::new(setup, specs, Vec::new(), Budget::for_chip)?,
            die: Arc::new(die),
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

    fn repair(&self, layout: &Layout, net: NetId, tree: &mut RouteTree, other_nets: OtherNets) {
        repair(layout, &self.die, net, tree, other_nets);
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
        let process = &self.die.process;
        let faults = faults(routed, process, &RectIndex::new(routed.metal(process)));
        let offenders = faults.iter().filter_map(|fault| {
            let mut nets = fault.culprits(routed);
            let net = nets.find(|&net| !layout.tree(net).pieces.is_empty())?;
            Some((net, fault.finding(routed, process)))
        });
        offenders.collect()
    }

    fn obstacles_at_pad(&self, _: &Layout, _: NetId, pad: PadId) -> Vec<String> {
        self.die.neighbours(&self.job.design, pad)
    }
}
