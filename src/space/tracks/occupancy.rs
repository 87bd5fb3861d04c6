//! Which nets may use each edge of the tracks.
//!
//! Each edge sums the hashes of the nets whose routed metal is too near. It is free for a net if
//! the sum equals the count times that net's hash.

use rayon::prelude::*;

use super::lattice::Tracks;
use super::layer::{ACROSS, ALONG, Side, UP};
use crate::design::{ChipMetal, Mask, MetalRect, NetId, Process};
use crate::geometry::Rect;
use crate::search::{Cost, Node};

#[derive(Default)]
pub(crate) struct TrackOccupancy {
    /// One for each of the tracks' profiles.
    pub(super) planes: Vec<Plane>,
}

/// The edges as the nets of one profile see them.
pub(super) struct Plane {
    /// For each node, the sum of hashes of each of its three edges. A hash leaves the lowest byte
    /// free, so one word also holds the node's flags. In the first plane, another holds its history.
    words: Vec<[u32; 3]>,
    /// The net for which each wire edge is reserved. Only the pages near pins are ever touched.
    owners: Vec<[u32; 2]>,
}

/// The part of the occupancy for one layer, which a thread may change while others change the rest.
pub(crate) struct LayerOccupancy<'a> {
    tracks: &'a Tracks,
    layer: usize,
    planes: Vec<PlanePart<'a>>,
}

struct PlanePart<'a> {
    words: &'a mut [[u32; 3]],
    owners: &'a mut [[u32; 2]],
}

/// The words whose lowest bytes hold the flags and the history.
const FLAGS: usize = 0;
const HISTORY: usize = 1;
const BYTE: u32 = 0xff;
/// These flags are shifted left by the kind of edge.
const BLOCKED: u32 = 1;
const RESERVED: u32 = 1 << 3;
/// Each hash has a 1 in this many low bits, so in a sum they count the hashes.
const COUNT_BITS: u32 = 5;
const HASH_BITS: u32 = u32::BITS - u8::BITS - COUNT_BITS;

/// A die that is full of cells has fewer nodes than this for each pin.
const DENSE_NODES_PER_PIN: usize = 200;
/// Enough work to be worth a task.
const NODES_PER_TASK: usize = 1 << 16;

/// The numbers that stand for a net in the occupancy.
#[derive(Clone, Copy)]
pub(super) struct NetKey {
    number: u32,
    hash: u32,
}

impl NetKey {
    /// The first half million nets all get different hashes, since two nets with one hash would not
    /// see each other. Without the scrambling, nets 1 and 3 would add up to twice net 2.
    pub fn new(net: NetId) -> Self {
        let number = net.index() as u32;
        let scramble = |bits: u32| (bits ^ bits >> 9).wrapping_mul(0x9e37_79b1) % (1 << HASH_BITS);
        Self {
            number,
            hash: (scramble(scramble(number)) << COUNT_BITS | 1) << u8::BITS,
        }
    }
}

impl TrackOccupancy {
    /// `fixed` is the metal that never changes, of which that in `area` counts. Only the nets that
    /// `is_routed` accepts will ask about their own.
    pub fn new(
        tracks: &Tracks,
        (fixed, area): (&ChipMetal, Rect),
        is_routed: impl Fn(NetId) -> bool + Sync,
    ) -> Self {
        let plane = |_| Plane {
            words: vec![[0; 3]; tracks.node_count()],
            owners: vec![[0; 2]; tracks.node_count()],
        };
        let mut occupancy = Self {
            planes: tracks.profiles.iter().map(plane).collect(),
        };
        // Wires will use most pages of a dense die. One that is read before it is written faults twice,
        // and the second fault halts all threads.
        if tracks.node_count() <= DENSE_NODES_PER_PIN * fixed.process.cells.pads.len() {
            let chunks = occupancy.planes[0].words.par_chunks_mut(NODES_PER_TASK);
            chunks.for_each(|words| words.fill([0; 3]));
        }
        occupancy
            .layers_mut(tracks)
            .into_par_iter()
            .with_max_len(1)
            .for_each(|mut part| {
                let count = if tracks.layers[part.layer].has_nodes() {
                    3
                } else {
                    0
                };
                for mask in (2 * part.layer..fixed.process.rules.len())
                    .take(count)
                    .map(Mask::new)
                {
                    fixed.near((mask, area.grown(area.long_side())), |metal| {
                        part.block(
                            &fixed.process,
                            metal,
                            metal.net.filter(|&net| is_routed(net)),
                        );
                    });
                }
            });
        occupancy
    }

    /// The parts for all layers, from the lowest up.
    pub fn layers_mut<'a>(&'a mut self, tracks: &'a Tracks) -> Vec<LayerOccupancy<'a>> {
        let mut parts = Vec::from_iter((0..tracks.layers.len()).map(|layer| LayerOccupancy {
            tracks,
            layer,
            planes: Vec::new(),
        }));
        for Plane { words, owners } in &mut self.planes {
            let mut rest = (&mut words[..], &mut owners[..]);
            for (part, layer) in parts.iter_mut().zip(&tracks.layers) {
                let (words, owners) = (
                    rest.0.split_at_mut(layer.node_count()),
                    rest.1.split_at_mut(layer.node_count()),
                );
                part.planes.push(PlanePart {
                    words: words.0,
                    owners: owners.0,
                });
                rest = (words.1, owners.1);
            }
        }
        parts
    }

