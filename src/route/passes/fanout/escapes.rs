//! Keeps a way out for each pin of a fine part. An escape leads nowhere yet: it holds the room until
//! its net is routed, and stays only if the net then uses it.

use super::net_fan_out::NetFanOut;
use crate::design::{Body, NetId, Owner};
use crate::geometry::{Direction, Nm, Point, Segment, Shape};
use crate::route::copper::Piece;
use crate::route::job::{Port, SizeStep};
use crate::route::layout::Layout;

/// The stub of a pin in a row reaches this many pitches beyond its pad.
const STUB_PITCHES: Nm = 2;
/// A few deep balls may still get out between the others.
const MANY_DEEP_BALLS: usize = 20;
/// A pin is at least this many times as long as it is wide.
const MIN_PIN_ASPECT: Nm = 2;

pub(super) fn escape(fan_out: &mut NetFanOut, port: &Port) {
    // The pads of a plane's net get their vias, which hold the room as well.
    if fan_out.layout.job.spec(fan_out.net).has_pour {
        return;
    }
    let layout = fan_out.layout;
    let far = layout
        .job
        .spec(fan_out.net)
        .layers
        .without(port.layers)
        .iter()
        .last();
    match dog_bone_site(layout, port) {
        Some(site) if far.is_some() => drop(fan_out.try_add(port, [port.at, site], far, None)),
        _ if port.via_sites.is_empty() => straight_out(fan_out, port),
        _ => {}
    }
}

/// The sizes that the ball grids need. A grid with many deep balls cannot be routed without vias
/// between them, so it is not tried.
pub(super) fn sizes_for_balls(layout: &Layout) -> SizeStep {
    let job = layout.job;
    let of_net = |&net: &NetId| {
        let spec = job.spec(net);
        let sites = spec
            .pads()
            .filter(|_| !spec.has_pour)
            .filter_map(|port| dog_bone_site(layout, port));
        sites.filter_map(move |site| {
            SizeStep::ALL.into_iter().find(|&step| {
                let mut vias = spec
                    .sizes
                    .vias(step)
                    .iter()
                    .flat_map(|&via| job.fitted(net, Piece::via(site, via)));
                vias.any(|via| layout.clears_fixed(&layout.body(net, &via)))
            })
        })
    };
    let mut steps = Vec::from_iter(job.order.iter().flat_map(of_net));
    steps.sort_unstable();
    steps
        .into_iter()
        .nth_back(MANY_DEEP_BALLS)
        .unwrap_or_default()
}

/// Whether another pad is in the way of a wire along `line`.
fn meets_pad(layout: &Layout, port: &Port, line: Segment) -> bool {
    let shape = Shape::stroke(line, 2);
    let is_other = |body: &&Body| matches!(body.owner, Owner::Pad(pad) if Some(pad) != port.pad);
    let mut near = layout.fixed_near(&shape, port.layers, 0).filter(is_other);
    near.any(|body| body.shape.closer_than(&shape, 0))
}

/// The point amid four balls for the via of a ball that lies too deep to get out on its own layer.
fn dog_bone_site(layout: &Layout, port: &Port) -> Option<Point> {
    let site = *port
        .via_sites
        .iter()
        .find(|&&site| site.distance(port.at) > layout.job.snap() as f64)?;
    let half = site - port.at;
    let [along, across] = [
        Point::new(half.x + half.y, half.y - half.x),
        Point::new(half.x - half.y, half.y + half.x),
    ];
    let has_ball = |to: Point| meets_pad(layout, port, Segment::at(port.at + to));
    [-2, -1, 1, 2]
        .into_iter()
        .all(|count| has_ball(along * count) && has_ball(across * count))
        .then_some(site)
}

/// A stub along the pad, for a pin whose neighbours on both sides leave no room for a wire.
fn straight_out(fan_out: &mut NetFanOut, port: &Port) {
    let (job, bounds) = (fan_out.layout.job, port.shape.bounds());
    let pitch = job.spec(fan_out.net).pitch;
    let along = Direction::new(if bounds.width() > bounds.height() {
        0
    } else {
        2
    });
    let side = Direction::new(along.index() + 2).step() * (bounds.short_side() / 2 + 3 * pitch / 2);
    let is_in_row = [side, side * -1]
        .into_iter()
        .all(|to| meets_pad(fan_out.layout, port, Segment::new(port.at, port.at + to)));
    let part = port.pad.and_then(|pad| job.design.component_of(pad));
    let Some(part) =
        part.filter(|_| is_in_row && bounds.long_side() >= MIN_PIN_ASPECT * bounds.short_side())
    else {
        return;
    };
    let outward = if (port.at - part.bounds.centre()).dot(along.step()) < 0.0 {
        along.reversed()
    } else {
        along
    };
    let end = port.at + outward.step() * (bounds.long_side() / 2 + STUB_PITCHES * pitch);
    fan_out.try_add(port, [port.at, end.snapped(job.snap())], None, None);
}
