//! Reads solder mask openings. From KiCad 7, an opening that exposes two nets is a DRC error.

use super::context::{Context, Parent};
use super::drawing::Drawing;
use super::layers::is_on;
use super::syntax::{coordinate, has_word, kind_of, shown};
use super::text::read_text;
use super::version;
use crate::design::{BodyIndex, Design, LayerId, LayerSet, NetId, Obstacle, ObstacleKind, Owner};
use crate::formats::error::ParseError;
use crate::formats::sexpr::List;
use crate::geometry::{Nm, Shape};

/// The copper layers that `item` exposes. Empty if KiCad does not check it for mask bridges.
fn exposed_layers(context: &Context, item: &List, parent: &Parent) -> LayerSet {
    let is_checked = context.metadata.version >= version::SEVEN
        && !has_word(parent.inherited.section("attr"), "allow_soldermask_bridges");
    let sides = [("F.Mask", 0), ("B.Mask", context.design.layers.len() - 1)].into_iter();
    let exposed = sides.filter(|(name, _)| {
        is_checked
            && [name, "*.Mask", "F&B.Mask"]
                .iter()
                .any(|name| is_on(item, name))
    });
    exposed.map(|(_, layer)| LayerId::new(layer)).collect()
}

fn add_opening(context: &mut Context, shape: &Shape, layers: LayerSet, net: Option<NetId>) {
    let name = format!(
        "the opening in the solder mask at {}",
        shown(shape.bounds().centre())
    );
    let opening = Obstacle::new(
        ObstacleKind::MaskOpening,
        name,
        shape.grown(context.rules.from_mask_opening),
        layers,
    );
    context.design.obstacles.push(Obstacle {
        open_to: Vec::from_iter(net),
        ..opening
    });
}

/// Adds a pad's opening as an obstacle, if it reaches beyond the `clearance` that other nets keep
/// anyway.
pub(super) fn add_pad_opening(
    context: &mut Context,
    item: &List,
    parent: &Parent,
    copper: &[(LayerSet, Shape)],
    clearance: Nm,
) -> Result<(), ParseError> {
    let margins = [item, parent.inherited].map(|list| list.value("solder_mask_margin"));
    let usual = context.setup.value("pad_to_mask_clearance");
    let mut margin = 0;
    for given in margins.into_iter().chain([usual]).flatten() {
        margin = coordinate(given)?;
        if margin != 0 {
            break;
        }
    }
    let (exposed, net) = (exposed_layers(context, item, parent), context.nets.of(item));
    let reach = margin + context.rules.from_mask_opening;
    for (layers, shape) in copper
        .iter()
        .filter(|(layers, _)| reach > clearance && layers.meets(exposed))
    {
        add_opening(
            context,
            &shape.grown(margin.max(0)),
            layers.and(exposed),
            net,
        );
    }
    Ok(())
}

/// Adds a drawing or text on a mask layer as an obstacle.
pub(super) fn read_drawn_opening(
    context: &mut Context,
    item: &List,
    parent: &Parent,
) -> Result<(), ParseError> {
    let layers = exposed_layers(context, item, parent);
    let shapes = match kind_of(item).as_str() {
        _ if layers.is_empty() => Vec::new(),
        "text" | "property" => read_text(context, item, parent)?.lines,
        _ => Drawing::read(item, &parent.place)?
            .iter()
            .flat_map(Drawing::shapes)
            .collect(),
    };
    shapes
        .iter()
        .for_each(|shape| add_opening(context, shape, layers, None));
    Ok(())
}

/// Lets a net cross each opening that already exposes one of its pads, so that the pad can be
/// reached.
pub(super) fn let_exposed_pads_out(design: &mut Design) {
    let is_opening = |obstacle: &Obstacle| obstacle.kind == ObstacleKind::MaskOpening;
    if !design.obstacles.iter().any(is_opening) {
        return;
    }
    let index = BodyIndex::new(design);
    for opening in design.obstacles.iter_mut().filter(|each| is_opening(each)) {
        for (_, body) in index.near(opening.shape.bounds()) {
            let is_bare = matches!(body.owner, Owner::Pad(_))
                && body.layers.meets(opening.layers)
                && body.shape.closer_than(&opening.shape, 0);
            opening.open_to.extend(body.net.filter(|_| is_bare));
        }
        opening.open_to.sort_unstable();
        opening.open_to.dedup();
    }
}
