//! Who may use each node, for copper of one size.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Lattice;
use crate::design::{LayerId, NetId};
use crate::geometry::{Direction, Segment, Shape};
use crate::search::Node;

/// A net as a field knows it.
#[derive(Clone, Copy)]
pub(crate) struct NetKey {
    owner: u32,
    /// A hash above a count of one. A cell's keys add up, and reveal whether they are all the same.
    key: u32,
}

impl NetKey {
    pub fn new(net: NetId) -> Self {
        let number = net.index() as u32 + 1;
        // Two rounds of a multiplicative hash, or two nets could add up to one between them.
        let mixed = number.wrapping_mul(0x9e37_79b1);
        Self {
            owner: number << OWNER_SHIFT,
            key: ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) & !COUNT) | 1,
        }
    }
}

/// For each node a word for what is fixed, and the sum of the keys of the routed copper in reach.
/// Both are read together, so they lie side by side.
#[derive(Clone)]
pub(crate) struct OccupancyMap {
    cells: Vec<[u32; 2]>,
    /// Straight moves over nodes that are blocked: from a node, in a direction, to another node.
    jumps: FxHashMap<(Node, u8), Node>,
}

#[derive(Clone, Copy)]
pub(super) struct Cell([u32; 2]);

/// The two words of a cell.
const FIXED: usize = 0;
const KEYS: usize = 1;
/// The low byte of the fixed word has a bit for each direction whose edge clips an obstacle.
const IN_MARGIN: u32 = 1 << 8;
const HAS_JUMP: u32 = 1 << 9;
const OWNER_SHIFT: u32 = 10;
const OWNER: u32 = u32::MAX << OWNER_SHIFT;
const COUNT: u32 = 0xff;

impl Cell {
    #[inline(always)]
    pub fn admits(self, key: NetKey) -> bool {
        let owner = self.0[FIXED] & OWNER;
        owner == 0 || owner == key.owner
    }

    #[inline(always)]
    pub fn is_cut(self, direction: usize) -> bool {
        self.0[FIXED] >> direction & 1 != 0
    }

    #[inline(always)]
    pub fn is_in_margin(self) -> bool {
        self.0[FIXED] & IN_MARGIN != 0
    }

    #[inline(always)]
    pub fn has_jump(self) -> bool {
        self.0[FIXED] & HAS_JUMP != 0
    }

    /// Whether another net's routed copper is too near. A net never sees its own.
    #[inline(always)]
    pub fn is_taken(self, key: NetKey) -> bool {
        self.0[KEYS] != (self.0[KEYS] & COUNT).wrapping_mul(key.key)
    }
}

impl OccupancyMap {
    pub const BYTES_PER_NODE: usize = size_of::<Cell>();

    pub fn new(nodes: usize) -> Self {
        Self {
            cells: vec![[0; 2]; nodes],
            jumps: FxHashMap::default(),
        }
    }

    #[inline(always)]
    pub(super) fn at(&self, node: Node) -> Cell {
        Cell(self.cells[node as usize])
    }

    pub fn admits(&self, node: Node, key: NetKey) -> bool {
        self.at(node).admits(key)
    }

    /// Whether any net may use `node`.
    pub fn is_free(&self, node: Node) -> bool {
        self.cells[node as usize][FIXED] & OWNER == 0
    }

    /// Whether any net may pass `node` along `direction`.
    pub fn is_passable(&self, node: Node, direction: Direction) -> bool {
        let cuts = [direction, direction.reversed()].map(|way| self.at(node).is_cut(way.index()));
        self.is_free(node) && cuts == [false; 2]
    }

    /// Joins two nodes on one line, both ways, unless either has such a jump already.
    pub fn add_jump(&mut self, [from, to]: [Node; 2], direction: Direction) {
        let keys = [(from, direction), (to, direction.reversed())]
            .map(|(node, way)| (node, way.index() as u8));
        if !keys.iter().any(|key| self.jumps.contains_key(key)) {
            self.jumps.extend([(keys[0], to), (keys[1], from)]);
            self.cells[from as usize][FIXED] |= HAS_JUMP;
            self.cells[to as usize][FIXED] |= HAS_JUMP;
        }
    }

