//! How far the lines through a pin need to run.

use rstar::RTree;

use crate::geometry::Point;

/// A pin's lines cross the lines of this many nearest pins.
const NEIGHBOURS: usize = 6;

/// The reach of the lines through each of two or more distinct pins. The lines of two pins cross if
/// either is among the other's nearest neighbours. So do those of two pins that are adjacent in the
/// spanning tree, which connects the clusters.
pub(super) fn reaches(pins: &[Point]) -> Vec<i64> {
    let mut reaches = vec![0; pins.len()];
    let mut cover_pair = |a: usize, b: usize| {
        let Point { x, y } = pins[a] - pins[b];
        [a, b]
            .iter()
            .for_each(|&pin| reaches[pin] = x.abs().max(y.abs()).max(reaches[pin]));
    };
    let position = |pin: &Point| [pin.x as f64, pin.y as f64];
    let entries = pins
        .iter()
        .enumerate()
        .map(|(index, pin)| rstar::primitives::GeomWithData::new(position(pin), index));
    let tree = RTree::bulk_load(entries.collect());
    for (index, pin) in pins.iter().enumerate() {
        tree.nearest_neighbor_iter(position(pin))
            .take(NEIGHBOURS + 1)
            .for_each(|other| cover_pair(index, other.data));
    }
    obstacle_free_mst(pins).for_each(|[a, b]| cover_pair(a, b));
    reaches
}

/// The rectilinear minimum spanning tree without obstacles, by Prim's method.
pub(super) fn obstacle_free_mst(pins: &[Point]) -> impl Iterator<Item = [usize; 2]> {
    // For each unconnected pin: its distance from the tree, its index, and the nearest pin of the
    // tree.
    let mut unconnected: Vec<_> = (1..pins.len()).map(|pin| (u64::MAX, pin, 0)).collect();
    let mut newest = 0;
    std::iter::from_fn(move || {
        for (distance, pin, nearest) in &mut unconnected {
            let new = pins[*pin].rectilinear_distance(pins[newest]);
            if new < *distance {
                (*distance, *nearest) = (new, newest);
            }
        }
        let (closest, _) = unconnected
            .iter()
            .enumerate()
            .min_by_key(|(_, entry)| entry.0)?;
        let (_, pin, nearest) = unconnected.swap_remove(closest);
        newest = pin;
        Some([pin, nearest])
    })
}
