//! The shapes that are no wires or vias, as the script reads them.

use serde::Serialize;

use super::scale::{Scale, net_number};
use crate::design::{Design, LayerSet, NetId};
use crate::fill::fill_of;
use crate::geometry::{Nm, Point, Shape};

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Obstacle,
    Surface,
    Plated,
    Pour,
    /// A chip's special wiring, or a patch.
    Metal,
}

/// A shape's name, net, layers, kind and radius, and the corners of its core.
#[derive(Serialize)]
pub(super) struct Item<'a>(&'a str, Nm, Vec<usize>, Kind, Nm, Vec<Nm>);

impl<'a> Item<'a> {
    fn new(
        scale: Scale,
        name: &'a str,
        net: Option<NetId>,
        layers: LayerSet,
        kind: Kind,
        shape: &Shape,
    ) -> Self {
        let corners: Vec<Point> = match shape.ring() {
            [] => shape.edges().flat_map(|line| [line.a, line.b]).collect(),
            ring => ring.to_vec(),
        };
        Self(
            name,
            net_number(net),
            indices(layers),
            kind,
            scale.length(shape.radius),
            scale.points(&corners),
        )
    }
}

pub(super) fn indices(layers: LayerSet) -> Vec<usize> {
    layers.iter().map(|layer| layer.index()).collect()
}

/// The obstacles and pads, which no run changes.
pub(super) fn placed(design: &Design, scale: Scale) -> Vec<Item<'_>> {
    let (all, min_width, mut items) = (design.all_layers(), design.min_drawn_width(), Vec::new());
    let mut add = |name, net, layers: LayerSet, kind, shape: &Shape| {
        if shape.bounds().short_side() >= min_width {
            items.push(Item::new(scale, name, net, layers.and(all), kind, shape));
        }
    };
    for obstacle in &design.obstacles {
        let (name, shape) = (obstacle.name.as_str(), &obstacle.shape);
        add(name, None, obstacle.layers, Kind::Obstacle, shape);
    }
    for pad in &design.pads {
        let kind = match pad.is_surface {
            true => Kind::Surface,
            false => Kind::Plated,
        };
        for (layers, shape) in &pad.copper {
            add(&pad.name, pad.net, *layers, kind, shape);
        }
    }
    items
}

/// The fill of the pours, and a chip's rectangles of wiring.
pub(super) fn filled(design: &Design, scale: Scale) -> Vec<Item<'static>> {
    let pours = fill_of(design).into_iter().map(|region| {
        let (layers, shape) = (
            LayerSet::only(region.layer),
            Shape::polygon(region.core.ring(), 0),
        );
        Item::new(scale, "pour", Some(region.net), layers, Kind::Pour, &shape)
    });
    let shows_patches = design.min_drawn_width() == 0;
    let wiring = design.wiring.rect_wiring.iter();
    let metal = (wiring.filter(|wiring| wiring.is_fixed || shows_patches)).flat_map(|wiring| {
        let name = match wiring.is_fixed {
            true => "special wiring",
            false => "patch",
        };
        let rects = wiring.rects.iter().filter(|(mask, _)| !mask.is_cut());
        rects.map(move |&(mask, rect)| {
            let (layers, shape) = (LayerSet::only(mask.layer()), Shape::rect(rect));
            Item::new(scale, name, wiring.net, layers, Kind::Metal, &shape)
        })
    });
    pours.chain(metal).collect()
}
