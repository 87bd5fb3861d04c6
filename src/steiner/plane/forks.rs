//! Plans the points at which a net's tree forks. Planning cannot be stopped, so its work is bounded.

use rustc_hash::FxHashSet;

use super::instance::SteinerInstance;
use super::solve::solve;
use crate::geometry::{Point, Rect};
use crate::space::Geometry;
use crate::steiner::methods::{Effort, Steiner};
use crate::steiner::terminals::distinct;

/// Up to this many pins are planned as one tree. Torricelli's method takes 2 ms for each.
const MAX_PINS_AT_ONCE: usize = 128;
/// More are planned in groups of up to this many, by growth, which is fifteen times as fast.
const MAX_PINS_IN_GROUP: usize = 32;
/// Still more get no plan. Their tree forks where each path meets the nearest copper.
const MAX_PINS: usize = 4_000;

/// The Steiner points of a quickly built tree over `points`. The limits of an instance do not
/// apply.
pub(crate) fn forks(points: &[Point], method: Steiner, geometry: Geometry) -> Vec<Point> {
    let junctions = |pins: &[Point], method| {
        let instance = SteinerInstance::new(pins.to_vec(), Vec::new());
        solve(&instance, method, geometry, Effort::Light).map_or(Vec::new(), |tree| tree.junctions)
    };
    let mut pins = distinct(points);
    let mut forks = match pins.len() {
        count if count <= MAX_PINS_AT_ONCE => junctions(&pins, method),
        count if count <= MAX_PINS => groups(&mut pins)
            .into_iter()
            .flat_map(|group| junctions(group, Steiner::Grow))
            .collect(),
        _ => return Vec::new(),
    };
    let pins = FxHashSet::from_iter(pins);
    forks.retain(|fork| !pins.contains(fork));
    forks
}

/// Halves `pins` across their longer side until the groups are small enough.
fn groups(pins: &mut [Point]) -> Vec<&[Point]> {
    if pins.len() <= MAX_PINS_IN_GROUP {
        return vec![pins];
    }
    let bounds = Rect::around(pins.iter().copied());
    match bounds.width() >= bounds.height() {
        true => pins.sort_unstable_by_key(|pin| (pin.x, pin.y)),
        false => pins.sort_unstable_by_key(|pin| (pin.y, pin.x)),
    }
    let (low, high) = pins.split_at_mut(pins.len() / 2);
    [groups(low), groups(high)].concat()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn scattered(count: usize) -> Vec<Point> {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut coordinate = || random.random_range(0..100_000_000);
        Vec::from_iter((0..count).map(|_| Point::new(coordinate(), coordinate())))
    }

    #[test]
    fn groups_are_small_and_apart_and_hold_every_pin() {
        let mut pins = scattered(1000);
        let all = FxHashSet::from_iter(pins.clone());
        let groups = groups(&mut pins);
        assert_eq!(FxHashSet::from_iter(groups.concat()), all);
        for group in groups {
            assert!((MAX_PINS_IN_GROUP / 2..=MAX_PINS_IN_GROUP).contains(&group.len()));
            let bounds = Rect::around(group.iter().copied());
            let inside = all.iter().filter(|&&pin| bounds.contains(pin));
            assert_eq!(inside.count(), group.len());
        }
    }

    #[test]
    fn a_large_net_gets_forks_and_a_huge_one_none() {
        for geometry in [Geometry::Rectilinear, Geometry::Octilinear] {
            let count = |pins| forks(&scattered(pins), Steiner::Torricelli, geometry).len();
            assert!((200..600).contains(&count(1000)), "{geometry}");
            assert_eq!(count(20_000), 0);
        }
    }
}
