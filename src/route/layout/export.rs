//! Turns the layout's trees into the wiring of a design.

use super::store::Layout;
use crate::check::NetWiring;
use crate::design::{Design, Mask, NetId, Origin, RectWiring, Via, Wire, Wiring};
use crate::route::copper::{Chain, Piece, RouteTree, chains};

/// All wiring of `net`: the design's, and the routed copper.
pub(crate) fn net_wiring(layout: &Layout, net: NetId) -> NetWiring {
    let mut wiring = NetWiring::of(&layout.job.design, net);
    for piece in &layout.tree(net).pieces {
        match *piece {
            Piece::Wire {
                layer,
                segment,
                width,
            } => wiring.wires.push((layer, segment, width)),
            Piece::Via { at, kind, .. } => wiring.vias.push((at, kind)),
            Piece::Patch(_) => {}
        }
    }
    wiring
}

/// The job's design with all routed copper added.
pub(crate) fn routed_design(layout: &Layout) -> Design {
    let design = &layout.job.design;
    with_wiring(
        design.clone(),
        design
            .net_ids()
            .map(|net| wiring_of(design, net, layout.tree(net)))
            .collect(),
    )
}

/// `design` with the wiring of some trees added.
pub(crate) fn with_wiring(mut design: Design, parts: Vec<Wiring>) -> Design {
    let Wiring {
        wires,
        vias,
        rect_wiring,
    } = &mut design.wiring;
    wires.reserve(parts.iter().map(|part| part.wires.len()).sum());
    vias.reserve(parts.iter().map(|part| part.vias.len()).sum());
    for part in parts {
        wires.extend(part.wires);
        vias.extend(part.vias);
        rect_wiring.extend(part.rect_wiring);
    }
    design.split_new_wires();
    design
}

pub(crate) fn wiring_of(design: &Design, id: NetId, tree: &RouteTree) -> Wiring {
    let (net, origin, mut wiring) = (Some(id), Origin::New, Wiring::default());
    // The tapers of a chip's net stay apart from its other wires.
    let has_tapers = design
        .process
        .as_ref()
        .is_some_and(|process| process.nondefault_rule(id).is_some());
    if !has_tapers {
        let wire = |Chain {
                        layer,
                        width,
                        points,
                    }| Wire {
            net,
            layer,
            width,
            points,
            origin,
        };
        wiring.wires.extend(chains(tree).into_iter().map(wire));
    }
    for piece in &tree.pieces {
        match *piece {
            Piece::Wire {
                layer,
                segment,
                width,
            } if has_tapers => {
                wiring.wires.push(Wire {
                    net,
                    layer,
                    width,
                    points: vec![segment.a, segment.b],
                    origin,
                });
            }
            Piece::Wire { .. } => {}
            Piece::Patch(patch) if patch.is_implied => {}
            Piece::Via { at, kind, .. } => wiring.vias.push(Via {
                net,
                kind,
                at,
                origin,
            }),
            Piece::Patch(patch) => wiring.rect_wiring.push(RectWiring {
                net,
                rects: vec![(Mask::metal(patch.layer), patch.rect())],
                origin,
                is_fixed: false,
            }),
        }
    }
    wiring
}
