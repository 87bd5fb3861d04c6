//! The widths, spacings and vias of the nets that share a rule.

use crate::design::{Design, LayerId, Mask, NonDefaultRule, Process, ViaTypeId};
use crate::geometry::{Axis, Nm, Rect};

/// What a net lays on one layer.
#[derive(Clone, Copy)]
pub(crate) struct Profile {
    pub width: Nm,
    /// The spacing of a non-default rule, or zero.
    pub spacing: Nm,
    /// The via to the next layer, and the box round its shapes on each of its masks, from the lowest up.
    pub via: Option<(ViaTypeId, [Rect; 3])>,
}

/// The usable vias from one layer to the next, the best first.
#[derive(Default)]
pub(crate) struct Vias {
    pub all: Vec<ViaTypeId>,
    /// How many of them have the rank and the number of cuts of the first.
    pub usual: usize,
}

impl Vias {
    /// Among vias of one rank, the best takes the least room across the tracks of both layers.
    pub fn above(design: &Design, process: &Process, low: LayerId) -> Self {
        let key = |kind: ViaTypeId| {
            let via = &process.vias[kind.index()];
            let rank = via
                .rank
                .filter(|_| design.via_types[kind].layers.iter().next() == Some(low))?;
            let metal = || via.rects.iter().filter(|(mask, _)| !mask.is_cut());
            let across = |&(mask, rect): &(Mask, Rect)| match design.layers[mask.layer()].direction
            {
                Some(Axis::Vertical) => rect.max.x.max(-rect.min.x),
                _ => rect.max.y.max(-rect.min.y),
            };
            let makes_step = metal().any(|pad| {
                let rules = process.rules(pad.0);
                let step = across(pad) - rules.width / 2;
                rules.min_steps.iter().any(|rule| {
                    rule.max_edges == 0 && (rule.max_sum + 1..rule.length).contains(&step)
                })
            });
            let area: i64 = metal().map(|(_, rect)| rect.area()).sum();
            Some((
                makes_step,
                rank,
                metal().map(across).sum::<Nm>(),
                area,
                kind,
            ))
        };
        let mut keys = Vec::from_iter((0..process.vias.len()).map(ViaTypeId::new).filter_map(key));
        keys.sort_unstable();
        let Some(&(_, rank, _, _, best)) = keys.first() else {
            return Self::default();
        };
        let is_usual = |key: &(_, u8, _, _, ViaTypeId)| {
            key.1 == rank && cuts(process, key.4) == cuts(process, best)
        };
        keys.sort_by_key(|key| !is_usual(key));
        Self {
            usual: keys.iter().filter(|key| is_usual(key)).count(),
            all: keys.iter().map(|key| key.4).collect(),
        }
    }
}

fn cuts(process: &Process, via: ViaTypeId) -> usize {
    process.vias[via.index()]
        .rects
        .iter()
        .filter(|(mask, _)| mask.is_cut())
        .count()
}

impl Profile {
    pub(super) fn new(
        process: &Process,
        rule: Option<&NonDefaultRule>,
        layer: LayerId,
        vias: &Vias,
    ) -> Self {
        let width =
            |layer: LayerId| rule.map_or(process.width(layer), |rule| rule.widths[layer.index()]);
        let cut = Mask::cut_above(layer);
        // The wires on both sides may be so wide that they need several cuts.
        let needed = || {
            cut.joined()
                .into_iter()
                .enumerate()
                .flat_map(|(side, mask)| {
                    let rules = process.rules(mask).min_cuts.iter();
                    rules
                        .filter(move |rule| {
                            rule.sides[1 - side] && width(mask.layer()) > rule.width
                        })
                        .map(|rule| rule.count)
                })
        };
        let asked = rule
            .map(|rule| rule.min_cuts[layer.index()])
            .filter(|&count| count > 1);
        let has_cuts = |via: &&ViaTypeId| {
            needed()
                .chain(asked)
                .all(|count| cuts(process, **via) >= count)
        };
        let own = vias
            .all
            .iter()
            .filter(|via| rule.is_some_and(|rule| rule.vias.contains(via)));
        let with_shapes = |&via: &ViaTypeId| {
            let on = |mask| {
                let rects = process.vias[via.index()]
                    .rects
                    .iter()
                    .filter(|shape| shape.0 == mask);
                rects
                    .map(|shape| shape.1)
                    .reduce(Rect::union)
                    .unwrap_or_default()
            };
            (via, [cut.joined()[0], cut, cut.joined()[1]].map(on))
        };
        Self {
            width: width(layer),
            spacing: rule.map_or(0, |rule| rule.spacings[layer.index()]),
            via: own.chain(&vias.all).find(has_cuts).map(with_shapes),
        }
    }
}
