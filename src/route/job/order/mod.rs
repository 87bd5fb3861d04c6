//! The order in which nets are routed. Each order gives every net a key, and the lowest goes first.

mod air_wires;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::design::{Design, NetId};
use crate::geometry::Rect;
use crate::route::options::Order;
use air_wires::Pins;

/// Sorts `nets`. Nets with equal keys keep their order.
pub(super) fn arrange(nets: &mut Vec<NetId>, design: &Design, order: Order, seed: u64) {
    let pins: Vec<Pins> = nets.iter().map(|&net| design.pins(net).collect()).collect();
    let mut keyed: Vec<(i64, NetId)> = keys(&pins, order, seed)
        .into_iter()
        .zip(nets.drain(..))
        .collect();
    keyed.sort_by_key(|(key, _)| *key);
    nets.extend(keyed.into_iter().map(|(_, net)| net));
}

fn keys(nets: &[Pins], order: Order, seed: u64) -> Vec<i64> {
    let descending = |keys: Vec<i64>| keys.into_iter().map(|key| -key).collect();
    match order {
        Order::Input => vec![0; nets.len()],
        Order::Auto | Order::Shortest => half_perimeters(nets),
        Order::Longest => descending(half_perimeters(nets)),
        Order::FewestPins => pin_counts(nets),
        Order::MostPins => descending(pin_counts(nets)),
        Order::FewestEnclosed => enclosed_pins(nets),
        Order::FewestCrossings => air_wires::crossings(nets),
        Order::Congested => descending(air_wires::crowding(nets)),
        Order::Random => shuffled(nets.len(), seed),
    }
}

fn bounds(pins: &Pins) -> Rect {
    Rect::around(pins.iter().copied())
}

fn half_perimeters(nets: &[Pins]) -> Vec<i64> {
    nets.iter()
        .map(bounds)
        .map(|bounds| bounds.width() + bounds.height())
        .collect()
}

fn pin_counts(nets: &[Pins]) -> Vec<i64> {
    nets.iter().map(|pins| pins.len() as i64).collect()
}

/// How many pins of other nets lie in each net's bounding box.
fn enclosed_pins(nets: &[Pins]) -> Vec<i64> {
    let all = nets
        .iter()
        .flatten()
        .map(|pin| GeomWithData::new([pin.x as f64, pin.y as f64], ()));
    let tree = RTree::bulk_load(all.collect());
    let others =
        |pins: &Pins| tree.locate_in_envelope(bounds(pins).envelope()).count() - pins.len();
    nets.iter().map(|pins| others(pins) as i64).collect()
}

fn shuffled(count: usize, seed: u64) -> Vec<i64> {
    let (mut order, mut keys) = (Vec::from_iter(0..count), vec![0; count]);
    order.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    (0..).zip(order).for_each(|(key, net)| keys[net] = key);
    keys
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;

    /// A long bar, a short one that crosses it, a triangle far away, and a wide box round the bars.
    fn sorted(order: Order, seed: u64) -> String {
        let nets: [&[(i64, i64)]; 4] = [
            &[(10, 50), (90, 50)],
            &[(50, 40), (50, 60)],
            &[(500, 0), (530, 0), (500, 30)],
            &[(0, 30), (100, 100)],
        ];
        let nets = nets.map(|pins| pins.iter().map(|&(x, y)| Point::new(x, y) * 1000).collect());
        let mut named: Vec<_> = keys(&nets, order, seed)
            .into_iter()
            .zip(["long", "short", "far", "box"])
            .collect();
        named.sort_by_key(|pair| pair.0);
        Vec::from_iter(named.into_iter().map(|pair| pair.1)).join(" ")
    }

    #[test]
    fn input_changes_nothing() {
        assert_eq!(sorted(Order::Input, 0), "long short far box");
    }

    #[test]
    fn by_size() {
        assert_eq!(sorted(Order::Shortest, 0), "short far long box");
        assert_eq!(sorted(Order::Longest, 0), "box long far short");
    }

    #[test]
    fn by_pins() {
        assert_eq!(sorted(Order::FewestPins, 0), "long short box far");
        assert_eq!(sorted(Order::MostPins, 0), "far long short box");
    }

    #[test]
    fn by_enclosed_pins() {
        let boxes = [[(0, 0), (9, 9)], [(1, 1), (9, 20)], [(2, 2), (3, 3)]];
        assert_eq!(
            enclosed_pins(&boxes.map(|pins| pins.map(|(x, y)| Point::new(x, y)).to_vec())),
            [3, 3, 0]
        );
        assert_eq!(sorted(Order::FewestEnclosed, 0), "long short far box");
    }

    #[test]
    fn by_crossings() {
        assert_eq!(sorted(Order::FewestCrossings, 0), "far short box long");
    }

    #[test]
    fn by_congestion() {
        let order = sorted(Order::Congested, 0);
        assert!(
            order.starts_with("short") && order.ends_with("far"),
            "{order}"
        );
    }

    #[test]
    fn at_random_by_the_seed() {
        let orders: std::collections::BTreeSet<String> =
            (0..200).map(|seed| sorted(Order::Random, seed)).collect();
        assert_eq!(
            (orders.len(), sorted(Order::Random, 1)),
            (24, sorted(Order::Random, 1))
        );
    }
}
