//! Counts the spokes of each thermal relief, as KiCad's rule check does.

use rayon::prelude::*;

use super::accuracy::DOUBT;
use super::flood::Flood;
use super::pad_connections::{facing, link, pads_in};
use super::region::{FillRegion, RegionIndex};
use super::spokes::{KnownSpokes, PadInPour, Spoke};
use crate::design::{BodyIndex, Design, LayerSet, Owner, PadId};
use crate::geometry::{BoxIndex, Nm, Point, Rect, Segment};

/// The thermal relief between one pad and one pour. The CAD tool's fill differs a little from the
/// one computed here, so its spokes are counted twice: those that it surely has, and those that it
/// may have.
pub(crate) struct Thermal {
    pub pad: PadId,
    pub pour: usize,
    needed: usize,
    /// How many more wires into the fill make sure that it is not starved.
    pub missing: usize,
    /// Each sure spoke, as a line from the pad into copper of the pour.
    pub spokes: Vec<Segment>,
    /// The least and the most that KiCad counts. A wire into the fill counts as a spoke.
    count: [usize; 2],
    /// Whether the fill may reach the pad at all. If not, the relief is not starved.
    may_be_reached: bool,
}

impl Thermal {
    /// The relief between `pad` and `pour`, among `all` that [`thermals`] or [`starved_thermals`] gave.
    pub fn find(all: &[Self], pad: PadId, pour: usize) -> Option<&Self> {
        let place = all.binary_search_by_key(&(pour, pad), |thermal| (thermal.pour, thermal.pad));
        Some(&all[place.ok()?])
    }

    pub fn is_starved(&self) -> bool {
        !self.spokes.is_empty() && self.count[1] < self.needed
    }

    /// Whether `before`, the same relief in the unrouted design, was as bad.
    pub fn was_starved(&self, before: &Self) -> bool {
        before.is_starved() || before.may_be_starved() && before.count[0] <= self.count[0]
    }

    pub fn may_be_starved(&self) -> bool {
        self.may_be_reached && self.count[0] < self.needed
    }
}

/// The thermal reliefs of the pours that count as connections, by pour and then by pad.
pub(crate) fn thermals(design: &Design, index: &BodyIndex, fill: &[FillRegion]) -> Vec<Thermal> {
    count_spokes(design, index, fill, Wanted::All)
}

/// Those of the [`thermals`] that may be starved. These are quicker to find, since counting can
/// stop when a pad has enough spokes.
pub(crate) fn starved_thermals(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
) -> Vec<Thermal> {
    count_spokes(design, index, fill, Wanted::Starved)
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    All,
    Starved,
}

fn count_spokes(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
    wanted: Wanted,
) -> Vec<Thermal> {
    let spokes = KnownSpokes::new(design);
    let max_clearance = design.rules().max_clearance_among(&index.bodies);
    let all_regions = RegionIndex::new(fill);
    let of_pour = |pour_index: usize| {
        let pour = &design.pours[pour_index];
        let Some(net) = pour.net.filter(|_| pour.is_relied_on) else {
            return Vec::new();
        };
        let flood = Flood::new(design, index, pour_index, max_clearance);
        let own = (fill.iter()).filter(|region| region.pour == pour_index && !region.is_link());
        let pads = pads_in(&flood, net, &spokes);
        let counter = Counter {
            regions: RegionIndex::new(own),
            pad_boxes: pads.iter().map(PadInPour::bounds).collect(),
            pads,
            flood,
            fill: &all_regions,
        };
        let pads = counter.pads.par_iter().filter(|pad| !pad.spokes.is_empty());
        pads.filter_map(|pad| counter.thermal(pour_index, pad, wanted))
            .collect()
    };
    let pours = (0..design.pours.len()).into_par_iter();
    pours.flat_map_iter(of_pour).collect()
}

/// Counts the spokes of one pour.
struct Counter<'a> {
    flood: Flood<'a>,
    /// The regions of all pours, and those of this one.
    fill: &'a RegionIndex<'a>,
    regions: RegionIndex<'a>,
    pads: Vec<PadInPour>,
    pad_boxes: BoxIndex,
}

