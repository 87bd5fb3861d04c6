//! The nodes of all layers, in one numbering, and the vias that link them.

use super::layer::TrackLayer;
use super::ruler::Ruler;
use crate::design::{Design, LayerId, Mask, Process, ViaTypeId};
use crate::geometry::{Axis, Nm, Point};
use crate::search::{Cost, Node};
use crate::space::memory::ensure_memory;
use crate::space::units::{STEP, cost_of};

/// What the occupancy and a search's labels reserve for each node. Few pages are ever touched.
const BYTES_PER_NODE: usize = 36;
/// About a gigabyte.
const MAX_NODES: usize = 30_000_000;
/// A layer's first node is a multiple of two to this power, so a small table gives a node's layer.
const BLOCK_BITS: u32 = 10;
/// The highest price for the metal that a stack of vias needs to reach the minimum area.
const MAX_STACK_PRICE: Cost = 64 * STEP;

pub(crate) struct Tracks {
    pub layers: Vec<TrackLayer>,
    layer_of_block: Vec<u8>,
    pub(super) origin: Point,
    /// The finest pitch of any layer. A wire of this length costs one step.
    pub(super) pitch: Nm,
}

/// The vias of the best rank from `low` to the next layer. The one that is narrowest across the
/// tracks of both layers comes first.
fn vias_above(design: &Design, process: &Process, low: LayerId) -> Vec<ViaTypeId> {
    let key = |kind: ViaTypeId| {
        let via = &process.vias[kind.index()];
        let metal = || via.rects.iter().filter(|(mask, _)| !mask.is_cut());
        let across = metal().map(
            |&(mask, rect)| match design.layers[mask.layer()].direction {
                Some(Axis::Vertical) => rect.max.x.max(-rect.min.x),
                _ => rect.max.y.max(-rect.min.y),
            },
        );
        let area: i64 = metal().map(|(_, rect)| rect.area()).sum();
        let is_above = design.via_types[kind].layers.iter().next() == Some(low);
        Some((
            via.rank.filter(|_| is_above)?,
            across.sum::<Nm>(),
            area,
            kind,
        ))
    };
    let mut keys = Vec::from_iter((0..process.vias.len()).map(ViaTypeId::new).filter_map(key));
    keys.sort_unstable();
    let best = keys.iter().take_while(|key| key.0 == keys[0].0);
    best.map(|key| key.3).collect()
}

impl Tracks {
    /// Fails if there would be too many nodes.
    pub fn new(design: &Design, process: &Process) -> Result<Self, String> {
        let (origin, pitch) = (design.bounds().min, design.rules().pitch(None));
        let count = design.layers.len();
        let axis_of = |layer: usize| design.layers[layer].direction.unwrap_or(Axis::Horizontal);
        let (mut layers, mut layer_of_block) = (Vec::new(), Vec::new());
        for index in 0..count {
            let (layer, axis) = (LayerId::new(index), axis_of(index));
            let crosses = |other: &usize| axis_of(*other) != axis;
            // The process lists the x of the vertical tracks, then the y of the horizontal ones.
            let (own, other) = match axis {
                Axis::Vertical => (0, 1),
                Axis::Horizontal => (1, 0),
            };
            let neighbours = [(0..index).rev().find(crosses), (index..count).find(crosses)];
            let crossing = neighbours.into_iter().flatten();
            let mut stops =
                Vec::from_iter(crossing.flat_map(|l| &process.tracks[l][other]).copied());
            if stops.is_empty() {
                stops.clone_from(&process.tracks[index][other]);
            }
            stops.sort_unstable();
            stops.dedup();
            let (tracks, first) = (
                &process.tracks[index][own],
                layer_of_block.len() << BLOCK_BITS,
            );
            let end = first + tracks.len() * stops.len();
            if end > MAX_NODES {
                return Err(format!(
                    "the tracks of {} are over the limit of {MAX_NODES} crossings",
                    design.name
                ));
            }
            layer_of_block.resize(end.div_ceil(1 << BLOCK_BITS), index as u8);
            let (origin, rules) = ([origin.x, origin.y], process.rules(Mask::metal(layer)));
            layers.push(TrackLayer {
                axis,
                tracks: Ruler::new(tracks.clone(), origin[own], pitch),
                first: first as Node,
                stride: stops.len() as u32,
                stops: Ruler::new(stops, origin[other], pitch),
                links: Default::default(),
                vias: vias_above(design, process, layer),
                stack_price: cost_of(rules.min_area / rules.width, pitch).min(MAX_STACK_PRICE),
            });
        }
        let bytes = BYTES_PER_NODE * (layer_of_block.len() << BLOCK_BITS);
        ensure_memory(bytes, &format!("the tracks of {}", design.name))?;
        for index in 0..count {
            let below = layers[..index]
                .last()
                .filter(|below| !below.vias.is_empty());
            let above = layers
                .get(index + 1)
                .filter(|_| !layers[index].vias.is_empty());
            layers[index].links = [below, above].map(|other| layers[index].links_to(other));
        }
        Ok(Self {
            layers,
            layer_of_block,
            origin,
            pitch,
        })
    }

    pub fn node_count(&self) -> usize {
        self.layer_of_block.len() << BLOCK_BITS
    }

    pub fn layer(&self, layer: LayerId) -> &TrackLayer {
        &self.layers[layer.index()]
    }

    pub fn cost_of(&self, length: Nm) -> Cost {
        cost_of(length, self.pitch)
    }

    /// A node's layer, track and stop.
    #[inline(always)]
    pub(super) fn locate(&self, node: Node) -> (usize, usize, usize) {
        let layer = usize::from(self.layer_of_block[(node >> BLOCK_BITS) as usize]);
        let TrackLayer { first, stride, .. } = self.layers[layer];
        let offset = node - first;
        (
            layer,
            (offset / stride) as usize,
            (offset % stride) as usize,
        )
    }

    pub fn point(&self, node: Node) -> (Point, LayerId) {
        let (layer, track, stop) = self.locate(node);
        (self.layers[layer].point(track, stop), LayerId::new(layer))
    }
}
