//! How fine the grid is.

use super::GridFinder;
use crate::geometry::{MM, Nm, round_up_to};
use crate::route::finder::occupancy::Probes;
use crate::route::job::Job;
use crate::space::grid::Lattice;

/// Even for the widest wires: a coarser grid would miss the gaps between ordinary pads.
const WIDEST_PITCH: Nm = 3 * MM / 10;
/// Eight bytes each. The grid is made coarser until its fields and a search's labels fit.
const MAX_CELLS: usize = 64 << 20;
const MAX_CELLS_WHEN_REFINED: usize = 40 << 20;
/// A pitch is common if this fraction of the terminals have it or a finer one.
const COMMON_DIVISOR: usize = 5;

impl GridFinder {
    /// The grid is halved at most this often. Each time quadruples its nodes.
    pub const FINEST_LEVEL: u32 = 2;

    pub fn lattice(job: &Job, pitch: Nm) -> Lattice {
        Lattice::new(job.design.bounds(), pitch, job.design.layers.len())
    }

    /// Level 0 has two nodes to a wire's pitch. Each further level halves the grid, and has necks.
    /// `None` if the level would be no better than the one before.
    pub fn pitch(job: &Job, level: u32) -> Option<Nm> {
        let fits = |pitch, probes: &Probes, most| {
            let planes = probes.planes() + job.design.layers.len();
            Self::lattice(job, pitch)
                .cell_count()
                .saturating_mul(planes)
                <= most
        };
        let (probes, plain) = (Probes::new(job, level > 0), Probes::new(job, false));
        let mut coarse = job.design.grid.unwrap_or_else(|| natural_pitch(job));
        while !fits(coarse, &plain, MAX_CELLS) {
            coarse *= 2;
        }
        let pitch_at = |level: u32| {
            let finer = (0..=level).rev().map(|level| coarse >> level);
            let mut allowed =
                finer.filter(|&pitch| pitch % job.snap() == 0 && pitch > 0 && coarse % pitch == 0);
            allowed.find(|&pitch| {
                fits(
                    pitch,
                    &probes,
                    if pitch == coarse {
                        MAX_CELLS
                    } else {
                        MAX_CELLS_WHEN_REFINED
                    },
                )
            })
        };
        let pitch = pitch_at(level)?;
        if level > 0
            && pitch_at(level - 1) == Some(pitch)
            && (level > 1 || probes.planes() == plain.planes())
        {
            return None;
        }
        Some(pitch)
    }
}

/// A whole fraction of the pitch of the finest wires that are common, so that they pack tightly.
fn natural_pitch(job: &Job) -> Nm {
    let mut pitches: Vec<Nm> = job
        .order
        .iter()
        .flat_map(|&net| {
            job.plan(net)
                .terminals
                .iter()
                .map(move |_| job.plan(net).pitch)
        })
        .collect();
    pitches.sort_unstable();
    let common = pitches
        .get(pitches.len() / COMMON_DIVISOR)
        .copied()
        .unwrap_or(MM);
    let nodes = (round_up_to(common, WIDEST_PITCH) / WIDEST_PITCH).max(2);
    round_up_to(
        round_up_to(common, nodes) / nodes,
        job.design.resolution << GridFinder::FINEST_LEVEL,
    )
}