    /// Whether the fixed metal lets a default wire or via of `net` begin at `node`.
    pub fn is_open(&self, tracks: &Tracks, node: Node, net: NetId) -> bool {
        let (layer, track, stop) = tracks.locate(node);
        let (layer, key) = (&tracks.layers[layer], NetKey::new(net));
        let is_open = |node, edge| self.planes[0].is_occupied(node, edge, key).is_some();
        stop + 1 < layer.stops.len() && is_open(node, ALONG)
            || stop > 0 && is_open(layer.node(track, stop - 1), ALONG)
            || track + 1 < layer.tracks.len() && is_open(node, ACROSS)
            || track > 0 && is_open(layer.node(track - 1, stop), ACROSS)
            || layer.link(Side::Above, track, stop).is_some() && is_open(node, UP)
    }

    /// How many conflicts there have been at `node`.
    #[inline(always)]
    pub fn history(&self, node: Node) -> Cost {
        self.planes[0].history(node)
    }

    pub fn clear_history(&mut self) {
        // Writing to every node would make the system allocate all the untouched pages.
        let words = self.planes[0].words.par_iter_mut();
        words
            .filter(|words| words[HISTORY] & BYTE != 0)
            .for_each(|words| words[HISTORY] &= !BYTE);
    }
}

impl Plane {
    /// Whether another net's routed metal is too near the edge. `None` if fixed metal bars it.
    #[inline(always)]
    pub fn is_occupied(&self, node: Node, edge: usize, key: NetKey) -> Option<bool> {
        let words = &self.words[node as usize];
        let flags = words[FLAGS] >> edge;
        if flags & (BLOCKED | RESERVED) != 0
            && (flags & BLOCKED != 0 || self.owners[node as usize][edge % 2] != key.number)
        {
            return None;
        }
        let count = (words[edge] >> u8::BITS) % (1 << COUNT_BITS);
        Some(words[edge] & !BYTE != count.wrapping_mul(key.hash))
    }

    #[inline(always)]
    pub fn history(&self, node: Node) -> Cost {
        self.words[node as usize][HISTORY] & BYTE
    }
}

impl LayerOccupancy<'_> {
    /// Visits each edge that `metal` is too close to: its plane, its first node there, and its kind.
    #[inline]
    fn for_edges(
        &mut self,
        process: &Process,
        metal: &MetalRect,
        mut visit: impl FnMut(&mut PlanePart, usize, usize),
    ) {
        let layer = &self.tracks.layers[self.layer];
        for (profile, plane) in self
            .planes
            .iter_mut()
            .enumerate()
            .filter(|_| layer.has_nodes())
        {
            self.tracks.blocked_edges(
                process,
                (profile, self.layer),
                metal,
                |edge, track, stops| {
                    stops.for_each(|stop| {
                        visit(
                            plane,
                            (layer.node(track, stop) - layer.first) as usize,
                            edge,
                        )
                    });
                },
            );
        }
    }

    /// Adds fixed metal. A wire of its `net` may come near it. A via may not, since it would often
    /// leave a notch. Vias on pins come from pin access instead.
    fn block(&mut self, process: &Process, metal: &MetalRect, net: Option<NetId>) {
        let number = net.map(|net| net.index() as u32);
        self.for_edges(process, metal, |plane, node, edge| {
            let flags = &mut plane.words[node][FLAGS];
            match number.filter(|_| edge != UP) {
                Some(number) if *flags & (BLOCKED | RESERVED) << edge == 0 => {
                    *flags |= RESERVED << edge;
                    plane.owners[node][edge] = number;
                }
                Some(number) if plane.owners[node][edge] == number => {}
                _ => *flags |= BLOCKED << edge,
            }
        });
    }

    /// Adds routed metal of any mask, or with `sign` −1 removes it.
    pub fn stamp(&mut self, process: &Process, metal: &MetalRect, sign: i32) {
        let hash = metal.net.map_or(0, |net| NetKey::new(net).hash);
        let change = hash.wrapping_mul(sign as u32);
        self.for_edges(process, metal, |plane, node, edge| {
            plane.words[node][edge] = plane.words[node][edge].wrapping_add(change);
        });
    }

    /// Counts a conflict at `node`, which is on this layer.
    pub fn add_history(&mut self, node: Node) {
        let node = node - self.tracks.layers[self.layer].first;
        let word = &mut self.planes[0].words[node as usize][HISTORY];
        *word += u32::from(*word & BYTE < BYTE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_nets_share_a_hash() {
        let key = |number| NetKey::new(NetId::new(number)).hash;
        let keys = rustc_hash::FxHashSet::from_iter((0..1 << HASH_BITS).map(key));
        assert_eq!(keys.len(), 1 << HASH_BITS);
    }
}
