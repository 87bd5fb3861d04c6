//! The routed metal of all nets: on the edges of the tracks for searches, and as rectangles for exact tests.

use rayon::prelude::*;

use crate::design::{LayerId, Mask, MetalRect, NetId};
use crate::geometry::{LiveBins, Nm, PackedRect, Point, Rect};
use crate::route::chip::die::Die;
use crate::route::cost::congestion::detailed::FAULT_HISTORY;
use crate::route::job::Job;
use crate::space::tracks::{LayerOccupancy, TrackOccupancy};

/// The side of a bin is at least this many of its layer's pitches, and a die has at most so many a side.
const BIN_PITCHES: Nm = 8;
const MAX_BINS_A_SIDE: Nm = 2048;
/// Fewer shapes than this are not worth waking another thread.
const FEW_SHAPES: usize = 64;

pub(super) struct Field<'a> {
    die: &'a Die,
    pub occupancy: TrackOccupancy,
    /// For each mask, the rectangles with their nets and their spacings.
    bins: Vec<LiveBins<(NetId, i32)>>,
}

/// A rectangle of routed metal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub mask: Mask,
    pub rect: PackedRect,
    spacing: i32,
}

impl Shape {
    pub fn new(metal: &MetalRect) -> Self {
        Self {
            mask: metal.mask,
            rect: PackedRect::new(metal.rect),
            spacing: metal.spacing,
        }
    }

    pub fn metal(self, net: NetId) -> MetalRect {
        MetalRect {
            spacing: self.spacing,
            ..MetalRect::draft(net, (self.mask, self.rect.unpacked()))
        }
    }
}

/// How the metal of one net changes. Each list is sorted.
pub(super) struct Change {
    pub net: NetId,
    pub removed: Vec<Shape>,
    pub added: Vec<Shape>,
    /// Shapes that searches avoid, but that are in conflict with nothing: those that go, and those that come.
    pub reserved: [Vec<Shape>; 2],
}

/// Two shapes that are too close.
pub(super) type Conflict = [(NetId, Shape); 2];

impl<'a> Field<'a> {
    pub fn new(job: &Job, die: &'a Die) -> Self {
        let bins = |mask: Mask| {
            let pitch = die.tracks.layer(mask.layer()).pitch().max(die.tracks.pitch);
            let is_used = die
                .tracks
                .layers
                .iter()
                .skip(mask.layer().index())
                .take(2)
                .any(|layer| layer.has_nodes());
            let least = die.bounds.long_side()
                / if is_used {
                    MAX_BINS_A_SIDE
                } else {
                    BIN_PITCHES
                };
            LiveBins::new(die.bounds, least.max(BIN_PITCHES * pitch))
        };
        Self {
            occupancy: TrackOccupancy::new(&die.tracks, (&die.fixed, die.bounds), |net| {
                job.spec(net).terminals.len() > 1
            }),
            bins: (0..die.process.rules.len())
                .map(Mask::new)
                .map(bins)
                .collect(),
            die,
        }
    }

    /// Frees most of the memory, after which the field must not be used. The rest is slow to free, so
    /// it is returned for the caller to drop beside other work.
    pub fn release(&mut self) -> impl Send + use<> {
        self.occupancy = TrackOccupancy::default();
        std::mem::take(&mut self.bins)
    }

    pub fn is_released(&self) -> bool {
        self.bins.is_empty()
    }

    /// Visits the routed shapes of other nets that `metal` is too close to.
    #[inline]
    pub fn collisions(&self, metal: &MetalRect, visit: impl FnMut(NetId, Shape)) {
        collisions(self.die, &self.bins[metal.mask.index()], metal, visit);
    }

    /// Visits the routed metal of the nets other than `net` that is within any rule's reach of `area`.
    #[inline]
    pub fn near(&self, (mask, area): (Mask, Rect), net: NetId, mut visit: impl FnMut(MetalRect)) {
        self.bins[mask.index()].near(
            area.grown(self.die.reach_on(mask) - 1),
            |rect, (other, spacing)| {
                if other != net {
                    visit(MetalRect {
                        spacing,
                        ..MetalRect::draft(other, (mask, rect))
                    });
                }
            },
        );
    }

    pub fn collides(&self, metal: &MetalRect) -> bool {
        let mut collides = false;
        self.collisions(metal, |_, _| collides = true);
        collides
    }

