//! Which metal of a chip's nets hangs together.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::check::islands::Island;
use crate::design::{Design, NetId, Owner, PadId, Process, RectIndex};

/// The islands of each net, whose bodies are places in `masks`. A pin conducts as a whole, and so
/// does the power grid of a net with all that it feeds.
pub(crate) fn islands(design: &Design, process: &Process, masks: &RectIndex) -> Vec<Vec<Island>> {
    // For each net, the first pad that the power grid feeds. It stands for all of them.
    let mut supplies = vec![None; design.nets.len()];
    for (place, pad) in design.pads.iter().enumerate() {
        if let Some(net) = pad.net.filter(|_| process.is_supply[place]) {
            supplies[net.index()].get_or_insert(place);
        }
    }
    // The members of `joined` are the pads, and after them the rects.
    let member = |place: usize| design.pads.len() + place;
    let of_pad = |pad: PadId, net: NetId| {
        let supply = supplies[net.index()].filter(|_| process.is_supply[pad.index()]);
        supply.unwrap_or(pad.index())
    };
    let conductors = || {
        let rects = masks.rects.iter().enumerate();
        rects.filter_map(|(place, plate)| Some((place, plate, plate.net?)))
    };
    let mut joined = UnionFind::new(member(masks.rects.len()));
    for (place, plate, net) in conductors() {
        let whole = match plate.owner {
            Owner::Pad(pad) => Some(of_pad(pad, net)),
            Owner::RectWiring(inlay) if design.wiring.rect_wiring[inlay].is_fixed => {
                supplies[net.index()]
            }
            _ => None,
        };
        if let Some(whole) = whole {
            joined.union(whole, member(place));
            continue;
        }
        if place > 0 && masks.rects[place - 1].owner == plate.owner {
            joined.union(member(place - 1), member(place));
        }
        if !plate.mask.is_cut() {
            masks.near((plate.mask, plate.rect), |other_place, other| {
                if other.net == plate.net && other.rect.joins(plate.rect) {
                    joined.union(member(place), member(other_place));
                }
            });
        }
    }
    let mut nets: Vec<Vec<Island>> = vec![Vec::new(); design.nets.len()];
    let mut island_of_root = FxHashMap::default();
    for (net, islands) in design.net_ids().zip(&mut nets) {
        for &pad in &design.nets[net].pads {
            let root = joined.find_mut(of_pad(pad, net));
            let island = *island_of_root.entry(root).or_insert_with(|| {
                islands.push(Island::default());
                islands.len() - 1
            });
            islands[island].pads.push(pad);
        }
    }
    for (place, _, net) in conductors() {
        if let Some(&island) = island_of_root.get(&joined.find_mut(member(place))) {
            nets[net.index()][island].bodies.push(place);
        }
    }
    nets
}

/// How many connections the `chosen` nets need in all.
pub(crate) fn connections(
    design: &Design,
    process: &Process,
    chosen: &impl Fn(NetId) -> bool,
) -> usize {
    let of_net = |net: NetId| {
        let pads = &design.nets[net].pads;
        let fed = pads.iter().filter(|pad| process.is_supply[pad.index()]);
        (pads.len() - fed.count().saturating_sub(1)).saturating_sub(1)
    };
    let nets = design.net_ids().filter(|&net| chosen(net));
    nets.map(of_net).sum()
}
