//! Planes, and wires that are areas. A DSN gives only their outlines.

use super::Notes;
use super::figure::{Figure, Scale};
use super::parts::less_windows;
use crate::design::{Design, Pour};
use crate::formats::Flaw;
use crate::formats::sexpr::List;
use crate::geometry::ring_area;

pub(super) fn read_planes(
    root: &List,
    scale: Scale,
    notes: &Notes,
    design: &mut Design,
) -> Result<(), Flaw> {
    let [structure, wiring] = ["structure", "wiring"].map(|name| root.section(name));
    let planes = structure
        .all("plane")
        .map(|plane| (structure, plane, plane.atoms.first()));
    let wires = wiring
        .all("wire")
        .map(|wire| (wiring, wire, wire.value("net")));
    for (section, list, net) in planes.chain(wires) {
        let scale = scale.within(section)?;
        let figure = Figure::first_in(list, scale)?;
        let net = net
            .and_then(|name| notes.nets.get(name.text.as_ref()))
            .copied();
        if !figure.is_filled {
            continue;
        }
        for shape in less_windows(&figure, list, scale)?
            .iter()
            .filter(|shape| !shape.ring().is_empty())
        {
            // A small plane that lies in a large one is meant to have the room.
            let priority = -ring_area(&figure.ring()).abs() as i64;
            let layers = figure.layers(design).iter();
            design.pours.extend(layers.map(|layer| Pour {
                priority,
                ..Pour::usual(net, layer, shape.ring().to_vec())
            }));
        }
    }
    Ok(())
}
