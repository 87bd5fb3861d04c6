//! Enforces the size limits while a board is read. A few words can describe a circle of many
//! segments.

use super::drawing::Drawing;
use crate::design::Design;
use crate::formats::error::ParseError;
use crate::formats::limits::{Tally, check_name, over};
use crate::formats::sexpr::List;

/// The limit for via sizes, zones, closed edges and zone cut-outs. Each takes quadratic time.
const MAX_PER_KIND: usize = 10_000;

#[derive(Default)]
pub(super) struct Budget {
    tally: Tally,
    counted: Counted,
    closed_edges: usize,
}

/// How many items of each kind have been counted already.
#[derive(Default)]
struct Counted {
    pads: usize,
    obstacles: usize,
    wires: usize,
    vias: usize,
    pours: usize,
    lines: usize,
}

impl Budget {
    /// Counts what reading `item` has added.
    pub fn count_new(
        &mut self,
        item: &List,
        design: &Design,
        edges: &[Drawing],
    ) -> Result<(), ParseError> {
        let wiring = &design.wiring;
        let now = Counted {
            pads: design.pads.len(),
            obstacles: design.obstacles.len(),
            wires: wiring.wires.len(),
            vias: wiring.vias.len(),
            pours: design.pours.len(),
            lines: edges.len(),
        };
        let Counted {
            pads,
            obstacles,
            wires,
            vias,
            pours,
            lines,
        } = std::mem::replace(&mut self.counted, now);
        let of_pads = design.pads[pads..]
            .iter()
            .map(|pad| Tally::of_pad(pad.copper.iter().map(|(_, shape)| shape)));
        let of_obstacles = Tally::of(
            design.obstacles[obstacles..]
                .iter()
                .map(|obstacle| &obstacle.shape),
        );
        let polylines = wiring.wires[wires..].iter().map(|wire| &wire.points);
        let polylines = polylines
            .chain(design.pours[pours..].iter().map(|pour| &pour.outline))
            .chain(edges[lines..].iter().map(|edge| &edge.points));
        let pieces =
            polylines.map(|points| points.len() - 1).sum::<usize>() + wiring.vias.len() - vias;
        let mut added = of_pads.chain([of_obstacles, Tally::of_pieces(pieces)]);
        added
            .try_for_each(|more| self.tally.add(more))
            .map_err(|why| item.error(why))?;

        self.closed_edges += edges[lines..]
            .iter()
            .filter(|edge| edge.points.first() == edge.points.last())
            .count();
        let alike = [
            (design.via_types.len(), "sizes of via"),
            (design.pours.len(), "zones"),
            (self.closed_edges, "closed edges"),
            (item.all("polygon").count(), "windows"),
        ];
        match alike.into_iter().find(|(count, _)| *count > MAX_PER_KIND) {
            Some((_, what)) => Err(item.error(over(MAX_PER_KIND, what))),
            None => design.pads[pads..]
                .iter()
                .try_for_each(|pad| check_name(&pad.name))
                .map_err(|why| item.error(why)),
        }
    }

    /// Counts a line that is only drawn, such as silkscreen.
    pub fn count_drawing(&mut self, item: &List, corners: usize) -> Result<(), ParseError> {
        self.tally
            .add(Tally::of_drawing(corners))
            .map_err(|why| item.error(why))
    }
}
