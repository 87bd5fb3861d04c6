//! Who may use each wire and via of the tracks, and whose routed metal is too close to it.

use std::sync::Arc;

use super::Tracks;
use super::lattice::{ACROSS, ALONG, UP};
use crate::design::{NetId, Plate, Process};
use crate::search::{Cost, Node};

#[derive(Clone)]
pub(crate) struct Cells {
    /// For each node, the sum of the keys of the routed plates that crowd each of its three ways.
    /// The last word has the flags of the ways, and above them the price of past conflicts.
    cells: Vec<[u16; 4]>,
    /// The one net that may use a wire which is reserved. Only the pages near pins are ever touched.
    owners: Arc<Vec<[u32; 2]>>,
}

/// Each is shifted left by the way.
const BLOCKED: u16 = 1;
const RESERVED: u16 = 1 << 3;
const HISTORY_SHIFT: u32 = 8;
/// The low bits of a sum count its keys, so that "only mine" is one multiplication.
const COUNT: u16 = 0x1f;

/// A net as the cells know it.
#[derive(Clone, Copy)]
pub(super) struct Tenant {
    number: u32,
    key: u16,
}

impl Tenant {
    pub fn new(net: NetId) -> Self {
        let number = net.index() as u32;
        let hash = ((number + 1).wrapping_mul(0x9e37_79b1) >> 16) as u16;
        Self {
            number,
            key: hash & !COUNT | 1,
        }
    }
}

impl Cells {
    /// A wire may come near the fixed metal of its own net. A via may not: it would often leave a
    /// notch, so those on pins are placed one by one.
    pub fn new(tracks: &Tracks, process: &Process, fixed: &[Plate]) -> Self {
        let mut cells = vec![[0; 4]; tracks.node_count()];
        let mut owners = vec![[0; 2]; tracks.node_count()];
        for plate in fixed {
            let number = plate.net.map(|net| Tenant::new(net).number);
            tracks.crowded(process, plate, |way, nodes| {
                for node in nodes {
                    let flags = &mut cells[node][3];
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
    pub fn stamp(&mut self, tracks: &Tracks, process: &Process, plate: &Plate, sign: i16) {
        let key = plate.net.map_or(0, |net| Tenant::new(net).key);
        let change = key.wrapping_mul(sign as u16);
        tracks.crowded(process, plate, |way, nodes| {
            for cell in &mut self.cells[nodes] {
                cell[way] = cell[way].wrapping_add(change);
            }
        });
    }

    /// Whether another net's routed metal crowds the way, unless fixed things bar it.
    #[inline(always)]
    pub(super) fn is_taken(&self, node: Node, way: usize, tenant: Tenant) -> Option<bool> {
        let cell = self.cells[node as usize];
        let flags = cell[3] >> way;
        let is_barred = flags & BLOCKED != 0
            || flags & RESERVED != 0 && self.owners[node as usize][way % 2] != tenant.number;
        (!is_barred).then_some(cell[way] != (cell[way] & COUNT).wrapping_mul(tenant.key))
    }

    /// Whether fixed things let a wire or via of `net` begin at `node`.
    pub fn is_open(&self, tracks: &Tracks, node: Node, net: NetId) -> bool {
        let (layer, track, stop) = tracks.place(node);
        let plane = &tracks.planes[layer];
        let ways = [
            (stop + 1 < plane.stops.len()).then_some((node, ALONG)),
            (stop > 0).then(|| (node - 1, ALONG)),
            (track + 1 < plane.tracks.len()).then_some((node, ACROSS)),
            (track > 0).then(|| (node - plane.stride, ACROSS)),
            plane.link(1, track, stop).map(|_| (node, UP)),
        ];
        let mut ways = ways.into_iter().flatten();
        ways.any(|(node, way)| self.is_taken(node, way, Tenant::new(net)).is_some())
    }

    /// In sixteenths of a step.
    #[inline(always)]
    pub fn history(&self, node: Node) -> Cost {
        Cost::from(self.cells[node as usize][3] >> HISTORY_SHIFT)
    }

    pub fn add_history(&mut self, node: Node, gain: u8) {
        let word = &mut self.cells[node as usize][3];
        let [flags, history] = word.to_le_bytes();
        *word = u16::from_le_bytes([flags, history.saturating_add(gain)]);
    }

    pub fn forget(&mut self) {
        for cell in self
            .cells
            .iter_mut()
            .filter(|cell| cell[3] >> HISTORY_SHIFT != 0)
        {
            cell[3] &= (1 << HISTORY_SHIFT) - 1;
        }
    }
}
