//! Bodies as the rectangles that a connection graph must go round.

use crate::design::{Body, LayerId, NetId};
use crate::geometry::{Nm, Point, Rect, Shape};
use crate::route::job::{Gauge, Job};
use crate::route::layout::Obstacles;
use crate::space::graph::{Edit, cover, outwards};

/// What `body` adds to each layer's graph for the class of `net`.
///
/// On its own layers it is an obstacle, grown by the clearance and half a wire. On all layers it
/// adds the seeds at which a via just clears it, so that vias find nodes above each other.
pub(super) fn edits(job: &Job, net: NetId, body: &Body, kind: Obstacles) -> Vec<Edit> {
    let (design, spec) = (&job.design, job.spec(net));
    // The graph that has only fixed obstacles is the last resort, so it may enter margins.
    let margin = match kind {
        Obstacles::FixedAndRouted => job
            .rules()
            .margin(&job.rules().dot(net, LayerId::new(0)), body),
        Obstacles::Fixed => 0,
    };
    let place = job.place_beside(net, body);
    let boxes = |copper: &Body| {
        let gap = job
            .rules()
            .at(place)
            .clearance(copper, body)
            .map(|gap| gap.max(margin));
        let radius = copper.shape.reach_from(Point::default()).ceil() as Nm;
        gap.map_or_else(Vec::new, |gap| cover(&body.shape, gap + radius, job.snap()))
    };
    let round_vias = spec.via.map(|via| boxes(&job.via_dot(net, via, place)));
    // The middles of the sides serve where the corners are off the board or in other obstacles.
    let seeds_round = |rect: Rect| rect.corners().into_iter().chain(middles(job, rect));
    let seeds: Vec<Point> = round_vias
        .into_iter()
        .flatten()
        .flat_map(seeds_round)
        .collect();
    let on = |layer: LayerId| match (spec.layers.contains(layer), body.layers.contains(layer)) {
        (false, _) => Edit::default(),
        (true, false) => Edit {
            obstacles: Vec::new(),
            seeds: seeds.clone(),
        },
        (true, true) => Edit {
            obstacles: boxes(&job.dot(net, layer, Gauge::Full, place)),
            seeds: seeds.clone(),
        },
    };
    design.all_layers().iter().map(on).collect()
}

/// The points at which a via of `net` just clears one of its own pads.
pub(super) fn via_seeds(job: &Job, net: NetId, pad: &Shape) -> Vec<Point> {
    let spec = job.spec(net);
    let reach = spec
        .via
        .map(|via| job.design.via_types[via.kind].radius() + spec.mask_gap());
    let around = reach.map(|reach| outwards(pad.bounds().grown(reach), job.snap()));
    around
        .into_iter()
        .flat_map(|rect| middles(job, rect))
        .collect()
}

fn middles(job: &Job, rect: Rect) -> [Point; 4] {
    let (Rect { min, max }, Point { x, y }) = (rect, rect.centre().snapped(job.snap()));
    [(x, min.y), (max.x, y), (x, max.y), (min.x, y)].map(|(x, y)| Point::new(x, y))
}
