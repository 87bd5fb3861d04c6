//! Profiles: the distinct sizes of wire and via that a job routes. Each gets an occupancy map.

use crate::design::{Body, LayerId, LayerSet, NetId};
use crate::geometry::{Nm, Point, Segment};
use crate::route::copper::ViaSpec;
use crate::route::job::Job;

/// A dot of wire, or a via, that stands for all copper of the same size and clearances.
#[derive(Clone)]
pub(super) struct Profile {
    pub body: Body,
    pub radius: Nm,
}

#[derive(Clone, Default)]
pub(super) struct Profiles {
    pub all: Vec<Profile>,
    of_class: Vec<ClassProfiles>,
}

/// The profiles of one net class, as indices into [`Profiles::all`].
#[derive(Clone, Copy, Default)]
pub(super) struct ClassProfiles {
    pub wire: usize,
    pub neck: Option<usize>,
    pub via: Option<usize>,
}

impl Profile {
    fn wire(job: &Job, net: NetId, width: Nm) -> Self {
        let dot = Body::wire(
            Some(net),
            LayerId::new(0),
            Segment::at(Point::default()),
            width,
        );
        let layers = job.spec(net).layers;
        Self {
            body: Body { layers, ..dot },
            radius: width / 2,
        }
    }

    fn via(job: &Job, net: NetId, via: ViaSpec) -> Self {
        Self {
            body: job.design.via_body(Some(net), via.kind, Point::default()),
            radius: job.design.via_types[via.kind].radius(),
        }
    }

    fn is_like(&self, job: &Job, other: &Self) -> bool {
        let (a, b) = (&self.body, &other.body);
        (self.radius, a.layers, a.hole) == (other.radius, b.layers, b.hole)
            && job.rules().have_same_clearances(a, b)
    }

    /// The layers of its map that something on `layers` blocks. A via's map has only one layer.
    pub fn map_layers(&self, layers: LayerSet) -> Vec<LayerId> {
        match self.body.layers.and(layers) {
            shared if self.body.is_via() && !shared.is_empty() => vec![LayerId::new(0)],
            shared => shared.iter().collect(),
        }
    }

    /// If both have holes: the centre line of `other`'s, and how far this centre must stay from it.
    pub fn hole_distance(&self, job: &Job, other: &Body) -> Option<(Segment, Nm)> {
        let ((_, drill), (line, other_drill)) = (self.body.hole?, other.hole?);
        Some((
            line,
            (drill + other_drill) / 2 + job.rules().hole_clearance(),
        ))
    }
}

impl Profiles {
    /// The profiles for the grid of `level`. Only the finer grids have necks.
    pub fn new(job: &Job, level: u32) -> Self {
        let mut profiles = Self {
            all: Vec::new(),
            of_class: vec![ClassProfiles::default(); job.design.classes.len()],
        };
        for &net in &job.order {
            let spec = job.spec(net);
            let wire = profiles.index_of(job, Profile::wire(job, net, spec.width));
            let neck = spec.neck.filter(|_| level > 0);
            let neck = neck.map(|width| profiles.index_of(job, Profile::wire(job, net, width)));
            let via = spec
                .via
                .map(|via| profiles.index_of(job, Profile::via(job, net, via)));
            let known = &mut profiles.of_class[job.design.nets[net].class.index()];
            // Another net of the class may have necks although this one has none.
            let neck = neck.or(known.neck);
            *known = ClassProfiles { wire, neck, via };
        }
        profiles
    }

    pub fn of_net(&self, job: &Job, net: NetId) -> ClassProfiles {
        self.of_class[job.design.nets[net].class.index()]
    }

    /// How many layers their maps have in all.
    pub fn map_layer_count(&self) -> usize {
        let layers = |profile: &Profile| profile.map_layers(LayerSet::ALL).len();
        self.all.iter().map(layers).sum()
    }

    /// Adds `profile`, unless one like it is there.
    fn index_of(&mut self, job: &Job, profile: Profile) -> usize {
        let known = self
            .all
            .iter()
            .position(|other| other.is_like(job, &profile));
        known.unwrap_or_else(|| {
            self.all.push(profile);
            self.all.len() - 1
        })
    }
}
