//! Who may use each wire and via of the tracks, and whose routed metal is too close to it.

use std::sync::Arc;

use super::Tracks;
use super::plane::{ACROSS, ALONG, Side, UP};
use crate::design::{MetalRect, NetId, Process};
use crate::search::{Cost, Node};

#[derive(Clone)]
pub(crate) struct Cells {
    /// For each of a node's three ways, the sum of the keys of the routed plates that crowd it. The
    /// keys leave the lowest byte free, for the flags in one word and the history in another.
    cells: Vec<[u32; 3]>,
    /// The one net that may use a wire which is reserved. Only the pages near pins are ever touched.
    owners: Arc<Vec<[u32; 2]>>,
}

/// The words whose lowest bytes hold these.
const FLAGS: usize = 0;
const HISTORY: usize = 1;
const BYTE: u32 = 0xff;
/// These flags are shifted left by the way.
const BLOCKED: u32 = 1;
const RESERVED: u32 = 1 << 3;
/// The low bits of a sum count its keys, so that "only mine" is one multiplication.
const COUNT_BITS: u32 = 5;
const NAME_BITS: u32 = u32::BITS - u8::BITS - COUNT_BITS;

/// A net as the cells know it.
#[derive(Clone, Copy)]
pub(super) struct NetKey {
    number: u32,
    key: u32,
}

impl NetKey {
    /// No two of the first half million nets share a key: they would not see each other, and the
    /// search would seek that out. Keys are scrambled, or two nets could add up to one between them.
    pub fn new(net: NetId) -> Self {
        let number = net.index() as u32;
        let scramble = |name: u32| (name ^ name >> 9).wrapping_mul(0x9e37_79b1) % (1 << NAME_BITS);
        Self {
            number,
            key: (scramble(scramble(number)) << COUNT_BITS | 1) << u8::BITS,
        }
    }
}

impl Cells {
    /// A wire may come near the fixed metal of its own net. A via may not: it would often leave a
    /// notch, so those on pins are placed one by one.
    pub fn new(tracks: &Tracks, process: &Process, fixed: &[MetalRect]) -> Self {
        let mut cells = vec![[0; 3]; tracks.node_count()];
        let mut owners = vec![[0; 2]; tracks.node_count()];
        for plate in fixed {
            let number = plate.net.map(|net| net.index() as u32);
            tracks.crowded(process, plate, |way, nodes| {
                for node in nodes {
                    let flags = &mut cells[node][FLAGS];
                    match number.filter(|_| way != UP) {
                        Some(number) if *flags & (BLOCKED | RESERVED) << way == 0 => {
                            *flags |= RESERVED << way;
                            owners[node][way] = number;
                        }
                        Some(number) if owners[node][way] == number => {}
                        _ => *flags |= BLOCKED << way,
                    }
                }
            });
        }
        Self {
            cells,
            owners: owners.into(),
        }
    }

    /// Adds a routed plate, or with `sign` −1 takes it away.
    pub fn stamp(&mut self, tracks: &Tracks, process: &Process, plate: &MetalRect, sign: i32) {
        let key = plate.net.map_or(0, |net| NetKey::new(net).key);
        let change = key.wrapping_mul(sign as u32);
        tracks.crowded(process, plate, |way, nodes| {
            for cell in &mut self.cells[nodes] {
                cell[way] = cell[way].wrapping_add(change);
            }
        });
    }

    /// Whether another net's routed metal crowds the way, unless fixed things bar it.
    #[inline(always)]
    pub(super) fn is_taken(&self, node: Node, way: usize, key: NetKey) -> Option<bool> {
        let cell = &self.cells[node as usize];
        let flags = cell[FLAGS] >> way;
        let is_barred = flags & BLOCKED != 0
            || flags & RESERVED != 0 && self.owners[node as usize][way % 2] != key.number;
        let count = (cell[way] >> u8::BITS) % (1 << COUNT_BITS);
        (!is_barred).then_some(cell[way] & !BYTE != count.wrapping_mul(key.key))
    }

    /// Whether fixed things let a wire or via of `net` begin at `node`.
    pub fn is_open(&self, tracks: &Tracks, node: Node, net: NetId) -> bool {
        let (layer, track, stop) = tracks.place(node);
        let (plane, key) = (&tracks.planes[layer], NetKey::new(net));
        let is_open = |node, way| self.is_taken(node, way, key).is_some();
        stop + 1 < plane.stops.len() && is_open(node, ALONG)
            || stop > 0 && is_open(node - 1, ALONG)
            || track + 1 < plane.tracks.len() && is_open(node, ACROSS)
            || track > 0 && is_open(node - plane.stride, ACROSS)
            || plane.link(Side::Above, track, stop).is_some() && is_open(node, UP)
    }

    /// How many conflicts there have been at `node`. Each adds a step to its price.
    #[inline(always)]
    pub fn history(&self, node: Node) -> Cost {
        self.cells[node as usize][HISTORY] & BYTE
    }

    pub fn add_history(&mut self, node: Node) {
        self.cells[node as usize][HISTORY] += u32::from(self.history(node) < BYTE);
    }

    pub fn forget(&mut self) {
        // Writing to every cell would make all their pages real.
        for cell in self
            .cells
            .iter_mut()
            .filter(|cell| cell[HISTORY] & BYTE != 0)
        {
            cell[HISTORY] &= !BYTE;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_nets_share_a_key() {
        let key = |number| NetKey::new(NetId::new(number)).key;
        let keys = rustc_hash::FxHashSet::from_iter((0..1 << NAME_BITS).map(key));
        assert_eq!(keys.len(), 1 << NAME_BITS);
    }
}
