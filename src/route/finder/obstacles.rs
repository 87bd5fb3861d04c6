//! Bodies as the rectangles that a connection graph must go round.

use crate::design::{Body, LayerId, NetId};
use crate::geometry::{Nm, Point, Rect, Segment, Shape};
use crate::route::job::Job;
use crate::space::graph::{Edit, cover, outwards};

/// For each layer, what `body` is to the wires of `net`'s class: obstacles grown by clearance and
/// half a wire, and on all layers the seeds at which a via just clears it.
pub(super) fn edits(job: &Job, net: NetId, body: &Body, keeps_margin: bool) -> Vec<Edit> {
    let (design, plan) = (&job.design, job.plan(net));
    let margin = if keeps_margin {
        design.rules().margin(body)
    } else {
        0
    };
    let boxes = |probe: &Body, radius: Nm| {
        let gap = design
            .rules()
            .clearance(probe, body)
            .map(|gap| gap.max(margin));
        gap.map_or_else(Vec::new, |gap| cover(&body.shape, gap + radius, job.snap()))
    };
    let wire = Body::wire(
        Some(net),
        LayerId::new(0),
        Segment::at(Point::default()),
        plan.width,
    );
    let obstacles = boxes(&wire, plan.width / 2);
    let round_vias = plan.via.map(|(kind, _)| {
        boxes(
            &design.via_body(Some(net), kind, Point::default()),
            design.via_types[kind].radius(),
        )
    });
    // The middles of the sides serve where the corners are off the board or in other obstacles.
    let sites = |rect: Rect| rect.corners().into_iter().chain(middles(job, rect));
    let seeds: Vec<Point> = round_vias.into_iter().flatten().flat_map(sites).collect();
    let on = |layer: LayerId| match (plan.layers.contains(layer), body.layers.contains(layer)) {
        (false, _) => Edit::default(),
        (true, false) => Edit {
            obstacles: Vec::new(),
            seeds: seeds.clone(),
        },
        (true, true) => Edit {
            obstacles: obstacles.clone(),
            seeds: seeds.clone(),
        },
    };
    design.all_layers().iter().map(on).collect()
}

/// Where a via of `net` just clears one of its own pads.
pub(super) fn via_sites(job: &Job, net: NetId, pad: &Shape) -> Vec<Point> {
    let plan = job.plan(net);
    let reach = plan
        .via
        .map(|(kind, _)| job.design.via_types[kind].radius() + plan.mask_gap());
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
