//! Which nets may use each edge of the tracks.
//!
//! Each edge sums the hashes of the nets whose routed metal is too near. It is free for a net if
//! the sum equals the count times that net's hash.

use std::sync::Arc;

use super::lattice::Tracks;
use super::layer::{ACROSS, ALONG, Side, UP};
use crate::design::{MetalRect, NetId, Process};
use crate::search::{Cost, Node};

#[derive(Clone)]
pub(crate) struct TrackOccupancy {
    /// For each node, the sum of hashes of each of its three edges. A hash leaves the lowest byte
    /// free, so one word also holds the node's flags, and another its history.
    words: Vec<[u32; 3]>,
    /// The net for which each wire edge is reserved. Only the pages near pins are ever touched.
    owners: Arc<Vec<[u32; 2]>>,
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
    /// A wire may come near the fixed metal of its own net. A via may not, since it would often
    /// leave a notch. Vias on pins come from pin access instead.
    pub fn new(tracks: &Tracks, process: &Process, fixed: &[MetalRect]) -> Self {
        let mut words = vec![[0; 3]; tracks.node_count()];
        let mut owners = vec![[0; 2]; tracks.node_count()];
        for metal in fixed {
            let number = metal.net.map(|net| net.index() as u32);
            tracks.blocked_edges(process, metal, |edge, nodes| {
                for node in nodes {
                    let flags = &mut words[node][FLAGS];
                    match number.filter(|_| edge != UP) {
                        Some(number) if *flags & (BLOCKED | RESERVED) << edge == 0 => {
                            *flags |= RESERVED << edge;
                            owners[node][edge] = number;
                        }
                        Some(number) if owners[node][edge] == number => {}
                        _ => *flags |= BLOCKED << edge,
                    }
                }
            });
        }
        Self {
            words,
            owners: owners.into(),
        }
    }

    /// Adds routed metal, or with `sign` −1 removes it.
    pub fn stamp(&mut self, tracks: &Tracks, process: &Process, metal: &MetalRect, sign: i32) {
        let hash = metal.net.map_or(0, |net| NetKey::new(net).hash);
        let change = hash.wrapping_mul(sign as u32);
        tracks.blocked_edges(process, metal, |edge, nodes| {
            for words in &mut self.words[nodes] {
                words[edge] = words[edge].wrapping_add(change);
            }
        });
    }

    /// Whether another net's routed metal is too near the edge. `None` if fixed metal bars it.
    #[inline(always)]
    pub(super) fn is_occupied(&self, node: Node, edge: usize, key: NetKey) -> Option<bool> {
        let words = &self.words[node as usize];
        let flags = words[FLAGS] >> edge;
        let is_barred = flags & BLOCKED != 0
            || flags & RESERVED != 0 && self.owners[node as usize][edge % 2] != key.number;
        let count = (words[edge] >> u8::BITS) % (1 << COUNT_BITS);
        (!is_barred).then_some(words[edge] & !BYTE != count.wrapping_mul(key.hash))
    }

    /// Whether the fixed metal lets a wire or via of `net` begin at `node`.
    pub fn is_open(&self, tracks: &Tracks, node: Node, net: NetId) -> bool {
        let (layer, track, stop) = tracks.locate(node);
        let (track_layer, key) = (&tracks.layers[layer], NetKey::new(net));
        let is_open = |node, edge| self.is_occupied(node, edge, key).is_some();
        stop + 1 < track_layer.stops.len() && is_open(node, ALONG)
            || stop > 0 && is_open(node - 1, ALONG)
            || track + 1 < track_layer.tracks.len() && is_open(node, ACROSS)
            || track > 0 && is_open(node - track_layer.stride, ACROSS)
            || track_layer.link(Side::Above, track, stop).is_some() && is_open(node, UP)
    }

    /// How many conflicts there have been at `node`. Each adds a step to its price.
    #[inline(always)]
    pub fn history(&self, node: Node) -> Cost {
        self.words[node as usize][HISTORY] & BYTE
    }

    pub fn add_history(&mut self, node: Node) {
        self.words[node as usize][HISTORY] += u32::from(self.history(node) < BYTE);
    }

    pub fn clear_history(&mut self) {
        // Writing to every node would make the system allocate all the untouched pages.
        for words in self
            .words
            .iter_mut()
            .filter(|words| words[HISTORY] & BYTE != 0)
        {
            words[HISTORY] &= !BYTE;
        }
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
