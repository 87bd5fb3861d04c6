//! Reads planes, and wires that are filled shapes, as pours. A DSN gives only their outlines.

use super::figure::{Figure, Scale};
use super::network::Nets;
use crate::design::{Design, Pour};
use crate::formats::error::ParseError;
use crate::formats::limits::Tally;
use crate::formats::sexpr::List;
use crate::geometry::ring_area;

pub(super) fn read_planes(
    root: &List,
    scale: Scale,
    nets: &mut Nets,
    design: &mut Design,
    tally: &mut Tally,
) -> Result<(), ParseError> {
    let [structure, wiring] = ["structure", "wiring"].map(|name| root.section(name));
    let (structure_scale, wiring_scale) = (scale.within(structure)?, scale.within(wiring)?);
    let planes = structure
        .all("plane")
        .map(|plane| (structure_scale, plane, plane.atoms.first()));
    let wires = wiring
        .all("wire")
        .map(|wire| (wiring_scale, wire, wire.value("net")));
    for (scale, list, net) in planes.chain(wires) {
        let figure = Figure::first_in(list, scale)?;
        if !figure.is_filled {
            continue;
        }
        let net = nets.of_copper(net, design)?;
        for shape in figure
            .less_windows(list, scale)?
            .iter()
            .filter(|shape| !shape.ring().is_empty())
        {
            // The smaller plane has priority, since it may lie inside a larger one.
            let priority = -ring_area(&figure.ring()).abs() as i64;
            for layer in figure.layers(design).iter() {
                tally
                    .add(Tally::of([shape]))
                    .map_err(|why| list.error(why))?;
                design.pours.push(Pour {
                    priority,
                    ..Pour::with_defaults(net, layer, shape.ring().to_vec())
                });
            }
        }
    }
    Ok(())
}
