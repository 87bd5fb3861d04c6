//! Antenna ratios. The masks are made from the bottom up, and each gate bears the metal of each mask that
//! is joined to it by then.

use petgraph::unionfind::UnionFind;

use super::polygons::Polygons;
use crate::check::verdict::Antenna;
use crate::design::{Design, Mask, MetalRect, NetId, Owner, PadId, Process, Role};
use crate::geometry::{MICRON, Nm, union_size};

impl Antenna {
    pub(super) fn new(
        design: &Design,
        process: &Process,
        net: NetId,
        fault: &AntennaFault,
    ) -> Self {
        Self {
            net: design.nets[net].name.clone(),
            layer: process.rules(fault.mask).name.clone(),
            pin: design.pads[fault.pad].name.clone(),
            ratio: fault.ratio,
            limit: fault.limit,
        }
    }
}

/// A gate over a ratio.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AntennaFault {
    pub pad: PadId,
    pub mask: Mask,
    pub ratio: f64,
    pub limit: f64,
}

/// A pin that leads to gates or to diffusion. Its areas are in µm².
struct Pin {
    pad: PadId,
    /// The index of one of its rectangles.
    rect: usize,
    gate: f64,
    diffusion: f64,
    /// The sums of its ratios so far: for metal and for cuts, each of the top and of the side area.
    sums: [[f64; 2]; 2],
}

/// The top area and the side area, in µm², of metal on `mask` with this area and perimeter.
fn areas(process: &Process, mask: Mask, (area, perimeter): (i64, Nm)) -> [f64; 2] {
    let side = perimeter as f64 * process.rules(mask).antenna.thickness as f64;
    [area as f64, side].map(|area| area / (MICRON * MICRON) as f64)
}

/// The faults of the net that has these `rects`, from the lowest mask up. `polygons` are theirs, if known.
pub(crate) fn antenna_faults(
    process: &Process,
    rects: &[MetalRect],
    polygons: Option<&Polygons>,
) -> Vec<AntennaFault> {
    let (mut pins, mut faults) = (pins_of(process, rects), Vec::new());
    if !may_have_fault(process, rects, &pins) {
        return faults;
    }
    let found = polygons.is_none().then(|| Polygons::new(process, rects));
    let polygons = Vec::from_iter(
        polygons
            .or(found.as_ref())
            .into_iter()
            .flat_map(Polygons::iter),
    );
    let mut joined = UnionFind::new(rects.len());
    for index in (1..rects.len()).filter(|&index| rects[index - 1].owner == rects[index].owner) {
        joined.union(index - 1, index);
    }
    let mask_of = |polygon: &[usize]| rects[polygon[0]].mask;
    for of_mask in polygons.chunk_by(|a, b| mask_of(a) == mask_of(b)) {
        for pair in of_mask.iter().flat_map(|polygon| polygon.windows(2)) {
            joined.union(pair[0], pair[1]);
        }
        let (mask, rules) = (
            mask_of(of_mask[0]),
            &process.rules(mask_of(of_mask[0])).antenna,
        );
        if rules.limits.is_empty() {
            continue;
        }
        // For each group of joined metal: its gates, its diffusion, and its top and side area on this mask.
        let mut groups = vec![(0.0, 0.0, [0.0; 2]); rects.len()];
        for pin in &pins {
            let (gate, diffusion, _) = &mut groups[joined.find_mut(pin.rect)];
            (*gate, *diffusion) = (*gate + pin.gate, *diffusion + pin.diffusion);
        }
        for polygon in of_mask {
            let (gate, _, load) = &mut groups[joined.find_mut(polygon[0])];
            if *gate > 0.0 {
                let wiring = polygon
                    .iter()
                    .map(|&index| &rects[index])
                    .filter(|metal| metal.role == Role::Wiring);
                let [top, side] = areas(
                    process,
                    mask,
                    union_size(&Vec::from_iter(wiring.map(|metal| metal.rect))),
                );
                *load = [load[0] + top, load[1] + side];
            }
        }
        for pin in pins.iter_mut().filter(|pin| pin.gate > 0.0) {
            let (gate, diffusion, load) = groups[joined.find_mut(pin.rect)];
            let ratios = load.map(|area| area / (gate + rules.gate_plus_diffusion * diffusion));
            let sums = &mut pin.sums[usize::from(mask.is_cut())];
            *sums = [sums[0] + ratios[0], sums[1] + ratios[1]];
            for rule in rules.limits.iter().filter(|_| load[0] > 0.0) {
                let ratio =
                    if rule.is_cumulative { *sums } else { ratios }[usize::from(rule.is_side)];
                if let Some(limit) = rule.at(diffusion).filter(|&limit| ratio > limit) {
                    faults.push(AntennaFault {
                        pad: pin.pad,
                        mask,
                        ratio,
                        limit,
                    });
                }
            }
        }
    }
    faults
}

fn pins_of(process: &Process, rects: &[MetalRect]) -> Vec<Pin> {
    let firsts = (0..rects.len())
        .filter(|&index| index == 0 || rects[index - 1].owner != rects[index].owner);
    let pin = |rect: usize| {
        let Owner::Pad(pad) = rects[rect].owner else {
            return None;
        };
        let (_, pin) = process
            .cells
            .pin_of(pad)
            .filter(|_| !process.is_supply[pad.index()])?;
        Some(Pin {
            pad,
            rect,
            gate: pin.gate,
            diffusion: pin.diffusion,
            sums: Default::default(),
        })
    };
    firsts.filter_map(pin).collect()
}

/// Whether the smallest gate would be over a limit if it bore all the net's wiring. Few nets are that long.
fn may_have_fault(process: &Process, rects: &[MetalRect], pins: &[Pin]) -> bool {
    let Some(gate) = pins
        .iter()
        .map(|pin| pin.gate)
        .filter(|&gate| gate > 0.0)
        .reduce(f64::min)
    else {
        return false;
    };
    let all_diffusion = pins.iter().map(|pin| pin.diffusion).sum();
    let mut sizes = vec![(0, 0); process.rules.len()];
    for metal in rects.iter().filter(|metal| metal.role == Role::Wiring) {
        let (area, perimeter) = &mut sizes[metal.mask.index()];
        *area = metal.rect.area().saturating_add(*area);
        *perimeter += 2 * (metal.rect.width() + metal.rect.height());
    }
    let mut sums = [[0.0; 2]; 2];
    sizes.into_iter().enumerate().any(|(index, size)| {
        let (mask, rules) = (Mask::new(index), &process.rules[index].antenna);
        let (load, sums) = (areas(process, mask, size), &mut sums[index % 2]);
        *sums = [sums[0] + load[0], sums[1] + load[1]];
        rules.limits.iter().any(|rule| {
            let ratio =
                if rule.is_cumulative { *sums } else { load }[usize::from(rule.is_side)] / gate;
            let corners = rule.by_diffusion.iter().map(|corner| corner[1]);
            let ends = [0.0, all_diffusion]
                .into_iter()
                .filter_map(|diffusion| rule.at(diffusion));
            corners.chain(ends).any(|limit| ratio > limit)
        })
    })
}
