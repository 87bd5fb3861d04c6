//! How far the lines through a pin need to run.

use rstar::RTree;

use crate::geometry::Point;

/// A pin's lines cross those of this many of its nearest.
const NEIGHBOURS: usize = 6;

/// For each of two or more distinct pins: far enough to cross the lines of its nearest, of those
/// whose nearest it is among, and of its neighbours in the spanning tree, which join the clusters.
pub(super) fn reaches(pins: &[Point]) -> Vec<i64> {
    let mut reaches = vec![0; pins.len()];
    let mut pair = |a: usize, b: usize| {
        let Point { x, y } = pins[a] - pins[b];
        [a, b]
            .iter()
            .for_each(|&pin| reaches[pin] = x.abs().max(y.abs()).max(reaches[pin]));
    };
    let place = |pin: &Point| [pin.x as f64, pin.y as f64];
    let entries = pins
        .iter()
        .enumerate()
        .map(|(number, pin)| rstar::primitives::GeomWithData::new(place(pin), number));
    let tree = RTree::bulk_load(entries.collect());
    for (number, pin) in pins.iter().enumerate() {
        tree.nearest_neighbor_iter(place(pin))
            .take(NEIGHBOURS + 1)
            .for_each(|other| pair(number, other.data));
    }
    open_spanning_tree(pins).for_each(|[a, b]| pair(a, b));
    reaches
}

/// The rectilinear minimum spanning tree without obstacles, by Prim's method.
pub(super) fn open_spanning_tree(pins: &[Point]) -> impl Iterator<Item = [usize; 2]> {
    // Each pin that has yet to join: its distance from the tree, itself, and its nearest there.
    let mut waiting: Vec<_> = (1..pins.len()).map(|pin| (u64::MAX, pin, 0)).collect();
    let mut newest = 0;
    std::iter::from_fn(move || {
        for (distance, pin, nearest) in &mut waiting {
            let new = pins[*pin].rectilinear_distance(pins[newest]);
            if new < *distance {
                (*distance, *nearest) = (new, newest);
            }
        }
        let (place, _) = waiting
            .iter()
            .enumerate()
            .min_by_key(|(_, entry)| entry.0)?;
        let (_, pin, nearest) = waiting.swap_remove(place);
        newest = pin;
        Some([pin, nearest])
    })
}
