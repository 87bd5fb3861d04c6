//! How fine the grid of each level is.

use crate::geometry::{MM, Nm, round_up_to};
use crate::route::job::Job;
use crate::space::grid::Lattice;

/// The grid is halved at most this often. Each time quadruples its nodes.
const FINEST_LEVEL: u32 = 2;
/// No grid is coarser, even for wide wires. It would miss the gaps between ordinary pads.
const MAX_PITCH: Nm = 3 * MM / 10;
/// The first grid is made coarser until it has at most this many nodes, since searches on a larger one
/// would take too long.
const MAX_FIRST_NODES: usize = 128 << 20;
/// The numbers of all nodes must fit a search's labels.
const MAX_NODE_NUMBERS: usize = 1 << 31;
/// A wire pitch is common if this fraction of the terminals have it or a finer one.
const COMMON_DIVISOR: usize = 5;

pub(super) fn lattice(job: &Job, pitch: Nm) -> Lattice {
    Lattice::new(job.design.bounds(), pitch, job.design.layers.len())
}

/// The pitch of each level's grid. All but the first allow necks, so the second may have the pitch of
/// the first.
pub(super) fn pitches(job: &Job) -> Vec<Nm> {
    let is_addressable = |pitch| lattice(job, pitch).node_count() <= MAX_NODE_NUMBERS;
    let mut coarsest = job.design.grid.unwrap_or_else(|| natural_pitch(job));
    while lattice(job, coarsest).size() > MAX_FIRST_NODES || !is_addressable(coarsest) {
        coarsest *= 2;
    }
    let is_usable = |&pitch: &Nm| {
        pitch > 0 && pitch % job.snap() == 0 && coarsest % pitch == 0 && is_addressable(pitch)
    };
    let levels = (0..=FINEST_LEVEL).map(|level| coarsest >> level);
    let mut pitches = Vec::from_iter(levels.take_while(is_usable));
    if pitches.len() == 1 && job.order.iter().any(|&net| job.spec(net).has_necks()) {
        pitches.push(coarsest);
    }
    pitches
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
    // A wire that is a little wider than the rest would take a whole further line of the grid.
    let room_taken = |&pitch: &Nm| {
        pitches
            .iter()
            .map(|&other| round_up_to(other, (pitch + 1) / 2).min(4 * common))
            .sum::<Nm>()
    };
    let mut alike = Vec::from_iter(
        pitches
            .iter()
            .copied()
            .filter(|pitch| (common..2 * common).contains(pitch) && !job.saves_vias),
    );
    alike.dedup();
    let common = alike.into_iter().min_by_key(room_taken).unwrap_or(common);
    let nodes_per_pitch = (round_up_to(common, MAX_PITCH) / MAX_PITCH).max(2);
    round_up_to(
        round_up_to(common, nodes_per_pitch) / nodes_per_pitch,
        job.design.resolution << FINEST_LEVEL,
    )
}