    pub(super) fn jump(&self, from: Node, direction: usize) -> Option<Node> {
        self.jumps.get(&(from, direction as u8)).copied()
    }

    fn run(&mut self, lattice: &Lattice, layer: LayerId, cells: Range<usize>) -> &mut [[u32; 2]] {
        &mut self.cells[lattice.node(0, layer) as usize..][cells]
    }

    /// Keeps the nodes within `reach` of `shape` for one key, or for nobody.
    pub fn reserve(
        &mut self,
        lattice: &Lattice,
        layers: &[LayerId],
        shape: &Shape,
        reach: f64,
        key: Option<NetKey>,
    ) {
        let owner = key.map_or(OWNER, |key| key.owner);
        lattice.spans(shape, reach, |cells| {
            for &layer in layers {
                for [fixed, _] in self.run(lattice, layer, cells.clone()) {
                    let is_shared = ![0, owner].contains(&(*fixed & OWNER));
                    *fixed |= if is_shared { OWNER } else { owner };
                }
            }
        });
    }

    /// Marks the nodes within `reach` of `shape` as a last resort.
    pub fn mark_margin(
        &mut self,
        lattice: &Lattice,
        layers: &[LayerId],
        shape: &Shape,
        reach: f64,
    ) {
        lattice.spans(shape, reach, |cells| {
            for &layer in layers {
                let run = self.run(lattice, layer, cells.clone());
                run.iter_mut().for_each(|[fixed, _]| *fixed |= IN_MARGIN);
            }
        });
    }

    /// Blocks the edges that come within `reach` of `shape` although both their nodes stay out.
    /// Only a corner of the shape's core can be nearer to an edge than the edge's nodes are,
    /// unless the grid is so coarse that an edge steps over the whole shape.
    pub fn cut_edges(&mut self, lattice: &Lattice, layers: &[LayerId], shape: &Shape, reach: f64) {
        let radius = shape.radius as f64 + reach;
        let outer = radius.hypot(lattice.pitch as f64 / SQRT_2);
        let mut rim = Vec::new();
        if outer < SQRT_2 * radius {
            for corner in shape.edges().flat_map(|side| [side.a, side.b]) {
                lattice.stroke_spans(Segment::at(corner), outer, |cells| rim.extend(cells));
            }
        } else {
            lattice.spans(shape, outer - shape.radius as f64, |cells| {
                rim.extend(cells)
            });
        }
        rim.sort_unstable();
        rim.dedup();
        let is_outside = |point| -shape.depth(point) >= reach;
        for cell in rim {
            let from = lattice.point(cell as Node);
            if !is_outside(from) {
                continue;
            }
            let near: Vec<Segment> = shape
                .edges()
                .filter(|side| side.distance_to(from) < outer)
                .collect();
            for direction in Direction::all() {
                let edge = Segment::new(from, from + direction.step() * lattice.pitch);
                if !near.iter().any(|side| side.distance(edge) < radius) || !is_outside(edge.b) {
                    continue;
                }
                for &layer in layers {
                    self.cells[lattice.node(cell, layer) as usize][FIXED] |= 1 << direction.index();
                    if let Some(far) = lattice.node_at(edge.b, layer) {
                        self.cells[far as usize][FIXED] |= 1 << direction.reversed().index();
                    }
                }
            }
        }
    }

    /// Adds routed copper to the nodes within `reach` of `segment`, or with `sign` −1 takes it away.
    pub fn occupy(
        &mut self,
        lattice: &Lattice,
        layers: &[LayerId],
        segment: Segment,
        reach: f64,
        key: NetKey,
        sign: i32,
    ) {
        let change = key.key.wrapping_mul(sign as u32);
        lattice.stroke_spans(segment, reach, |cells| {
            for &layer in layers {
                for [_, keys] in self.run(lattice, layer, cells.clone()) {
                    *keys = keys.wrapping_add(change);
                }
            }
        });
    }
}
