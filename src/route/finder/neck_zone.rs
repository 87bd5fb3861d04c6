//! Where a wire may be narrow.

use std::ops::Range;

use crate::design::{NECK_REACH, NetId};
use crate::route::job::Job;
use crate::space::grid::Lattice;

/// The cells at which one net may neck: those near its pads.
#[derive(Default)]
pub(super) struct NeckZone {
    made_for: Option<(NetId, u32)>,
    cells: Vec<bool>,
    marked: Vec<Range<usize>>,
}

impl NeckZone {
    pub fn of(&mut self, job: &Job, net: NetId, lattice: &Lattice, level: u32) -> &[bool] {
        if self.made_for.replace((net, level)) != Some((net, level)) {
            self.marked
                .drain(..)
                .for_each(|cells| self.cells[cells].fill(false));
            self.cells.resize(lattice.cell_count(), false);
            // An edge between the zones of two pads may leave both, so they stop a step short.
            let reach = (NECK_REACH - lattice.pitch) as f64;
            for site in job.plan(net).pads().filter(|_| reach > 0.0) {
                lattice.spans(&site.shape, reach, |cells| self.marked.push(cells));
            }
            self.marked
                .iter()
                .for_each(|cells| self.cells[cells.clone()].fill(true));
        }
        &self.cells
    }
}
