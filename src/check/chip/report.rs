//! Checks all nets of a chip, each on its own.

use std::sync::Arc;

use rayon::prelude::*;

use super::antenna::antenna_faults;
use super::checker::RuleChecker;
use super::faults::{distinct, faults_of_net};
use super::islands::islands;
use super::polygons::Polygons;
use crate::check::fault::Standing;
use crate::check::islands::Island;
use crate::check::verdict::{Antenna, Finding};
use crate::design::{ChipMetal, Design, NETS_PER_TASK, NetId, Process};

pub(crate) struct ChipReport {
    /// The islands of each net.
    pub islands: Vec<Vec<Island>>,
    pub findings: Vec<(Standing, Finding)>,
    /// For each net and layer, the gate that is farthest over a ratio.
    pub antennas: Vec<(NetId, Antenna)>,
}

impl ChipReport {
    /// `process` is that of `design`.
    pub fn new(design: &Design, process: &Arc<Process>) -> Self {
        let metal = ChipMetal::new(design, process, |rule| rule.is_hard);
        let check_net = |checker: &mut RuleChecker, index: usize| {
            let (net, rects) = (NetId::new(index), metal.of_net(NetId::new(index)));
            let polygons = Polygons::new(process, rects);
            let mut over = antenna_faults(process, rects, Some(&polygons));
            over.sort_by(|a, b| {
                a.mask
                    .cmp(&b.mask)
                    .then((b.ratio / b.limit).total_cmp(&(a.ratio / a.limit)))
            });
            over.dedup_by_key(|fault| fault.mask);
            let antennas = Vec::from_iter(
                over.iter()
                    .map(|fault| (net, Antenna::new(design, process, net, fault))),
            );
            let faults = faults_of_net(design, process, checker, rects, &polygons);
            (
                islands(design, process, net, rects, &polygons),
                (faults, antennas),
            )
        };
        let nets = (0..design.nets.len())
            .into_par_iter()
            .with_max_len(NETS_PER_TASK);
        let (islands, (faults, antennas)): (_, (Vec<_>, Vec<_>)) = nets
            .map_init(|| RuleChecker::new(&metal), check_net)
            .unzip();
        let faults = distinct(design, faults.into_iter().flatten()).into_iter();
        Self {
            islands,
            findings: faults
                .map(|fault| (fault.standing(design), fault.finding(design, process)))
                .collect(),
            antennas: antennas.into_iter().flatten().collect(),
        }
    }
}
