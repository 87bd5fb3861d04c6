//! Finds the islands of a chip's nets: the groups of metal that are connected.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::check::islands::Island;
use crate::design::{Design, NetId, Owner, PadId, Process, RectIndex};

/// The islands of each net. Their `bodies` are indices into `index`.
///
/// All shapes of one pin count as connected. So do a net's power grid and all pins that it feeds.
pub(crate) fn islands(design: &Design, process: &Process, index: &RectIndex) -> Vec<Vec<Island>> {
    // For each net, the first pad that the power grid feeds. That pad represents all such pads.
    let mut supplies = vec![None; design.nets.len()];
    for (pad_index, pad) in design.pads.iter().enumerate() {
        if let Some(net) = pad.net.filter(|_| process.is_supply[pad_index]) {
            supplies[net.index()].get_or_insert(pad_index);
        }
    }
    // `joined` numbers the pads first, and then the rectangles.
    let rect_node = |rect_index: usize| design.pads.len() + rect_index;
    let pad_node = |pad: PadId, net: NetId| {
        let supply = supplies[net.index()].filter(|_| process.is_supply[pad.index()]);
        supply.unwrap_or(pad.index())
    };
    let conductors = || {
        let rects = index.rects.iter().enumerate();
        rects.filter_map(|(rect_index, metal)| Some((rect_index, metal, metal.net?)))
    };
    let mut joined = UnionFind::new(rect_node(index.rects.len()));
    for (rect_index, metal, net) in conductors() {
        let shared_node = match metal.owner {
            Owner::Pad(pad) => Some(pad_node(pad, net)),
            Owner::RectWiring(wiring) if design.wiring.rect_wiring[wiring].is_fixed => {
                supplies[net.index()]
            }
            _ => None,
        };
        if let Some(shared_node) = shared_node {
            joined.union(shared_node, rect_node(rect_index));
            continue;
        }
        if rect_index > 0 && index.rects[rect_index - 1].owner == metal.owner {
            joined.union(rect_node(rect_index - 1), rect_node(rect_index));
        }
        if !metal.mask.is_cut() {
            index.near((metal.mask, metal.rect), |other_index, other| {
                if other.net == metal.net && other.rect.joins(metal.rect) {
                    joined.union(rect_node(rect_index), rect_node(other_index));
                }
            });
        }
    }
    let mut nets: Vec<Vec<Island>> = vec![Vec::new(); design.nets.len()];
    let mut island_of_root = FxHashMap::default();
    for (net, islands) in design.net_ids().zip(&mut nets) {
        for &pad in &design.nets[net].pads {
            let root = joined.find_mut(pad_node(pad, net));
            let island = *island_of_root.entry(root).or_insert_with(|| {
                islands.push(Island::default());
                islands.len() - 1
            });
            islands[island].pads.push(pad);
        }
    }
    for (rect_index, _, net) in conductors() {
        if let Some(&island) = island_of_root.get(&joined.find_mut(rect_node(rect_index))) {
            nets[net.index()][island].bodies.push(rect_index);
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
