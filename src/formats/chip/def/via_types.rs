//! The design's via types: one for each via of the library, and one for each rotation in use.

use super::context::Context;
use crate::design::{LayerRect, LayerSet, ViaRects, ViaType, ViaTypeId};
use crate::formats::chip::library::Library;
use crate::formats::chip::orientation::Orientation;
use crate::geometry::{Point, Shape};

/// Adds a via type for each via of the library that has none yet, in the library's order.
pub(super) fn define_via_types(context: &mut Context) {
    for via in context.design.via_types.len()..context.library.vias.len() {
        add_via_type(context, via, Orientation::NORTH);
    }
}

fn add_via_type(context: &mut Context, via: usize, turn: Orientation) {
    let via = &context.library.vias[via];
    let rects = turn.place(&via.rects, Point::default());
    let rects: Vec<LayerRect> = rects.filter(|(_, rect)| rect.short_side() > 0).collect();
    let metal = || rects.iter().filter(|(mask, _)| !mask.is_cut());
    let layers: LayerSet = metal().map(|(mask, _)| mask.layer()).collect();
    let corners = rects.iter().flat_map(|(_, rect)| [rect.min, rect.max]);
    let reach = corners
        .map(|corner| corner.x.abs().max(corner.y.abs()))
        .max();
    // The router can use a via only if its origin is on the metal of two adjacent layers.
    let at_origin = metal().filter(|(_, rect)| rect.surrounds(Point::default()));
    let reached: LayerSet = at_origin.map(|(mask, _)| mask.layer()).collect();
    let is_usable = turn == Orientation::NORTH
        && reached == layers
        && is_enclosed(&context.library, &rects)
        && matches!(Vec::from_iter(layers.iter())[..], [low, high]
            if low.index() + 1 == high.index()
                && rects.iter().all(|(mask, _)| !mask.is_cut() || mask.layer() == low));
    context.design.via_types.push(ViaType {
        name: via.name.clone(),
        shape: Shape::circle(Point::default(), 2 * reach.unwrap_or(0)),
        layers,
        drill: None,
    });
    context.process.vias.push(ViaRects {
        rank: is_usable.then_some(via.source as u8),
        rects,
    });
}

/// Whether a via's own metal overhangs its cuts as the rules for ordinary wires ask. Some libraries have
/// vias that rely on a pin for that.
fn is_enclosed(library: &Library, rects: &[LayerRect]) -> bool {
    let (cuts, metal): (Vec<LayerRect>, Vec<_>) = rects.iter().partition(|(mask, _)| mask.is_cut());
    cuts.iter().all(|&(mask, cut)| {
        let mut sides = library.rules[mask.index()]
            .enclosures
            .iter()
            .zip(mask.joined());
        sides.all(|(rules, side)| {
            let mut areas = rules
                .iter()
                .filter(|rule| rule.width == 0)
                .flat_map(|rule| rule.areas(cut))
                .peekable();
            areas.peek().is_none()
                || areas.any(|area| {
                    metal
                        .iter()
                        .any(|&(on, rect)| on == side && rect.encloses(area))
                })
        })
    })
}

pub(super) fn via_type(context: &mut Context, via: usize, turn: Orientation) -> ViaTypeId {
    define_via_types(context);
    if turn == Orientation::NORTH {
        return ViaTypeId::new(via);
    }
    let next = ViaTypeId::new(context.design.via_types.len());
    let kind = *context.turned_vias.entry((via, turn)).or_insert(next);
    if kind == next {
        add_via_type(context, via, turn);
    }
    kind
}
