//! Bodies as the rectangles that a connection graph must go round.

use crate::design::{Body, LayerId, NetId};
use crate::geometry::{Nm, Point, Rect, Segment, Shape, round_up_to};
use crate::route::job::Job;
use crate::space::graph::Edit;

/// For each layer, what `body` is to the wires of `net`'s class: obstacles grown by clearance and
/// half a wire, and on all layers the seeds at which a via just clears it.
pub(super) fn edits(job: &Job, net: NetId, body: &Body, keeps_margin: bool) -> Vec<Edit> {
    let (design, plan) = (&job.design, job.plan(net));
    let margin = if keeps_margin {
        design.margin_from(body)
    } else {
        0
    };
    let boxes = |probe: &Body, radius: Nm| {
        let gap = design
            .foreign_gap(probe, body)
            .map(|(_, gap)| gap.max(margin));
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
        .map(|(kind, _)| job.design.via_types[kind].radius() + plan.pitch / 4);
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

fn outwards(Rect { min, max }: Rect, snap: Nm) -> Rect {
    let up = |point: Point| Point::new(round_up_to(point.x, snap), round_up_to(point.y, snap));
    Rect::new(up(min * -1) * -1, up(max))
}

/// The most steps in the staircase that stands in for one slanted side.
const MOST_STEPS: f64 = 64.0;

/// Rectangles on multiples of `snap` that hold everything within `reach` of `shape`, or at least
/// fence it in.
fn cover(shape: &Shape, reach: Nm, snap: Nm) -> Vec<Rect> {
    let (bounds, grown) = (shape.bounds(), shape.radius + reach);
    let is_near = |corner: &Point| -shape.depth(*corner) <= (shape.radius + 2 * reach) as f64;
    if bounds.corners().iter().all(is_near) && shape.depth(bounds.centre()) >= 0.0 {
        return vec![outwards(bounds.grown(reach), snap)];
    }
    let steps = shape.edges().flat_map(|side| {
        let slant = side.bounds().width().min(side.bounds().height()) as f64;
        let count = (slant / (2 * grown) as f64).ceil().clamp(1.0, MOST_STEPS);
        let at = move |step: usize| side.a.towards(side.b, step as f64 / count);
        (0..count as usize)
            .map(move |step| outwards(Rect::new(at(step), at(step + 1)).grown(grown), snap))
    });
    steps.collect()
}
