//! One interface to the board check and the chip check.

use std::collections::BTreeMap;

use super::chip::{self, ChipReport};
use super::fault::Standing;
use super::faults::faults;
use super::islands::{self, Island, islands_with};
use super::pour_faults::pour_findings;
use super::verdict::{Antenna, Finding};
use crate::design::{BodyIndex, Design, NetId};
use crate::fill::{FillRegion, fill_regions};
use crate::geometry::Point;

/// A design with a spatial index of its copper, built once for all steps of a check.
pub(super) enum IndexedDesign<'a> {
    Board(&'a Design, BodyIndex),
    Chip(ChipReport),
}

impl<'a> IndexedDesign<'a> {
    pub fn new(design: &'a Design) -> Self {
        match &design.process {
            None => Self::Board(design, BodyIndex::new(design)),
            Some(process) => Self::Chip(ChipReport::new(design, process)),
        }
    }

    /// The islands of each net, and the fill of the pours. A chip has no pours. Call it only once.
    pub fn islands(&mut self) -> (Vec<Vec<Island>>, Vec<FillRegion>) {
        match self {
            Self::Board(design, index) => {
                let fill = fill_regions(design, index);
                (islands_with(design, index, &fill), fill)
            }
            Self::Chip(report) => (std::mem::take(&mut report.islands), Vec::new()),
        }
    }

    /// For each net that has wires which reach no pad, the position of one. Empty for a chip.
    pub fn dangling_wires(&self, nets: &[Vec<Island>]) -> BTreeMap<NetId, Point> {
        match self {
            Self::Board(_, index) => islands::dangling_wires(index, nets),
            Self::Chip(..) => BTreeMap::new(),
        }
    }

    pub fn connections(&self, design: &Design, chosen: &impl Fn(NetId) -> bool) -> usize {
        match self {
            Self::Board(_, index) => islands::connections(design, index, chosen),
            Self::Chip(_) => chip::connections(design, chosen),
        }
    }

    /// The `chosen` nets that are over an antenna ratio.
    pub fn antennas(&self, chosen: &impl Fn(NetId) -> bool) -> Vec<Antenna> {
        let Self::Chip(report) = self else {
            return Vec::new();
        };
        let antennas = report.antennas.iter().filter(|(net, _)| chosen(*net));
        antennas.map(|(_, antenna)| antenna.clone()).collect()
    }

    /// `nets` and `fill` are what [`islands`](Self::islands) has found.
    pub fn findings(&self, nets: &[Vec<Island>], fill: &[FillRegion]) -> Vec<(Standing, Finding)> {
        match self {
            Self::Board(design, index) => {
                let faults = faults(design, index, fill).into_iter();
                let of_copper = faults.map(|fault| (fault.standing, fault.finding(design, index)));
                of_copper
                    .chain(pour_findings(design, index, fill, nets))
                    .collect()
            }
            Self::Chip(report) => report.findings.clone(),
        }
    }
}
