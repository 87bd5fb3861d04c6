//! The nodes of all layers, in one numbering, and the vias that link them.

use super::layer::{TILE_BITS, TILE_NODES, TILE_SIDE, TrackLayer};
use super::profile::{Profile, Vias};
use super::ruler::Ruler;
use crate::design::{Design, LayerId, LayerSet, Mask, NetId, Process};
use crate::geometry::{Axis, Nm, Point};
use crate::search::{Cost, Node};
use crate::space::memory::ensure_memory;
use crate::space::units::{STEP, cost_of};

/// What the occupancy reserves for each node and profile. Only the pages near metal are ever touched.
const BYTES_PER_NODE: usize = 20;
/// A die of 200,000 cells has about a fifth of this.
const MAX_NODES: usize = 500_000_000;
/// The highest price for the metal that a stack of vias needs to reach the minimum area.
const MAX_STACK_PRICE: Cost = 64 * STEP;

pub(crate) struct Tracks {
    pub layers: Vec<TrackLayer>,
    /// For each layer, the vias to the next.
    pub vias: Vec<Vias>,
    /// For the default rule and then each non-default one, the profile on each layer.
    pub profiles: Vec<Vec<Profile>>,
    tiles: Vec<Tile>,
    pub(super) origin: Point,
    /// The finest pitch of any layer. A wire of this length costs one step.
    pub pitch: Nm,
}

/// Where a tile lies: its layer, its row across the tracks, and its column along them.
#[derive(Clone, Copy)]
struct Tile {
    layer: u16,
    row: u16,
    column: u16,
}

impl Tracks {
    /// Only the `wire_layers` get nodes. Fails if there would be too many.
    pub fn new(design: &Design, process: &Process, wire_layers: LayerSet) -> Result<Self, String> {
        let (origin, pitch) = (design.bounds().min, design.rules().pitch(None));
        let (mut layers, mut count) = (Vec::new(), 0);
        for layer in design.all_layers().iter() {
            let axis = axis_of(design, layer.index());
            let [tracks, stops] = match wire_layers.contains(layer) {
                true => marks(design, process, layer.index(), wire_layers),
                false => Default::default(),
            };
            let rules = process.rules(Mask::metal(layer));
            let track_layer = TrackLayer {
                axis,
                first: count as Node,
                stride: (stops.len().div_ceil(TILE_SIDE) * TILE_NODES) as u32,
                tracks: Ruler::new(tracks, axis.across(origin), pitch),
                stops: Ruler::new(stops, axis.across(origin.transposed()), pitch),
                links: Default::default(),
                stack_price: cost_of(rules.min_area / rules.width, pitch).min(MAX_STACK_PRICE),
            };
            count += track_layer.node_count();
            layers.push(track_layer);
            if count > MAX_NODES {
                return Err(format!(
                    "the tracks of {} are over the limit of {MAX_NODES} crossings",
                    process.file
                ));
            }
        }
        let vias = Vec::from_iter(
            design
                .all_layers()
                .iter()
                .map(|layer| Vias::above(design, process, layer)),
        );
        let rules = [None]
            .into_iter()
            .chain(process.nondefault_rules.iter().map(Some));
        let profiles = Vec::from_iter(rules.map(|rule| {
            Vec::from_iter(
                design
                    .all_layers()
                    .iter()
                    .zip(&vias)
                    .map(|(layer, vias)| Profile::new(process, rule, layer, vias)),
            )
        }));
        ensure_memory(
            BYTES_PER_NODE * count * profiles.len(),
            &format!("the tracks of {}", process.file),
        )?;
        for index in 0..layers.len() {
            let has_via = |low: usize| profiles[0][low].via.is_some();
            let below = layers[..index].last().filter(|_| has_via(index - 1));
            let above = layers.get(index + 1).filter(|_| has_via(index));
            layers[index].links = [below, above].map(|other| layers[index].links_to(other));
        }
        let tiles = layers.iter().zip(0..).flat_map(|(track_layer, layer)| {
            let [rows, columns] = [&track_layer.tracks, &track_layer.stops]
                .map(|ruler| ruler.len().div_ceil(TILE_SIDE) as u16);
            (0..rows)
                .flat_map(move |row| (0..columns).map(move |column| Tile { layer, row, column }))
        });
        Ok(Self {
            tiles: tiles.collect(),
            layers,
            vias,
            profiles,
            origin,
            pitch,
        })
    }

