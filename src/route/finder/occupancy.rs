//! The grid's fields: one for each size of wire and via that is being routed.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use rayon::prelude::*;

use super::channels::{Channels, open_channels};
use crate::design::{Body, ClassId, LayerId, LayerSet, NetId};
use crate::geometry::{Nm, Point, Segment, Shape};
use crate::route::Observer;
use crate::route::job::Job;
use crate::route::layout::Layout;
use crate::route::piece::Piece;
use crate::search::Node;
use crate::space::grid::{Lattice, NetKey, OccupancyMap};

/// A dot of wire or a via, as a stand-in for all copper of its size and clearances.
#[derive(Clone)]
pub(super) struct Probe {
    body: Body,
    radius: Nm,
}

/// The probes that a job needs.
#[derive(Clone, Default)]
pub(super) struct Probes {
    probes: Vec<Probe>,
    /// For each class, where its probes are.
    of_class: Vec<Sizes>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sizes {
    pub wire: usize,
    pub neck: Option<usize>,
    pub via: Option<usize>,
}

impl Probes {
    pub fn new(job: &Job, with_necks: bool) -> Self {
        let mut all = Self {
            probes: Vec::new(),
            of_class: vec![Sizes::default(); job.design.classes.len()],
        };
        for &net in &job.order {
            let (plan, class) = (job.plan(net), job.design.nets[net].class);
            let mut wire = |width: Nm| {
                let dot = Body::wire(
                    Some(net),
                    LayerId::new(0),
                    Segment::at(Point::default()),
                    width,
                );
                all.place(
                    job,
                    Probe {
                        body: Body {
                            layers: plan.layers,
                            ..dot
                        },
                        radius: width / 2,
                    },
                )
            };
            let (full, neck) = (wire(plan.width), plan.neck.filter(|_| with_necks).map(wire));
            let via = plan.via.map(|(kind, _)| {
                let body = job.design.via_body(Some(net), kind, Point::default());
                all.place(
                    job,
                    Probe {
                        body,
                        radius: job.design.via_types[kind].radius(),
                    },
                )
            });
            let known = &mut all.of_class[class.index()];
            *known = Sizes {
                wire: full,
                neck: neck.or(known.neck),
                via,
            };
        }
        all
    }

    fn place(&mut self, job: &Job, probe: Probe) -> usize {
        let known = self.probes.iter().position(|other| {
            let (a, b) = (&probe.body, &other.body);
            (probe.radius, a.layers, a.hole) == (other.radius, b.layers, b.hole)
                && job.design.rules().have_same_clearances(a, b)
        });
        known.unwrap_or_else(|| {
            self.probes.push(probe);
            self.probes.len() - 1
        })
    }

    /// How many layers of cells their fields will fill.
    pub fn planes(&self) -> usize {
        self.probes
            .iter()
            .map(|probe| probe.layers(LayerSet::ALL).len())
            .sum()
    }
}

impl Probe {
    /// The layers of its field on which something on `layers` is in its way.
    fn layers(&self, layers: LayerSet) -> Vec<LayerId> {
        match self.body.layers.and(layers) {
            shared if self.body.is_via() && !shared.is_empty() => vec![LayerId::new(0)],
            shared => shared.iter().collect(),
        }
    }

    /// How far its centre must stay from the centre of `other`'s hole.
    fn hole_reach(&self, job: &Job, other: &Body) -> Option<(Segment, Nm)> {
        let ((_, drill), (at, other_drill)) = (self.body.hole?, other.hole?);
        Some((
            at,
            (drill + other_drill) / 2 + job.design.rules().hole_clearance(),
        ))
    }

