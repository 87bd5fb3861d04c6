//! The order in which nets are routed.

use std::cmp::Reverse;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Order;
use crate::design::{Design, NetId};
use crate::geometry::{Nm, Rect};

/// Sorts `nets`. Nets that the order does not tell apart stay as they are.
pub(super) fn arrange(nets: &mut [NetId], design: &Design, order: Order, seed: u64) {
    let pins = |net: &NetId| design.nets[*net].pads.len();
    let size = |net: &NetId| half_perimeter(design, *net);
    match order {
        Order::Input => {}
        Order::Auto | Order::Shortest => nets.sort_by_cached_key(size),
        Order::Longest => nets.sort_by_cached_key(|net| Reverse(size(net))),
        Order::FewestPins => nets.sort_by_key(pins),
        Order::MostPins => nets.sort_by_key(|net| Reverse(pins(net))),
        Order::Random => nets.shuffle(&mut ChaCha8Rng::seed_from_u64(seed)),
    }
}

fn half_perimeter(design: &Design, net: NetId) -> Nm {
    let bounds = Rect::around(design.nets[net].pads.iter().map(|&pad| design.pads[pad].at));
    bounds.width() + bounds.height()
}
