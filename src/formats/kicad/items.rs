//! Records which item of the file each pad, obstacle, pour and wire comes from, so that custom rules
//! can ask about it.

use crate::design::{Design, LayerId, LayerSet, Origin, Tags, ViaKind};
use crate::formats::sexpr::List;

/// What a tag stands for.
#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    /// An item of the file, and the index of its footprint.
    Read(&'a List<'a>, Option<usize>),
    NewTrack(LayerId),
    /// Its layers, and whether it is a microvia.
    NewVia(LayerSet, bool),
    /// Any part of the board's outline.
    Edge,
}

pub(super) struct Items<'a> {
    /// Indexed by tag.
    pub all: Vec<Item<'a>>,
    pub footprints: Vec<&'a List<'a>>,
    pub tags: Tags,
}

impl<'a> Items<'a> {
    pub fn new(design: &Design) -> Self {
        let mut all = vec![Item::Edge, Item::NewVia(design.all_layers(), false)];
        let first_track = all.len();
        all.extend(design.all_layers().iter().map(Item::NewTrack));
        let new_wires = (first_track..all.len()).collect();
        let partial = [ViaKind::Blind, ViaKind::Buried, ViaKind::Micro]
            .into_iter()
            .flat_map(|kind| {
                design
                    .spans_of(kind)
                    .map(move |span| (span, kind == ViaKind::Micro))
            });
        let new_partial_vias = partial.map(|(span, is_micro)| {
            all.push(Item::NewVia(span, is_micro));
            ((span, is_micro), all.len() - 1)
        });
        Self {
            tags: Tags {
                edge: 0,
                new_via: 1,
                new_partial_vias: new_partial_vias.collect(),
                new_wires,
                ..Tags::default()
            },
            all,
            footprints: Vec::new(),
        }
    }

    /// Gives the tag of `item` to all that reading it has added to `design`.
    pub fn record(&mut self, item: &'a List<'a>, footprint: Option<usize>, design: &Design) {
        let (tag, tags) = (self.all.len(), &mut self.tags);
        let mut is_used = false;
        for (list, count) in [
            (&mut tags.pads, design.pads.len()),
            (&mut tags.obstacles, design.obstacles.len()),
            (&mut tags.pours, design.pours.len()),
        ] {
            is_used |= list.len() < count;
            list.resize(count, tag);
        }
        let wiring = &design.wiring;
        let last = [
            wiring.wires.last().map(|wire| wire.origin),
            wiring.vias.last().map(|via| via.origin),
        ];
        let is_own =
            |origin| matches!(origin, Origin::Input { mark, .. } if mark == item.span.start);
        if last.into_iter().flatten().any(is_own) {
            tags.wiring.insert(item.span.start, tag);
            is_used = true;
        }
        self.all
            .extend(is_used.then_some(Item::Read(item, footprint)));
    }
}
