//! Finds the islands of a chip's nets: the groups of metal that are connected.

use petgraph::unionfind::UnionFind;

use super::polygons::Polygons;
use crate::check::islands::Island;
use crate::design::{Design, MetalRect, NetId, Owner, PadId, Process, Role};

/// The islands of the net that has these `rects` and `polygons`. Their `bodies` are indices into `rects`.
///
/// All shapes of one pin count as connected. So do a net's power grid and all pins that it feeds.
pub(crate) fn islands(
    design: &Design,
    process: &Process,
    net: NetId,
    rects: &[MetalRect],
    polygons: &Polygons,
) -> Vec<Island> {
    let pads = &design.nets[net].pads;
    // `joined` numbers the rectangles, then the pads, and last the power grid.
    let grid = rects.len() + pads.len();
    let node_of = |pad: PadId| match pads.binary_search(&pad) {
        Ok(index) if !process.is_supply[pad.index()] => rects.len() + index,
        _ => grid,
    };

    let mut joined = UnionFind::new(grid + 1);
    for (index, metal) in rects.iter().enumerate() {
        match metal.owner {
            Owner::Pad(pad) => joined.union(index, node_of(pad)),
            _ if metal.role == Role::Fixed => joined.union(index, grid),
            owner => index > 0 && rects[index - 1].owner == owner && joined.union(index - 1, index),
        };
    }
    for pair in polygons.iter().flat_map(|polygon| polygon.windows(2)) {
        joined.union(pair[0], pair[1]);
    }
    let (mut islands, mut island_of_root) = (Vec::new(), vec![None; grid + 1]);
    for &pad in pads {
        let island = *island_of_root[joined.find_mut(node_of(pad))].get_or_insert_with(|| {
            islands.push(Island::default());
            islands.len() - 1
        });
        islands[island].pads.push(pad);
    }
    // Only a net that is open needs to know where its islands lie.
    for index in 0..if islands.len() > 1 { rects.len() } else { 0 } {
        if let Some(island) = island_of_root[joined.find_mut(index)] {
            islands[island].bodies.push(index);
        }
    }
    islands
}

/// How many connections the `chosen` nets need in all.
pub(crate) fn connections(design: &Design, chosen: &impl Fn(NetId) -> bool) -> usize {
    let Some(process) = &design.process else {
        return 0;
    };
    let of_net = |net: NetId| {
        let pads = &design.nets[net].pads;
        let fed = pads.iter().filter(|pad| process.is_supply[pad.index()]);
        (pads.len() - fed.count().saturating_sub(1)).saturating_sub(1)
    };
    let nets = design.net_ids().filter(|&net| chosen(net));
    nets.map(of_net).sum()
}