    /// Makes the `changes`, and returns the conflicts of the added shapes. If they `count`, their nodes get
    /// more expensive.
    pub fn apply(&mut self, changes: &[Change], count: bool) -> Vec<Conflict> {
        let die = self.die;
        let shapes: usize = changes
            .iter()
            .map(|change| change.removed.len() + change.added.len() + change.reserved[1].len())
            .sum();
        let layers = self
            .occupancy
            .layers_mut(&die.tracks)
            .into_par_iter()
            .zip(self.bins.par_chunks_mut(2))
            .enumerate();
        let layers = layers
            .with_min_len(if shapes < FEW_SHAPES { usize::MAX } else { 1 })
            .with_max_len(1);
        let conflicts = layers.map(|(index, (occupancy, bins))| {
            let mut layer = LayerField {
                die,
                layer: LayerId::new(index),
                occupancy,
                bins,
            };
            let conflicts = layer.apply(changes);
            if count {
                layer.add_history(&conflicts);
            }
            conflicts
        });
        conflicts.collect::<Vec<_>>().concat()
    }

    /// Makes the nodes at a fault of one net more expensive: on `layer`, and on the next for a cut's sake.
    pub fn add_fault(&mut self, layer: LayerId, at: Point) {
        let tracks = &self.die.tracks;
        let layers = self
            .occupancy
            .layers_mut(tracks)
            .into_iter()
            .zip(&tracks.layers);
        for (mut occupancy, layer) in layers.skip(layer.index()).take(2) {
            if let Some(node) = layer.node_near(at) {
                (0..FAULT_HISTORY).for_each(|_| occupancy.add_history(node));
            }
        }
    }
}

#[inline]
fn collisions(
    die: &Die,
    bins: &LiveBins<(NetId, i32)>,
    metal: &MetalRect,
    mut visit: impl FnMut(NetId, Shape),
) {
    bins.near(
        metal.rect.grown(die.reach_on(metal.mask) - 1),
        |rect, (net, spacing)| {
            let other = Shape {
                mask: metal.mask,
                rect: PackedRect::new(rect),
                spacing,
            };
            if Some(net) != metal.net && die.rects_collide(metal, &other.metal(net)) {
                visit(net, other);
            }
        },
    );
}

/// The part of the field for one layer and the cuts above it.
struct LayerField<'a> {
    die: &'a Die,
    layer: LayerId,
    occupancy: LayerOccupancy<'a>,
    bins: &'a mut [LiveBins<(NetId, i32)>],
}

impl LayerField<'_> {
    /// Those of the sorted `shapes` that lie on so many masks from this layer's metal up.
    fn own<'s>(&self, shapes: &'s [Shape], masks: usize) -> &'s [Shape] {
        let below = |mask: usize| shapes.partition_point(|shape| shape.mask.index() < mask);
        let first = Mask::metal(self.layer).index();
        &shapes[below(first)..below(first + masks)]
    }

    fn apply(&mut self, changes: &[Change]) -> Vec<Conflict> {
        for Change {
            net,
            removed,
            added,
            reserved,
        } in changes
        {
            // The vias from this layer reach the metal of the next.
            for (shapes, sign) in [
                (removed, -1),
                (&reserved[0], -1),
                (added, 1),
                (&reserved[1], 1),
            ] {
                for shape in self.own(shapes, 3) {
                    self.occupancy
                        .stamp(&self.die.process, &shape.metal(*net), sign);
                }
            }
            for shape in self.own(removed, 2) {
                self.bins[shape.mask.index() % 2]
                    .remove(shape.rect.unpacked(), (*net, shape.spacing));
            }
        }
        let mut conflicts = Vec::new();
        for &Change { net, ref added, .. } in changes {
            for &shape in self.own(added, 2) {
                let bins = &mut self.bins[shape.mask.index() % 2];
                collisions(self.die, bins, &shape.metal(net), |other_net, other| {
                    conflicts.push([(net, shape), (other_net, other)])
                });
                bins.insert(shape.rect.unpacked(), (net, shape.spacing));
            }
        }
        conflicts
    }

    fn add_history(&mut self, conflicts: &[Conflict]) {
        let tracks = self.die.tracks.layer(self.layer);
        for of_net in conflicts.chunk_by(|a, b| a[0].0 == b[0].0) {
            let mut nodes = Vec::new();
            for (own, other) in of_net.iter().flat_map(|&[(_, a), (_, b)]| [(a, b), (b, a)]) {
                let stretch =
                    self.die
                        .overlap(own.mask, own.rect.unpacked(), other.rect.unpacked());
                nodes.extend(tracks.nodes_in(stretch).map(|(node, _)| node));
                nodes.extend(tracks.node_near(stretch.centre()));
            }
            nodes.sort_unstable();
            nodes.dedup();
            nodes
                .into_iter()
                .for_each(|node| self.occupancy.add_history(node));
        }
    }
}
