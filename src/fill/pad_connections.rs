//! Decides which regions of a pour connect to a pad of their net, solidly or by thermal spokes.

use std::sync::Arc;

use rayon::prelude::*;

use super::flood::Flood;
use super::region::{FillRegion, RegionIndex};
use super::spokes::{KnownSpokes, PadInPour, Spoke};
use crate::design::{NetId, Owner, PadConnection};
use crate::geometry::{Area, BoxIndex, Nm, Point, Segment};

/// The pads of the pour's `net` that lie near enough to be joined, in the order of their ids.
pub(super) fn pads_in(flood: &Flood, net: NetId, known: &KnownSpokes) -> Vec<PadInPour> {
    let bounds = flood.pour.bounds();
    let near = flood
        .index
        .near(bounds)
        .filter_map(|(_, body)| match body.owner {
            Owner::Pad(pad) if body.net == Some(net) && body.layers.contains(flood.pour.layer) => {
                Some(pad)
            }
            _ => None,
        });
    let mut ids = Vec::from_iter(near);
    ids.sort_unstable();
    ids.dedup();
    ids.into_par_iter()
        .filter_map(|id| PadInPour::new(flood, id, known))
        .collect()
}

/// Records each pad in those of the pour's `regions` that connect to it. Two spokes that meet only
/// each other become a region of their own.
pub(super) fn connect_pads(
    flood: &Flood,
    pour_index: usize,
    net: NetId,
    known: &KnownSpokes,
    regions: &mut Vec<FillRegion>,
) {
    let pads = pads_in(flood, net, known);
    let all = RegionIndex::new(regions.iter());
    let extents: BoxIndex = pads.iter().map(PadInPour::extent).collect();
    let find = |pad| {
        let (pad, mut joints, mut links): (&PadInPour, _, _) = (pad, Vec::new(), Vec::new());
        if pad.relief.connection == PadConnection::Solid {
            let touching = (all.near(pad.bounds()))
                .filter(|(_, region)| pad.shapes.iter().any(|shape| region.overlaps(shape)));
            joints.extend(touching.map(|(region, _)| (region, pad)));
        }
        // With one region and no other pad in reach, the first spoke that joins tells all.
        let has_one_goal =
            || all.near(pad.extent()).count() == 1 && extents.near(pad.extent()).count() == 1;
        for &spoke in &pad.spokes {
            if let Some((region, _)) = spoke.joined(flood, &all) {
                joints.push((region, pad));
                if joints.len() == 1 && has_one_goal() {
                    break;
                }
            } else if let Some((other, line)) = link(flood, &pads, pad, spoke) {
                links.push(([pad, other], line));
            }
        }
        (joints, links)
    };
    let (joints, links): (Vec<_>, Vec<_>) = pads.par_iter().map(find).unzip();
    for (region, pad) in joints.into_iter().flatten() {
        regions[region].add_pad(pad.id, pad.bounds());
    }
    for (pads, line) in links.into_iter().flatten() {
        let sliver = vec![
            line.a,
            line.b,
            line.b + Point::new(1, 1),
            line.a + Point::new(1, 1),
        ];
        let core = Arc::new(Area::new(vec![sliver]));
        let mut region = FillRegion::new(flood.design, pour_index, net, core);
        pads.iter()
            .for_each(|pad| region.add_pad(pad.id, pad.bounds()));
        regions.push(region);
    }
}

/// The pads among `pads` that have a spoke whose tip lies on `spoke`, and on which its own tip
/// lies, with `spare`. KiCad keeps two such spokes even if there is no other fill.
pub(super) fn facing<'a>(
    flood: &Flood,
    pads: &'a [PadInPour],
    pad: &PadInPour,
    spoke: Spoke,
    spare: Nm,
) -> impl Iterator<Item = (&'a PadInPour, Spoke)> {
    let near = flood
        .index
        .near(spoke.line.bounds().grown(spoke.line.length() as Nm));
    let others = near.filter_map(move |(_, body)| match body.owner {
        Owner::Pad(id) if id != pad.id => {
            pads.get(pads.binary_search_by_key(&id, |pad| pad.id).ok()?)
        }
        _ => None,
    });
    let spokes = others.flat_map(|other| other.spokes.iter().map(move |&theirs| (other, theirs)));
    spokes.filter(move |(_, theirs)| {
        theirs.covers(spoke.tip(), spare) && spoke.covers(theirs.tip(), spare)
    })
}

/// The pad to which `spoke` surely leads by one of that pad's spokes, and the line between the two.
pub(super) fn link<'a>(
    flood: &Flood,
    pads: &'a [PadInPour],
    pad: &PadInPour,
    spoke: Spoke,
) -> Option<(&'a PadInPour, Segment)> {
    facing(flood, pads, pad, spoke, flood.accuracy.slack).find_map(|(other, theirs)| {
        let line = Segment::new(spoke.foot, theirs.foot);
        let is_on_both = [spoke, theirs].iter().all(|each| {
            each.line.distance_to(line.a.towards(line.b, 0.5)) as Nm
                <= (each.width - flood.pour.min_thickness) / 2 + 1
        });
        (is_on_both && flood.fits(line)).then_some((other, line))
    })
}

#[cfg(test)]
mod tests {
    use crate::design::{PadConnection, Pour};
    use crate::fill::fill_of;

    /// Whether a pour over the whole board connects to a square pad at 10,10.
    fn connects(wiring: &str, configure: impl Fn(&mut Pour)) -> bool {
        let text = format!(
            "board 20 20\nfootprint f\npad 1 at 0,0 rect 2 2\nend\ncomponent J f at 10,10\n\
             net ground J.1\nnet other 1,1\n{wiring}"
        );
        let mut design = crate::testing::design(&text);
        let (ground, top) = (design.net_ids().next(), design.all_layers().iter().next());
        let mut pour = Pour::with_defaults(ground, top.unwrap(), design.bounds().corners().into());
        configure(&mut pour);
        design.pours.push(pour);
        let bodies = design.bodies();
        let pad = bodies.iter().find(|body| body.net == ground).unwrap();
        fill_of(&design)
            .iter()
            .any(|region| region.touches(&design, pad))
    }

    #[test]
    fn one_spoke_is_a_connection() {
        let three_sides = "wire other top 0.2 11.5,7 11.5,11.5 8.5,11.5 8.5,7";
        assert!(connects(three_sides, |pour| pour.min_spokes = 2));
        let fourth = "\nwire other top 0.2 8.5,8.5 11.5,8.5";
        assert!(!connects(&format!("{three_sides}{fourth}"), |_| {}));
    }

    #[test]
    fn spokes_under_the_minimum_thickness_do_not_connect() {
        let thin_spokes = |pour: &mut Pour| pour.spoke_width = pour.min_thickness - 1;
        assert!(!connects("", thin_spokes));
        assert!(connects("", |pour| {
            thin_spokes(pour);
            pour.surface_connection = PadConnection::Solid;
        }));
    }

    #[test]
    fn an_isolated_pad_is_not_connected() {
        assert!(!connects("", |pour| pour.surface_connection = PadConnection::Isolated));
    }
}