    fn field(
        &self,
        job: &Job,
        lattice: &Lattice,
        pad_gap: Nm,
        observer: &dyn Observer,
    ) -> OccupancyMap {
        let is_via = self.body.is_via();
        let mut field = OccupancyMap::new(if is_via {
            lattice.cell_count()
        } else {
            lattice.node_count()
        });
        let reach = |gap: Nm| (gap + self.radius) as f64 - job.tolerance as f64 / 2.0;
        for other in job.fixed.iter().take_while(|_| !observer.should_stop()) {
            let layers = self.layers(other.layers);
            if layers.is_empty() {
                continue;
            }
            if let Some(gap) = job.design.rules().clearance(&self.body, other) {
                field.reserve(
                    lattice,
                    &layers,
                    &other.shape,
                    reach(gap),
                    other.net.map(NetKey::new),
                );
                if !is_via {
                    field.cut_edges(lattice, &layers, &other.shape, reach(gap));
                }
            }
            if job
                .design
                .rules()
                .via_in_pad_rule(&self.body, other)
                .is_some()
            {
                field.reserve(lattice, &layers, &other.shape, reach(pad_gap), None);
            }
            if let Some((at, distance)) = self.hole_reach(job, other) {
                field.reserve(
                    lattice,
                    &layers,
                    &Shape::stroke(at, 0),
                    reach(distance - self.radius),
                    None,
                );
            }
            if let margin @ 1.. = job.design.rules().margin(other) {
                field.mark_margin(lattice, &layers, &other.shape, reach(margin));
            }
        }
        field
    }
}

#[derive(Clone)]
pub(super) struct Occupancy {
    probes: Probes,
    /// For each probe.
    fields: Vec<OccupancyMap>,
    channels: Arc<[Channels]>,
}

impl Occupancy {
    /// Vias stay `pad_gap` from the pads of their own net.
    pub fn new(
        layout: &Layout,
        lattice: &Lattice,
        probes: Probes,
        pad_gap: Nm,
        observer: &dyn Observer,
    ) -> Self {
        let build = |probe: &Probe| {
            let mut field = probe.field(layout.job, lattice, pad_gap, observer);
            let channels = (!probe.body.is_via() && !observer.should_stop())
                .then(|| open_channels(layout, lattice, &probe.body, &mut field));
            (field, channels.unwrap_or_default())
        };
        let (fields, channels): (_, Vec<_>) = probes.probes.par_iter().map(build).unzip();
        Self {
            fields,
            channels: channels.into(),
            probes,
        }
    }

    /// The way of the jump between two nodes of a field, if there is one.
    pub fn channel(&self, size: usize, a: Node, b: Node) -> Option<&[Point]> {
        self.channels[size]
            .get(&[a.min(b), a.max(b)])
            .map(Vec::as_slice)
    }

    pub fn planes(&self) -> usize {
        self.probes.planes()
    }

    pub fn sizes(&self, class: ClassId) -> Sizes {
        self.probes.of_class[class.index()]
    }

    pub fn field(&self, size: usize) -> &OccupancyMap {
        &self.fields[size]
    }

    /// Adds a piece to every field, or with `sign` −1 takes it away.
    pub fn stamp(&mut self, job: &Job, lattice: &Lattice, net: NetId, piece: &Piece, sign: i32) {
        let (body, segment, key) = (job.body(net, piece), piece.segment(), NetKey::new(net));
        let radius = match *piece {
            Piece::Wire { width, .. } => width / 2,
            Piece::Via { kind, .. } => job.design.via_types[kind].radius(),
            Piece::Patch(_) => 0,
        };
        let is_on_grid = lattice.carries(segment);
        for (probe, field) in self.probes.probes.iter().zip(&mut self.fields) {
            let layers = probe.layers(body.layers);
            let Some(gap) = job
                .design
                .rules()
                .clearance(&probe.body, &body)
                .filter(|_| !layers.is_empty())
            else {
                continue;
            };
            let holes = probe
                .hole_reach(job, &body)
                .map_or(0, |(_, distance)| distance);
            let reach =
                (gap + radius + probe.radius).max(holes) as f64 - job.tolerance as f64 / 2.0;
            field.occupy(lattice, &layers, segment, reach, key, sign);
            let at_ends = reach_at_ends(reach, lattice.pitch as f64, is_on_grid);
            if at_ends > reach && !probe.body.is_via() {
                for end in [segment.a, segment.b] {
                    field.occupy(lattice, &layers, Segment::at(end), at_ends, key, sign);
                }
            }
        }
    }
}

/// An edge can pass within `reach` of a piece's end while both its nodes stay outside. This
/// radius takes in a node of every such edge. From an end on the grid, only a diagonal edge can do
/// so, and only at an odd multiple of half a diagonal.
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