    pub fn node_count(&self) -> usize {
        self.tiles.len() * TILE_NODES
    }

    pub fn layer(&self, layer: LayerId) -> &TrackLayer {
        &self.layers[layer.index()]
    }

    /// The layers that have nodes.
    pub fn wire_layers(&self) -> LayerSet {
        (0..self.layers.len())
            .filter(|&layer| self.layers[layer].has_nodes())
            .map(LayerId::new)
            .collect()
    }

    /// The index in `profiles` of the net's rule.
    pub fn profile_of(process: &Process, net: NetId) -> usize {
        process.rule_of_net.get(&net).map_or(0, |rule| rule + 1)
    }

    pub fn cost_of(&self, length: Nm) -> Cost {
        cost_of(length, self.pitch)
    }

    /// A node's layer, track and stop.
    #[inline(always)]
    pub fn locate(&self, node: Node) -> (usize, usize, usize) {
        let (Tile { layer, row, column }, node) =
            (self.tiles[node as usize / TILE_NODES], node as usize);
        (
            layer.into(),
            usize::from(row) * TILE_SIDE + (node >> TILE_BITS) % TILE_SIDE,
            usize::from(column) * TILE_SIDE + node % TILE_SIDE,
        )
    }

    #[inline]
    pub fn point(&self, node: Node) -> (Point, LayerId) {
        let (layer, track, stop) = self.locate(node);
        (self.layers[layer].point(track, stop), LayerId::new(layer))
    }

    /// Visits the nodes from `a` to `b`, which lie on one track or at one stop, or at one point.
    pub fn for_nodes_between(&self, [a, b]: [Node; 2], mut visit: impl FnMut(Node, Point)) {
        let ((layer, track, stop), (last_layer, last_track, last_stop)) =
            (self.locate(a.min(b)), self.locate(a.max(b)));
        if layer != last_layer {
            return [a, b]
                .into_iter()
                .for_each(|node| visit(node, self.point(node).0));
        }
        let layer = &self.layers[layer];
        for track in track..=last_track {
            (stop..=last_stop)
                .for_each(|stop| visit(layer.node(track, stop), layer.point(track, stop)));
        }
    }
}

fn axis_of(design: &Design, layer: usize) -> Axis {
    design.layers[layer].direction.unwrap_or(Axis::Horizontal)
}

/// The tracks of a layer, and its stops: the tracks of the nearest crossing layer on either side.
fn marks(design: &Design, process: &Process, layer: usize, wire_layers: LayerSet) -> [Vec<Nm>; 2] {
    let axis = axis_of(design, layer);
    // The process lists the x of the vertical tracks, then the y of the horizontal ones.
    let (own, other) = match axis {
        Axis::Vertical => (0, 1),
        Axis::Horizontal => (1, 0),
    };
    let crosses = |other: &usize| axis_of(design, *other) != axis;
    // Pins lie on the tracks of the layer below, even if that takes no wires.
    let below = (0..layer).rev().find(crosses);
    let above = (layer..design.layers.len()).find(crosses);
    let above = above.filter(|&above| below.is_none() || wire_layers.contains(LayerId::new(above)));
    let mut stops = Vec::from_iter(
        below
            .into_iter()
            .chain(above)
            .flat_map(|crossing| &process.tracks[crossing][other])
            .copied(),
    );
    if stops.is_empty() {
        stops.clone_from(&process.tracks[layer][other]);
    }
    stops.sort_unstable();
    stops.dedup();
    [process.tracks[layer][own].clone(), stops]
}
