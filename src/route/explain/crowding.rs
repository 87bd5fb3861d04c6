//! Names the regions of a chip in which the nets could not all find room.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::design::{Design, LayerId, NetId};
use crate::geometry::{MICRON, Nm, Point, Rect};
use crate::route::copper::NetPiece;

/// Conflicts in squares of this many pitches form a region with those in the squares next to them.
const SQUARE_PITCHES: Nm = 16;
/// How many regions are named. The rest are counted.
const NAMED: usize = 5;

#[derive(Default)]
struct Region {
    places: Vec<Point>,
    nets: BTreeSet<NetId>,
    conflicts_on: BTreeMap<LayerId, usize>,
}

/// A warning for each of the worst regions of the conflicts that negotiation has `lost`.
pub(crate) fn crowded_regions(design: &Design, lost: &[[NetPiece; 2]]) -> Vec<String> {
    let side = SQUARE_PITCHES * design.rules().pitch(None);
    let mut squares = BTreeMap::<_, Vec<_>>::new();
    for conflict @ [(_, a), (_, b)] in lost.iter().filter(|[a, b]| a.0 != b.0) {
        let at = a.segment().bridge(b.segment()).a;
        squares
            .entry((at.x.div_euclid(side), at.y.div_euclid(side)))
            .or_default()
            .push((at, conflict));
    }
    let mut regions = Vec::new();
    while let Some(&first) = squares.keys().next() {
        let (mut region, mut waiting) = (Region::default(), vec![first]);
        while let Some((x, y)) = waiting.pop() {
            let Some(conflicts) = squares.remove(&(x, y)) else {
                continue;
            };
            waiting.extend((-1..=1).flat_map(|dx| (-1..=1).map(move |dy| (x + dx, y + dy))));
            for (at, [a, b]) in conflicts {
                region.places.push(at);
                region.nets.extend([a.0, b.0]);
                a.1.layers()
                    .and(b.1.layers())
                    .iter()
                    .for_each(|layer| *region.conflicts_on.entry(layer).or_default() += 1);
            }
        }
        regions.push(region);
    }
    regions.sort_by_key(|region| Reverse(region.nets.len()));
    let more = regions.len().saturating_sub(NAMED);
    let named = regions
        .iter()
        .take(NAMED)
        .map(|region| region.describe(design));
    named
        .chain((more > 0).then(|| format!("{more} smaller regions are crowded too")))
        .collect()
}

impl Region {
    fn describe(&self, design: &Design) -> String {
        let Rect { min, max } =
            Rect::around(self.places.iter().copied()).grown(design.rules().pitch(None));
        let [left, bottom, right, top] =
            [min.x, min.y, max.x, max.y].map(|length| length as f64 / MICRON as f64);
        let worst = self.conflicts_on.iter().max_by_key(|entry| entry.1);
        let layer = String::from_iter(
            worst.map(|(&layer, _)| format!(", mostly on {}", design.layers[layer].name)),
        );
        format!(
            "the region from {left:.1},{bottom:.1} to {right:.1},{top:.1} µm is crowded: {} nets compete there{layer}; spread its cells, or allow more layers",
            self.nets.len()
        )
    }
}
