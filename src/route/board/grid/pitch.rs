//! How fine the grid of each level is.

use super::profile::Profiles;
use crate::geometry::{MM, Nm, round_up_to};
use crate::route::job::Job;
use crate::space::grid::Lattice;

/// The grid is halved at most this often. Each time quadruples its nodes.
const FINEST_LEVEL: u32 = 2;
/// No grid is coarser, even for wide wires. It would miss the gaps between ordinary pads.
const MAX_PITCH: Nm = 3 * MM / 10;
/// The grid is made coarser until its maps and a search's labels have at most this many cells, of
/// eight bytes each.
const MAX_CELLS: usize = 64 << 20;
const MAX_CELLS_WHEN_REFINED: usize = 40 << 20;
/// A wire pitch is common if this fraction of the terminals have it or a finer one.
const COMMON_DIVISOR: usize = 5;

pub(super) fn lattice(job: &Job, pitch: Nm) -> Lattice {
    Lattice::new(job.design.bounds(), pitch, job.design.layers.len())
}

/// The pitch of the grid of `level`. `None` if that grid would be no better than the one before.
pub(super) fn pitch_of_level(job: &Job, level: u32) -> Option<Nm> {
    if level > FINEST_LEVEL {
        return None;
    }
    let cells = |pitch, map_layers: usize| {
        let layers = map_layers + job.design.layers.len();
        lattice(job, pitch).cell_count().saturating_mul(layers)
    };
    let [first_map_layers, map_layers] =
        [0, level].map(|l| Profiles::new(job, l).map_layer_count());
    let mut coarsest = job.design.grid.unwrap_or_else(|| natural_pitch(job));
    while cells(coarsest, first_map_layers) > MAX_CELLS {
        coarsest *= 2;
    }
    let is_usable = |&pitch: &Nm| {
        let max_cells = if pitch == coarsest {
            MAX_CELLS
        } else {
            MAX_CELLS_WHEN_REFINED
        };
        pitch > 0
            && pitch % job.snap() == 0
            && coarsest % pitch == 0
            && cells(pitch, map_layers) <= max_cells
    };
    let finest_up_to = |level: u32| (0..=level).rev().map(|l| coarsest >> l).find(is_usable);
    let pitch = finest_up_to(level)?;
    let adds_necks = level == 1 && map_layers != first_map_layers;
    (level == 0 || adds_necks || finest_up_to(level - 1) != Some(pitch)).then_some(pitch)
}

/// A whole fraction of the pitch of the finest common wires, so that those pack tightly.
fn natural_pitch(job: &Job) -> Nm {
    let specs = job.order.iter().map(|&net| job.spec(net));
    let pitches = specs.flat_map(|spec| std::iter::repeat_n(spec.pitch, spec.terminals.len()));
    let mut pitches = Vec::from_iter(pitches);
    pitches.sort_unstable();
    let common = pitches
        .get(pitches.len() / COMMON_DIVISOR)
        .copied()
        .unwrap_or(MM);
    let nodes_per_pitch = (round_up_to(common, MAX_PITCH) / MAX_PITCH).max(2);
    round_up_to(
        round_up_to(common, nodes_per_pitch) / nodes_per_pitch,
        job.design.resolution << FINEST_LEVEL,
    )
}
