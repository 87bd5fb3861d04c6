//! Converts the prices of [`cost`](crate::route::cost) to the grid's unit.

use crate::design::{LayerId, LayerSet};
use crate::geometry::{Axis, Nm};
use crate::route::connect::Request;
use crate::route::cost::congestion::{MAX_GRID_PRESENT_COST, MAX_GRID_VIA_OVERLAP};

use crate::route::cost::moves::{MARGIN_FACTOR, POUR_CUT_SURCHARGE, grid};
use crate::route::job::Job;
use crate::route::options::Ripup;
use crate::search::Cost;
use crate::space::grid::Prices;
use crate::space::{STEP, cost_of, sixteenths};

/// For each layer, the price of a step in each direction.
pub(super) type StepPrices = Vec<[Cost; 8]>;

/// The prices of one search on a grid of `pitch`.
pub(super) fn prices(job: &Job, request: &Request, pitch: Nm, steps: StepPrices) -> Prices {
    let spec = job.spec(request.net);
    let bend = cost_of(spec.costs.bend, pitch).max(1);
    Prices {
        steps,
        // A turn that is too sharp for the net is as dear as any move can be.
        turns: [
            (180, 0),
            (135, 1),
            (90, grid::RIGHT_ANGLE_BENDS),
            (45, grid::ACUTE_BENDS),
        ]
        .map(|(degrees, bends)| {
            if degrees < spec.min_angle {
                grid::MAX_VIA
            } else {
                bends * bend
            }
        }),
        via: match job.method.router.is_maze() {
            true => STEP,
            false => cost_of(request.via_cost, pitch).min(grid::MAX_VIA),
        },
        via_overlap: cost_of(job.pressure.via_overlap_pitches * spec.pitch, pitch)
            .min(MAX_GRID_VIA_OVERLAP),
        present_cost: request.other_nets.present_cost(MAX_GRID_PRESENT_COST),
        // A pour's own net does it no harm.
        pour_cut: if spec.has_pour {
            0
        } else {
            sixteenths(POUR_CUT_SURCHARGE)
        },
        margin_factor: MARGIN_FACTOR,
        has_diagonals: job.method.searches_diagonals,
    }
}

/// Layers that name no direction are given alternating ones, which leaves room for later nets.
/// Negotiation does better without that, so there the wrong way costs nothing.
pub(super) fn step_prices(job: &Job) -> StepPrices {
    let assumed_percent = match job.method.ripup {
        Ripup::Negotiate => 0,
        _ => grid::ASSUMED_WRONG_WAY_PERCENT,
    };
    let layers = job.order.iter().map(|&net| job.spec(net).layers);
    let used = layers
        .fold(LayerSet::default(), LayerSet::or)
        .without(job.planes.layers());
    let bounds = job.design.bounds();
    // The first layer runs along the longer side of the board.
    let mut axes = [Axis::Horizontal, Axis::Vertical]
        .into_iter()
        .cycle()
        .skip(usize::from(bounds.height() > bounds.width()));
    let prices = job.design.layers.iter().enumerate().map(|(index, layer)| {
        let takes_a_turn = used.len() > 1 && used.contains(LayerId::new(index));
        let assumed = takes_a_turn.then(|| axes.next()).flatten();
        let steps = match layer.direction {
            Some(axis) => Prices::steps(Some(axis), grid::WRONG_WAY_PERCENT),
            None => Prices::steps(assumed, assumed_percent),
        };
        steps.map(|step| step * job.planes.factor(LayerId::new(index)))
    });
    prices.collect()
}
