//! Reads the keepouts of the board or of a footprint.

use super::figure::{Figure, Scale};
use crate::design::{Design, Obstacle, ObstacleKind};
use crate::formats::error::ParseError;
use crate::formats::limits::Tally;
use crate::formats::sexpr::List;

/// The keepouts directly inside `parent`.
pub(super) fn read_keepouts(
    parent: &List,
    scale: Scale,
    design: &mut Design,
    tally: &mut Tally,
) -> Result<Vec<Obstacle>, ParseError> {
    let mut keepouts = Vec::new();
    for list in &parent.lists {
        let bars_wires = list.is("keepout") || list.is("wire_keepout");
        let bars_vias = list.is("keepout") || list.is("via_keepout");
        if !bars_wires && !bars_vias {
            continue;
        }
        let figure = Figure::first_in(list, scale)?;
        let (layers, shapes) = (figure.layers(design), figure.less_windows(list, scale)?);
        tally
            .add(Tally::of(&shapes))
            .map_err(|why| list.error(why))?;
        for shape in shapes {
            let [x, y] = shape.bounds().centre().in_mm();
            let name = format!("the keepout at {x:.3},{y:.3}");
            keepouts.push(Obstacle {
                bars_wires,
                bars_vias,
                ..Obstacle::new(ObstacleKind::Keepout, name, shape, layers)
            });
        }
    }
    Ok(keepouts)
}
