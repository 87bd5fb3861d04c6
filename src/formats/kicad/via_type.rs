//! Via types, which a board does not list: each size and layer span that occurs is one.

use crate::design::{Design, LayerSet, ViaType, ViaTypeId};
use crate::geometry::{Nm, Point, Shape};

/// The type of a round via, which is added if it is new.
pub(super) fn via_type(
    design: &mut Design,
    diameter: Nm,
    drill: Nm,
    layers: LayerSet,
) -> ViaTypeId {
    let via = ViaType {
        name: String::new(),
        shape: Shape::circle(Point::default(), diameter),
        layers,
        drill: Some(drill),
    };
    let known = design.via_types.iter().position(|known| *known == via);
    ViaTypeId::new(known.unwrap_or_else(|| {
        design.via_types.push(via);
        design.via_types.len() - 1
    }))
}
