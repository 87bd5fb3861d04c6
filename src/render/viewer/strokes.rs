//! Wire segments and vias as the rows of numbers that the script reads.

use rustc_hash::FxHashMap;

use super::scale::{NONE, Scale, net_number};
use crate::design::{Design, LayerId, LayerSet, NetId, Origin, Wiring};
use crate::geometry::{Nm, Segment};

/// A stroke's net, level, width, x, y, dx and dy, and the steps that lay it and rip it up. The level
/// is a wire's layer, or for a via −1 minus its index in [`Rows::spans`]. Steps count from 1, and 0
/// is before routing. A missing number is [`NONE`].
pub(super) type Row = [Nm; 9];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Level {
    Wire(LayerId),
    Via(LayerSet),
}

/// A wire segment or a via.
#[derive(Clone, Copy, Debug)]
pub(super) struct Copper {
    pub net: Option<NetId>,
    pub level: Level,
    pub segment: Segment,
    pub width: Nm,
    pub laid: usize,
    pub ripped: Option<usize>,
}

/// The copper of `wiring`, whose via types are those of `design`.
pub(super) fn copper<'a>(
    design: &'a Design,
    wiring: &'a Wiring,
) -> impl Iterator<Item = (Copper, Origin)> + 'a {
    let lasting = |net, level, segment, width| Copper {
        net,
        level,
        segment,
        width,
        laid: 0,
        ripped: None,
    };
    let wires = wiring.wires.iter().flat_map(move |wire| {
        let piece = move |segment| lasting(wire.net, Level::Wire(wire.layer), segment, wire.width);
        (wire.segments().map(piece)).map(|piece| (piece, wire.origin))
    });
    let vias = wiring.vias.iter().map(move |via| {
        let kind = &design.via_types[via.kind];
        let level = Level::Via(kind.layers.and(design.all_layers()));
        let piece = lasting(via.net, level, Segment::at(via.at), 2 * kind.radius());
        (piece, via.origin)
    });
    wires.chain(vias)
}

/// Makes rows, and collects the spans of their vias.
pub(super) struct Rows {
    scale: Scale,
    pub spans: Vec<LayerSet>,
    numbers: FxHashMap<LayerSet, usize>,
}

impl Rows {
    pub fn new(scale: Scale) -> Self {
        Self {
            scale,
            spans: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn of_wiring(&mut self, design: &Design, wiring: &Wiring) -> Vec<Row> {
        (copper(design, wiring).map(|(piece, _)| self.row(piece))).collect()
    }

    pub fn row(&mut self, piece: Copper) -> Row {
        let level = match piece.level {
            Level::Wire(layer) => layer.index() as Nm,
            Level::Via(span) => {
                let number = self.numbers.entry(span).or_insert_with(|| {
                    self.spans.push(span);
                    self.spans.len() - 1
                });
                -1 - *number as Nm
            }
        };
        let [x, y, dx, dy] = self.scale.line(piece.segment);
        let (net, width) = (net_number(piece.net), self.scale.length(piece.width));
        let ripped = piece.ripped.map_or(NONE, |step| step as Nm);
        [net, level, width, x, y, dx, dy, piece.laid as Nm, ripped]
    }
}
