//! Channels: gaps between two pads that a wire fits, but not on any line of the grid.
//!
//! The occupancy map gets a *jump* across each, which is one move over the blocked nodes. The jump
//! stands for an exact polyline down the middle of the gap.

use std::sync::Arc;

use super::profile::{Form, Profile};
use crate::design::{LayerId, LayerSet, NetId, Place};
use crate::geometry::{Direction, Nm, Point, Segment, Shape, corners_of};
use crate::route::copper::Piece;
use crate::route::layout::Layout;
use crate::search::Node;
use crate::space::grid::{Jump, Lattice, TILE_SIDE};

/// This many free nodes are tried as each end of the jump. One farther off is behind something else.
const MAX_OPENINGS: usize = 3;

/// The jumps, in both directions, through the channels whose middle is in the tile that has `node`.
pub(super) fn jumps_through(
    layout: &Layout,
    lattice: &Lattice,
    profile: &Profile,
    node: Node,
) -> Vec<Jump> {
    let (job, net, mut jumps) = (layout.job, profile.net, Vec::new());
    let (Form::Wire(gauge), None) = (profile.form, job.design.grid) else {
        return jumps;
    };
    let (layer, area) = (lattice.locate(node).0, lattice.raster(node).area());
    let widest = job.dot(net, layer, gauge, Place::ANYWHERE);
    let reach = widest.shape.radius + layout.max_clearance() + lattice.pitch;
    let near = layout.distinct_fixed_near(&Shape::rect(area), LayerSet::only(layer), reach);
    let with_reach = near.into_iter().filter_map(|body| {
        let gap = job.rules().at(Place::ANYWHERE).clearance(&widest, body)?;
        Some((body, gap + widest.shape.radius))
    });
    let mut bodies = Vec::from_iter(with_reach);
    bodies.sort_by_key(|(body, reach)| body.shape.bounds().min.x - reach);
    for (index, &(body, reach)) in bodies.iter().enumerate() {
        let zone = body.shape.bounds().grown(reach + lattice.pitch);
        let later = bodies[index + 1..].iter();
        for &(other, other_reach) in
            later.take_while(|(other, reach)| other.shape.bounds().min.x - reach <= zone.max.x)
        {
            let needed = reach + other_reach;
            let is_narrow = |by: Nm| body.shape.closer_than(&other.shape, needed + by);
            if other.owner == body.owner
                || !is_narrow(lattice.pitch)
                || !job.has_regions() && is_narrow(-job.tolerance)
            {
                continue;
            }
            let middle = body.shape.meeting_point(&other.shape).snapped(job.snap());
            let channel = Channel {
                layout,
                lattice,
                net,
                width: job.width_of(net, layer, gauge),
                layer,
                middle,
            };
            if area.contains(middle.snapped(lattice.pitch)) {
                let ways = [0, 2].map(Direction::new).into_iter();
                jumps.extend(ways.filter_map(|way| channel.jumps(way)).flatten());
            }
        }
    }
    jumps
}

struct Channel<'a> {
    layout: &'a Layout<'a>,
    lattice: &'a Lattice,
    /// A net that has the profile, and the profile's width in its spec.
    net: NetId,
    width: Nm,
    layer: LayerId,
    middle: Point,
}

impl Channel<'_> {
    /// Whether a wire of any net may run along `segment`.
    fn fits(&self, segment: Segment) -> bool {
        let (layout, job) = (self.layout, self.layout.job);
        job.fitted(
            self.net,
            Piece::wire(self.layer, segment.a, segment.b, self.width),
        )
        .all(|part| {
            let wire = layout.body(self.net, &part);
            layout.admits(&wire)
                && layout
                    .fixed_in_clearance(&wire.shape, wire.layers)
                    .all(|other| {
                        let gap = job.rules().clearance(&wire, other);
                        gap.is_none_or(|gap| {
                            !wire.shape.closer_than(&other.shape, gap - job.tolerance)
                        })
                    })
        })
    }

    /// The jumps along `direction` and back. Their polyline leaves the nearest line of the grid, runs
    /// down the middle of the channel, and returns. `None` if the grid needs none, or none fits.
    fn jumps(&self, direction: Direction) -> Option<[Jump; 2]> {
        let (pitch, step) = (self.lattice.pitch, direction.step());
        let nearest = self.middle.snapped(pitch);
        let across = Direction::new(direction.index() + 2).step();
        let offset = (self.middle - nearest).dot(across) as Nm;
        let aside = across * offset;
        let node = |count: Nm| {
            self.lattice
                .node_at(nearest + step * (count * pitch), self.layer)
        };
        let fits_at =
            |centre: Point| self.fits(Segment::new(centre - step * pitch, centre + step * pitch));
        if !fits_at(self.middle) || fits_at(nearest) {
            return None;
        }
        let opening = |sign: Nm| {
            let counts = (1..=TILE_SIDE as Nm).map(|count| sign * count);
            counts
                .filter(|&count| self.fits(Segment::at(nearest + step * (count * pitch))))
                .take(MAX_OPENINGS)
                .find_map(|count| {
                    let end = nearest + step * (count * pitch);
                    let lean = if self.layout.job.method.allows_diagonals {
                        offset.abs()
                    } else {
                        0
                    };
                    let corner = end + aside - step * (sign * lean);
                    self.fits(Segment::new(end, corner))
                        .then_some((node(count)?, end, corner))
                })
        };
        let (from, to) = (opening(-1)?, opening(1)?);
        let jump = |from, to, direction, points| Jump {
            from,
            to,
            direction,
            points,
        };
        self.fits(Segment::new(from.2, to.2)).then(|| {
            let points: Arc<[Point]> = corners_of([from.1, from.2, to.2, to.1]).into();
            [
                jump(from.0, to.0, direction, Arc::clone(&points)),
                jump(to.0, from.0, direction.reversed(), points),
            ]
        })
    }
}
