//! Decides on which pours a round relies, and carries the copper of their nets into the next round.

use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use rustc_hash::FxHashMap;

use crate::check::islands_with;
use crate::design::{BodyIndex, LayerId, NetId};
use crate::fill::{FillRegion, fill_regions};
use crate::geometry::{Nm, Rect};
use crate::route::copper::{LayerPoint, Piece, RouteTree};
use crate::route::job::{Job, Setup, is_background};

/// The fill that the first round counts as connections. New wires will cut an outer pour that only
/// fills the room between them. So a net relies on its planes alone, or else on the side with the
/// fewest pads, and each of its other pads gets a via.
pub(crate) fn first_fill(setup: &Setup, index: &BodyIndex) -> Vec<FillRegion> {
    let design = &setup.design;
    let mut fill = fill_regions(design, index);
    let has_work = || {
        let mut islands = design.net_ids().zip(islands_with(design, index, &fill));
        islands.any(|(net, islands)| setup.is_chosen(net) && islands.len() > 1)
    };
    if !design.describes_fabrication || !has_work() {
        return fill;
    }
    let mut pads = vec![0; design.layers.len()];
    let surface = design
        .pads
        .iter()
        .filter(|pad| pad.is_surface)
        .filter_map(|pad| pad.copper.first());
    surface
        .flat_map(|(layers, _)| layers.iter())
        .for_each(|layer| pads[layer.index()] += 1);
    let risk = |layer: LayerId| {
        if design.is_plane_layer(layer) {
            0
        } else {
            1 + pads[layer.index()]
        }
    };
    let is_background =
        Vec::from_iter((0..design.pours.len()).map(|pour| is_background(design, pour)));
    let mut safest = FxHashMap::default();
    for region in fill.iter().filter(|region| is_background[region.pour]) {
        let known = safest.entry(region.net).or_insert(usize::MAX);
        *known = risk(region.layer).min(*known);
    }
    // A net that has vias keeps the way in which its designer has connected it.
    for net in design.wiring.vias.iter().filter_map(|via| via.net) {
        safest.remove(&net);
    }
    fill.retain(|region| {
        !is_background[region.pour]
            || safest
                .get(&region.net)
                .is_none_or(|&least| risk(region.layer) == least)
    });
    fill
}

/// `tree`, which an earlier round routed, with its contacts on the terminals that `net` has now.
pub(crate) fn reattached(job: &Job, net: NetId, tree: &RouteTree) -> Arc<RouteTree> {
    let spec = job.spec(net);
    let ports = spec.ports.iter().filter(|port| port.pour_layer.is_none());
    let ports =
        ports.map(|port| GeomWithData::new(Rectangle::from(port.shape.bounds().envelope()), port));
    let ports = RTree::bulk_load(ports.collect());
    let terminal_at = |spot @ (at, layer): LayerPoint, radius: Nm| {
        let near = ports.locate_in_envelope_intersecting(Rect::at(at).grown(radius).envelope());
        let mut near = near
            .map(|entry| entry.data)
            .filter(|_| tree.contacts.contains_key(&spot));
        let port = near.find(|port| {
            port.layers.contains(layer) && port.shape.depth(at) > -radius as f64 / 2.0
        });
        let mut areas = spec.areas.iter().filter(|area| area.region.layer == layer);
        port.map(|port| port.terminal).or_else(|| {
            Some(
                areas
                    .find(|area| area.region.holds_end(&job.design, at, radius))?
                    .terminal,
            )
        })
    };
    let mut new = RouteTree {
        pieces: tree.pieces.clone(),
        ..RouteTree::default()
    };
    for piece in &tree.pieces {
        let radius = match *piece {
            Piece::Via { kind, .. } => job.design.via_types[kind].radius(),
            Piece::Wire { width, .. } => width / 2,
            Piece::Patch(_) => 0,
        };
        new.contacts.extend(
            piece
                .ends()
                .filter_map(|spot| Some((spot, terminal_at(spot, radius)?))),
        );
    }
    new.prune();
    new.finalized(spec.terminals.len())
}
