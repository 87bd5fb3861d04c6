//! Reads wires and vias, which have the same syntax in designs and sessions.

use super::figure::{Figure, Scale};
use super::library::Padstacks;
use crate::design::{Design, NetId, Origin, Via, Wire};
use crate::formats::error::ParseError;
use crate::formats::limits::Tally;
use crate::formats::sexpr::List;

pub(super) struct WiringReader<'a> {
    pub scale: Scale,
    pub padstacks: &'a Padstacks,
    pub tally: Tally,
}

impl WiringReader<'_> {
    /// Adds `list` to the design if it is a wire or via. Skips filled shapes, which are read as
    /// planes.
    pub fn add(
        &mut self,
        list: &List,
        net: Option<NetId>,
        origin: Origin,
        design: &mut Design,
    ) -> Result<(), ParseError> {
        let mut count = |pieces| {
            self.tally
                .add(Tally::of_pieces(pieces))
                .map_err(|why| list.error(why))
        };
        if list.is("via") {
            let kind = self.padstacks.via_type(list.atom(0, "a name")?, design)?;
            let places = self.scale.points(list, 1)?;
            count(places.len())?;
            let via = |at| Via {
                net,
                kind,
                at,
                origin,
            };
            design.wiring.vias.extend(places.into_iter().map(via));
        } else if list.is("wire") {
            let Figure {
                layer,
                width,
                mut points,
                is_filled,
            } = Figure::first_in(list, self.scale)?;
            if is_filled {
                return Ok(());
            }
            let unknown = || layer.error(design.no_layer(&layer.text));
            let layer = design.layer_named(&layer.text).ok_or_else(unknown)?;
            if let [only] = points[..] {
                points.push(only);
            }
            count(points.len() - 1)?;
            design.wiring.wires.push(Wire {
                net,
                layer,
                width,
                points,
                origin,
            });
        }
        Ok(())
    }
}