impl Counter<'_> {
    fn thermal(&self, pour: usize, pad: &PadInPour, wanted: Wanted) -> Option<Thermal> {
        let (flood, needed) = (&self.flood, pad.relief.min_spokes);
        let (mut spokes, mut idle) = (Vec::new(), 0);
        for &spoke in &pad.spokes {
            if let Some((region, line)) = spoke.joined(flood, &self.regions) {
                idle += usize::from(self.is_idle(region, pad));
                spokes.push(line);
            } else if let Some((_, line)) = link(flood, &self.pads, pad, spoke) {
                spokes.push(Segment::new(line.a, line.a.towards(line.b, 0.5)));
            }
            if wanted == Wanted::Starved && spokes.len() - idle >= needed {
                return None;
            }
        }
        let (own_layer, all_layers) = (LayerSet::only(flood.pour.layer), LayerSet::ALL);
        let far_ends = self.far_ends(pad, all_layers);
        let is_in_fill = |&&end: &&Point| {
            let is_on = |line: &Segment| {
                (line.distance_to(end) as Nm) < flood.pour.min_thickness / 2 - DOUBT
            };
            let mut near = self.regions.near(Rect::at(end));
            near.any(|(_, region)| region.covers(end)) || spokes.iter().any(is_on)
        };
        let on_own_layer = match far_ends.is_empty() {
            true => Vec::new(),
            false => self.far_ends(pad, own_layer),
        };
        let useful = spokes.len() - idle + on_own_layer.iter().filter(is_in_fill).count();
        // Spokes to islands that join nothing else count only if the pad has nothing better, and to
        // KiCad even a wire on another layer is better, if its far end lies over the fill.
        let has_only_islands = useful == 0 && !far_ends.iter().any(|&end| flood.may_cover(end));
        let least = if has_only_islands { idle } else { useful };
        let mut thermal = Thermal {
            pad: pad.id,
            pour,
            needed,
            missing: needed.saturating_sub(useful),
            may_be_reached: !spokes.is_empty(),
            count: [least; 2],
            spokes,
        };
        if least < needed {
            let possible = pad
                .spokes
                .iter()
                .filter(|&&spoke| self.may_have(pad, spoke))
                .count();
            let may_be_in_fill = |&&end: &&Point| {
                let near = self.pad_boxes.near(Rect::at(end));
                let mut others = near
                    .map(|other| &self.pads[other])
                    .filter(|other| other.id != pad.id);
                let is_on_spoke = |other: &PadInPour| {
                    other
                        .spokes
                        .iter()
                        .any(|&spoke| spoke.covers(end, 1) && self.may_have(other, spoke))
                };
                flood.may_cover(end) || is_on_spoke(pad) || others.any(is_on_spoke)
            };
            thermal.may_be_reached |= possible > 0;
            thermal.count[1] = least.max(possible + far_ends.iter().filter(may_be_in_fill).count());
        }
        (wanted == Wanted::All || thermal.may_be_starved()).then_some(thermal)
    }

    /// Whether the CAD tool may draw `spoke`.
    fn may_have(&self, pad: &PadInPour, spoke: Spoke) -> bool {
        let pour = self.flood.pour;
        let is_taken = |(_, region): (_, &FillRegion)| {
            region.layer == pour.layer && Some(region.net) != pour.net && region.covers(spoke.tip())
        };
        let has_fill = self.flood.may_cover(spoke.tip())
            && !self.fill.near(Rect::at(spoke.tip())).any(is_taken);
        has_fill
            || facing(&self.flood, &self.pads, pad, spoke, -DOUBT)
                .next()
                .is_some()
    }

    /// Whether a region joins nothing but `pad`. The spokes of a surface pad meet at its centre, so
    /// there all regions are one.
    fn is_idle(&self, region: usize, pad: &PadInPour) -> bool {
        let region = self.regions.get(region);
        !self.flood.design.pads[pad.id].is_surface
            && !region.joins_other_than(pad.id)
            && !self.flood.index.near(region.bounds).any(|(_, body)| {
                body.owner != Owner::Pad(pad.id) && region.touches(self.flood.design, body)
            })
    }

    /// For each wire segment on `layers` that has an end at the pad, the other end.
    fn far_ends(&self, pad: &PadInPour, layers: LayerSet) -> Vec<Point> {
        let pour = self.flood.pour;
        let copper = self.flood.design.pads[pad.id].copper.iter();
        let of_pad = copper.fold(LayerSet::default(), |all, (layers, _)| all.or(*layers));
        let wires = self
            .flood
            .index
            .near(pad.bounds())
            .map(|(_, body)| body)
            .filter(|body| {
                matches!(body.owner, Owner::Wire(_))
                    && body.net == pour.net
                    && body.layers.meets(layers.and(of_pad))
                    && pad
                        .shapes
                        .iter()
                        .any(|shape| shape.closer_than(&body.shape, 0))
            });
        let is_at_pad = |end| -pad.depth(end) < pad.relief.gap as f64 / 2.0;
        let far_end = |Segment { a, b }| is_at_pad(a).then_some(b).or(is_at_pad(b).then_some(a));
        wires
            .flat_map(|body| body.shape.edges())
            .filter_map(far_end)
            .collect()
    }
}
