//! The occupancy map of each profile, which says at which nodes a net may put that wire or via.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use rayon::prelude::*;

use super::channels::{Channels, open_channels};
use super::profile::{Profile, Profiles};
use crate::design::NetId;
use crate::geometry::{Nm, Point, Segment, Shape};
use crate::route::copper::Piece;
use crate::route::job::Job;
use crate::route::layout::{Layout, body_of};
use crate::route::observer::Observer;
use crate::search::Node;
use crate::space::grid::{Lattice, NetKey, OccupancyMap};

#[derive(Clone, Default)]
pub(super) struct Occupancy {
    pub profiles: Profiles,
    /// One for each profile.
    maps: Vec<OccupancyMap>,
    /// One table for each profile.
    channels: Arc<[Channels]>,
}

impl Occupancy {
    /// The maps with everything fixed on them. Vias stay `mask_gap` from the pads of their own net.
    pub fn new(
        layout: &Layout,
        lattice: &Lattice,
        profiles: Profiles,
        mask_gap: Nm,
        observer: &dyn Observer,
    ) -> Self {
        let build = |profile: &Profile| {
            let mut map = fixed_map(layout.job, lattice, profile, mask_gap, observer);
            let channels = (!profile.body.is_via() && !observer.should_stop())
                .then(|| open_channels(layout, lattice, &profile.body, &mut map));
            (map, channels.unwrap_or_default())
        };
        let (maps, channels): (_, Vec<_>) = profiles.all.par_iter().map(build).unzip();
        Self {
            profiles,
            maps,
            channels: channels.into(),
        }
    }

    pub fn map(&self, profile: usize) -> &OccupancyMap {
        &self.maps[profile]
    }

    /// The polyline of the jump between two nodes, if the profile's map has such a jump.
    pub fn channel(&self, profile: usize, a: Node, b: Node) -> Option<&[Point]> {
        let points = self.channels[profile].get(&[a.min(b), a.max(b)]);
        points.map(Vec::as_slice)
    }

    /// Adds a routed piece to every map, or with `sign` −1 removes it.
    pub fn stamp(&mut self, job: &Job, lattice: &Lattice, net: NetId, piece: &Piece, sign: i32) {
        let (body, segment, key) = (
            body_of(&job.design, net, piece),
            piece.segment(),
            NetKey::new(net),
        );
        let radius = match *piece {
            Piece::Wire { width, .. } => width / 2,
            Piece::Via { kind, .. } => job.design.via_types[kind].radius(),
            Piece::Patch(_) => 0,
        };
        let is_on_grid = lattice.carries(segment);
        for (profile, map) in self.profiles.all.iter().zip(&mut self.maps) {
            let layers = profile.map_layers(body.layers);
            let clearance = job.rules().clearance(&profile.body, &body);
            let Some(clearance) = clearance.filter(|_| !layers.is_empty()) else {
                continue;
            };
            let for_holes = profile
                .hole_distance(job, &body)
                .map_or(0, |(_, distance)| distance);
            let reach = (clearance + radius + profile.radius).max(for_holes) as f64
                - job.tolerance as f64 / 2.0;
            map.occupy(lattice, &layers, segment, reach, key, sign);
            let at_ends = reach_at_ends(reach, lattice.pitch as f64, is_on_grid);
            if at_ends > reach && !profile.body.is_via() {
                for end in [segment.a, segment.b] {
                    map.occupy(lattice, &layers, Segment::at(end), at_ends, key, sign);
                }
            }
        }
    }
}

/// The map of `profile` with the job's fixed bodies on it.
fn fixed_map(
    job: &Job,
    lattice: &Lattice,
    profile: &Profile,
    mask_gap: Nm,
    observer: &dyn Observer,
) -> OccupancyMap {
    let (rules, is_via) = (job.rules(), profile.body.is_via());
    let mut map = OccupancyMap::new(match is_via {
        true => lattice.cell_count(),
        false => lattice.node_count(),
    });
    let reach = |gap: Nm| (gap + profile.radius) as f64 - job.tolerance as f64 / 2.0;
    for other in job.fixed.iter().take_while(|_| !observer.should_stop()) {
        let (layers, shape) = (profile.map_layers(other.layers), &other.shape);
        if layers.is_empty() {
            continue;
        }
        if let Some(gap) = rules.clearance(&profile.body, other) {
            map.reserve(
                lattice,
                &layers,
                shape,
                reach(gap),
                other.net.map(NetKey::new),
            );
            if !is_via {
                map.block_edges(lattice, &layers, shape, reach(gap));
            }
        }
        if rules.via_in_pad_rule(&profile.body, other).is_some() {
            map.reserve(lattice, &layers, shape, reach(mask_gap), None);
        }
        if let Some((line, distance)) = profile.hole_distance(job, other) {
            let hole = Shape::stroke(line, 0);
            map.reserve(
                lattice,
                &layers,
                &hole,
                reach(distance - profile.radius),
                None,
            );
        }
        if let margin @ 1.. = rules.margin(other) {
            map.mark_margin(lattice, &layers, shape, reach(margin));
        }
    }
    map
}

/// The radius to block round the end of a piece.
///
/// An edge of the grid can pass within `reach` of the end while both its nodes stay outside. This
/// radius takes in a node of every such edge. If the end is on the grid, only a diagonal edge can
/// pass like that, at an odd multiple of half a diagonal, so a smaller radius is enough.
fn reach_at_ends(reach: f64, pitch: f64, is_on_grid: bool) -> f64 {
    let half_diagonal = pitch / SQRT_2;
    if !is_on_grid {
        return reach.hypot(half_diagonal);
    }
    let odd = ((reach / half_diagonal - 1.0) / 2.0).floor() * 2.0 + 1.0;
    if odd < 1.0 {
        reach
    } else {
        half_diagonal * odd.hypot(1.0) + 0.5
    }
}
