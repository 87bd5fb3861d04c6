//! Estimates from the air wires of how hard each net is to route.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use rustc_hash::FxHashMap;

use crate::check::spanning_pairs;
use crate::geometry::{Point, Rect, Segment};

/// The pins of one net.
pub(super) type Pins = Vec<Point>;

/// The lines of each net's minimum spanning tree.
fn air_wires(nets: &[Pins]) -> Vec<Vec<Segment>> {
    let of = |pins: &Pins| {
        let apart: Vec<_> = pins.iter().copied().zip(0..).collect();
        spanning_pairs(&apart)
            .into_iter()
            .map(|[a, b]| Segment::new(pins[a], pins[b]))
            .collect()
    };
    nets.iter().map(of).collect()
}

/// How often each net's air wires cross those of other nets.
pub(super) fn crossings(nets: &[Pins]) -> Vec<i64> {
    let wires = air_wires(nets);
    let entries = wires.iter().enumerate().flat_map(|(net, wires)| {
        wires.iter().map(move |&wire| {
            GeomWithData::new(Rectangle::from(wire.bounds().envelope()), (net, wire))
        })
    });
    let tree = RTree::bulk_load(entries.collect());
    let count = |net: usize, wire: &Segment| {
        let near = tree.locate_in_envelope_intersecting(wire.bounds().envelope());
        near.filter(|other| other.data.0 != net && wire.crosses(other.data.1))
            .count() as i64
    };
    wires
        .iter()
        .enumerate()
        .map(|(net, wires)| wires.iter().map(|wire| count(net, wire)).sum())
        .collect()
}

/// The board is cut into about this many tiles for each air wire.
const TILES_PER_WIRE: f64 = 2.0;
const MIN_TILES_A_SIDE: f64 = 16.0;
/// A wire is sampled this often in a tile's width.
const SAMPLES_PER_TILE: f64 = 4.0;
/// Loads are compared as integers, in thousandths.
const LOAD_SCALE: i64 = 1000;

/// For each net, the mean load of the tiles that its air wires cross. A tile's load is the length
/// of other nets' air wires in it, in thousandths of a sample.
pub(super) fn crowding(nets: &[Pins]) -> Vec<i64> {
    let (wires, area) = (
        air_wires(nets),
        Rect::around(nets.iter().flatten().copied()),
    );
    let count: usize = wires.iter().map(Vec::len).sum();
    let tiles = (TILES_PER_WIRE * count as f64).sqrt().max(MIN_TILES_A_SIDE);
    let side = (area.long_side() as f64 / tiles).max(1.0);
    let load_of = |wires: &mut dyn Iterator<Item = &Segment>| {
        let mut load: FxHashMap<Point, i64> = FxHashMap::default();
        for point in wires.flat_map(|wire| wire.samples(side / SAMPLES_PER_TILE)) {
            *load
                .entry((point - area.min).snapped(side as i64))
                .or_default() += 1;
        }
        load
    };
    let all = load_of(&mut wires.iter().flatten());
    let mean = |wires: &Vec<Segment>| {
        let own = load_of(&mut wires.iter());
        let others: i64 = own.iter().map(|(tile, own)| own * (all[tile] - own)).sum();
        LOAD_SCALE * others / own.values().sum::<i64>().max(1)
    };
    wires.iter().map(mean).collect()
}
