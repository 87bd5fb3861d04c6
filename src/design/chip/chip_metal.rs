//! All metal of a chip, by net and by place.

use std::sync::Arc;

use rayon::prelude::*;

use super::metal::{MetalRect, Role};
use super::tapers::Tapers;
use crate::design::body::Owner;
use crate::design::ids::NetId;
use crate::design::layer::LayerSet;
use crate::design::model::{Design, Net};
use crate::design::process::{LayerRect, Mask, NonDefaultRule, Process};
use crate::geometry::{Nm, PackedRect, Rect, RectBins};

/// How many of a chip's nets a thread takes at once: few enough that no thread waits long for another.
pub(crate) const NETS_PER_TASK: usize = 64;

pub(crate) struct ChipMetal {
    pub process: Arc<Process>,
    /// The rectangles of each net's pads and wiring, and last those of no net. The rectangles of one
    /// item follow each other. The cells' other shapes are in no list.
    lists: Vec<Vec<MetalRect>>,
    masks: Vec<MaskIndex>,
}

struct MaskIndex {
    /// The rectangles that are in no cell, by their list and their place in it.
    bins: RectBins<[u32; 2]>,
    /// The greatest width and the greatest non-default spacing of any rectangle.
    widest: Nm,
    spacing: Nm,
}

/// What some of the lists, or the cells, add to the index of one mask.
#[derive(Clone, Default)]
struct MaskPart {
    entries: Vec<(PackedRect, [u32; 2])>,
    widest: Nm,
    spacing: Nm,
}

impl ChipMetal {
    /// `process` is that of `design`. The wiring has the spacings of those non-default rules that `count`.
    pub fn new(
        design: &Design,
        process: &Arc<Process>,
        count: fn(&NonDefaultRule) -> bool,
    ) -> Self {
        let mut items = vec![Vec::new(); design.nets.len() + 1];
        for (owner, net) in design.chip_items() {
            items[net.map_or(design.nets.len(), NetId::index)].push(owner);
        }
        let list = |(index, owners): (usize, Vec<Owner>)| {
            let mut metal = Vec::with_capacity(2 * owners.len());
            for owner in owners {
                design.push_rects(process, owner, &mut metal);
            }
            let net = NetId::new(index);
            let is_fed = |net: &Net| net.pads.iter().any(|pad| process.is_supply[pad.index()]);
            if design
                .nets
                .get(index)
                .is_some_and(|net| net.pads.len() > 1 && !is_fed(net))
            {
                let is_special = |metal: &&mut MetalRect| {
                    metal.role == Role::Fixed && matches!(metal.owner, Owner::RectWiring(_))
                };
                metal
                    .iter_mut()
                    .filter(is_special)
                    .for_each(|metal| metal.role = Role::Special);
            }
            if let Some(rule) = process.nondefault_rule(net).filter(|rule| count(rule)) {
                add_spacings(design, rule, &Tapers::new(design, process, net), &mut metal);
            }
            metal
        };
        let lists: Vec<_> = items
            .into_par_iter()
            .with_max_len(NETS_PER_TASK)
            .enumerate()
            .map(list)
            .collect();
        Self {
            masks: index_masks(process, &lists),
            process: Arc::clone(process),
            lists,
        }
    }

    /// The rectangles of the net's pads and wiring.
    pub fn of_net(&self, net: NetId) -> &[MetalRect] {
        &self.lists[net.index()]
    }

    /// The largest distance that a rule of spacing demands between any metal on `mask` and a shape of
    /// `width`.
    pub fn reach(&self, mask: Mask, width: Nm) -> Nm {
        let index = &self.masks[mask.index()];
        self.process
            .rules(mask)
            .reach(index.widest.max(width))
            .max(index.spacing)
    }

    /// Visits each rectangle that meets `area` once.
    #[inline]
    pub fn near(&self, area: LayerRect, visit: impl FnMut(&MetalRect)) {
        self.near_except(area, None, visit);
    }

    /// The same without the rectangles of one instance.
    #[inline]
    pub fn near_except(
        &self,
        (mask, area): LayerRect,
        instance: Option<u32>,
        mut visit: impl FnMut(&MetalRect),
    ) {
        self.masks[mask.index()]
            .bins
            .near(area, |_, [list, index]| {
                visit(&self.lists[list as usize][index as usize]);
            });
        self.process.cells.near((mask, area), instance, |rect| {
            visit(&MetalRect::of_cell(mask, rect))
        });
    }
}

/// Gives the wires and vias among `metal` the spacings of `rule`, unless they are tapers.
fn add_spacings(design: &Design, rule: &NonDefaultRule, tapers: &Tapers, metal: &mut [MetalRect]) {
    for metal in metal
        .iter_mut()
        .filter(|metal| metal.role == Role::Wiring && !metal.mask.is_cut())
    {
        let layer = metal.mask.layer();
        let is_taper = match metal.owner {
            Owner::Wire(index) => {
                let width = design.wiring.wires[index].width;
                width != rule.widths[layer.index()]
                    || tapers.cover(LayerSet::only(layer), metal.rect.grown(-width / 2))
            }
            Owner::Via(index) => {
                let via = &design.wiring.vias[index];
                tapers.cover(design.via_types[via.kind].layers, Rect::at(via.at))
            }
            _ => true,
        };
        metal.spacing = if is_taper {
            0
        } else {
            rule.spacings[layer.index()] as i32
        };
    }
}

fn index_masks(process: &Process, lists: &[Vec<MetalRect>]) -> Vec<MaskIndex> {
    let is_in_cell = |metal: &MetalRect| matches!(metal.owner, Owner::Pad(pad) if pad.index() < process.cells.pads.len());
    let sort_by_mask = |(chunk, lists): (usize, &[Vec<MetalRect>])| {
        let mut masks = vec![MaskPart::default(); process.rules.len()];
        for (list, number) in lists.iter().zip((chunk * NETS_PER_TASK) as u32..) {
            for (metal, index) in list.iter().zip(0..).filter(|(metal, _)| !is_in_cell(metal)) {
                let part = &mut masks[metal.mask.index()];
                part.entries
                    .push((PackedRect::new(metal.rect), [number, index]));
                part.widest = metal.width(process.rules(metal.mask)).max(part.widest);
                part.spacing = part.spacing.max(metal.spacing.into());
            }
        }
        masks
    };
    let mut chunks: Vec<_> = lists
        .par_chunks(NETS_PER_TASK)
        .enumerate()
        .map(sort_by_mask)
        .collect();
    let mut of_cells = vec![MaskPart::default(); process.rules.len()];
    for &(mask, rect) in process
        .cells
        .masters
        .iter()
        .flat_map(|master| master.rects())
    {
        let part = &mut of_cells[mask.index()];
        part.widest = rect.short_side().max(part.widest);
    }
    chunks.push(of_cells);
    let index = |mask: usize| {
        let parts = Vec::from_iter(chunks.iter().map(|masks| &masks[mask]));
        MaskIndex {
            bins: RectBins::new(
                Vec::from_iter(parts.iter().map(|part| &part.entries[..])).concat(),
            ),
            widest: parts.iter().map(|part| part.widest).fold(0, Nm::max),
            spacing: parts.iter().map(|part| part.spacing).fold(0, Nm::max),
        }
    };
    (0..process.rules.len())
        .into_par_iter()
        .with_max_len(1)
        .map(index)
        .collect()
}
