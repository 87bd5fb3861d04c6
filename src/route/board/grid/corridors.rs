//! The coarse stage: gives a long connection a corridor through the copper as it lies now.

use crate::design::{LayerId, NetId};
use crate::geometry::Nm;
use crate::route::connect::{Request, Scratch};
use crate::route::copper::Piece;
use crate::route::cost::moves::coarse::{CELL_PITCHES, CROSSING_VIAS, FULL_CELL_FACTOR, MIN_CELLS};
use crate::route::job::Job;
use crate::route::layout::Layout;
use crate::search::{Cost, Router};
use crate::space::coarse::{CoarseGrid, CoarsePrices, Corridor};
use crate::space::cost_of;

/// Whether `request` is worth a corridor, if the first grid has this `pitch`.
pub(super) fn is_wanted(job: &Job, request: &Request, pitch: Nm) -> bool {
    let length = request.from.targets[0]
        .area
        .distance(request.to.targets[0].area) as Nm;
    request.uses_corridor
        && job.method.router == Router::Auto
        && request.areas.is_empty()
        && length > MIN_CELLS * CELL_PITCHES * pitch
}

/// The coarse grid with all copper of `layout`.
pub(super) fn coarse_grid(layout: &Layout, pitch: Nm) -> CoarseGrid {
    let design = &layout.job.design;
    let mut grid = CoarseGrid::new(design.bounds(), CELL_PITCHES * pitch, design.layers.len());
    let rules = design.rules();
    for body in &layout.job.fixed {
        let Some(layer) = body.layers.iter().next() else {
            continue;
        };
        let Some(gap) = rules.clearance(&rules.dot(None, layer), body) else {
            continue;
        };
        match body.shape.ring() {
            [] => body
                .shape
                .edges()
                .for_each(|line| grid.add_line(line, 2 * body.shape.radius + gap, body.layers, 1)),
            _ => grid.add_block(body.shape.bounds().grown(gap / 2), body.layers),
        }
    }
    layout
        .pieces()
        .for_each(|(net, piece)| stamp(&mut grid, layout.job, net, piece, 1));
    grid
}

/// Adds a routed piece, or with `sign` −1 removes it.
pub(super) fn stamp(grid: &mut CoarseGrid, job: &Job, net: NetId, piece: Piece, sign: i32) {
    let width = match piece {
        Piece::Wire { width, .. } => width,
        Piece::Via { kind, .. } => 2 * job.design.via_types[kind].radius(),
        Piece::Patch(_) => return,
    };
    grid.add_line(
        piece.segment(),
        width + job.rules().wire_clearance(net),
        piece.layers(),
        sign,
    );
}

pub(super) fn corridor(
    grid: &CoarseGrid,
    job: &Job,
    request: &Request,
    scratch: &mut Scratch,
) -> Option<Corridor> {
    let via = cost_of(request.via_cost, grid.size).max(1);
    let prices = CoarsePrices {
        layers: request.layers,
        layer_factors: (0..job.design.layers.len())
            .map(|layer| job.planes.factor(LayerId::new(layer)))
            .collect(),
        via: job.spec(request.net).via.map(|_| via),
        crossing: (CROSSING_VIAS * f64::from(via)) as Cost,
        full_cell: FULL_CELL_FACTOR,
    };
    let ends = [request.from, request.to]
        .map(|side| (side.targets[0].area.centre(), side.targets[0].layers));
    let (corridor, expansions) = Corridor::find(grid, &prices, ends, &mut scratch.fronts[0]);
    scratch.expansions += expansions;
    corridor
}
