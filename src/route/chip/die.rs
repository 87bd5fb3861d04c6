//! What routing cannot change on a chip: its process, its fixed metal and its tracks.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::check::chip::describe;
use crate::choice::OptionsError;
use crate::design::{ChipMetal, Design, LayerId, LayerSet, Mask, NetId, PadId, Process, Tapers};
use crate::geometry::{Nm, Rect};
use crate::space::tracks::{Profile, Restrictions, Tracks};

pub(super) struct Die {
    pub process: Arc<Process>,
    /// Pins, obstructions, the power grid and old wiring.
    pub fixed: ChipMetal,
    pub bounds: Rect,
    /// Those of each net that has a non-default rule.
    restrictions: FxHashMap<NetId, Restrictions>,
    pub tracks: Tracks,
    /// For each mask, the largest distance that a rule demands between two routed pieces.
    reaches: Vec<Nm>,
    /// For each mask, how far a default wire or any via reaches from its centre.
    via_reaches: Vec<Nm>,
}

impl Die {
    /// Fails if the tracks of the `wire_layers` have too many crossings.
    pub fn new(
        design: &Design,
        process: &Arc<Process>,
        wire_layers: LayerSet,
    ) -> Result<Self, OptionsError> {
        let tracks = Tracks::new(design, process, wire_layers).map_err(OptionsError)?;
        let reach_on = |mask: Mask| {
            let vias = tracks.vias.iter().flat_map(|vias| &vias.all);
            let rects = vias.flat_map(|via| &process.vias[via.index()].rects);
            let widths = rects
                .filter(|(on, _)| *on == mask)
                .map(|(_, rect)| rect.long_side());
            let profiles = tracks
                .profiles
                .iter()
                .map(|profiles| profiles[mask.layer().index()])
                .filter(|_| !mask.is_cut());
            // A patch may join two pieces that lie side by side.
            let widest = widths
                .chain(profiles.clone().map(|profile| profile.width))
                .max()
                .unwrap_or(0);
            let rules = process.rules(mask);
            profiles
                .map(|profile| profile.spacing)
                .fold(rules.reach(2 * widest + rules.spacing), Nm::max)
        };
        let via_reach = |mask: Mask| {
            let rects = tracks
                .vias
                .iter()
                .flat_map(|vias| &vias.all)
                .flat_map(|via| &process.vias[via.index()].rects);
            let sides = rects
                .filter(|(on, _)| *on == mask)
                .flat_map(|(_, rect)| [-rect.min.x, -rect.min.y, rect.max.x, rect.max.y]);
            sides.fold(process.rules(mask).width / 2, Nm::max)
        };
        let restricted = |&net: &NetId| {
            let (profile, tapers) = (
                Tracks::profile_of(process, net),
                Tapers::new(design, process, net),
            );
            (
                net,
                Restrictions {
                    profile,
                    tapers,
                    ..Restrictions::default()
                },
            )
        };
        Ok(Self {
            reaches: (0..process.rules.len())
                .map(Mask::new)
                .map(reach_on)
                .collect(),
            via_reaches: (0..process.rules.len())
                .map(Mask::new)
                .map(via_reach)
                .collect(),
            restrictions: process.rule_of_net.keys().map(restricted).collect(),
            process: Arc::clone(process),
            fixed: ChipMetal::new(design, process, |_| true),
            bounds: design.bounds(),
            tracks,
        })
    }

    /// What the net's non-default rule asks, if it has one.
    pub fn restrictions(&self, net: NetId) -> Option<&Restrictions> {
        self.restrictions.get(&net)
    }

    /// A warning for each cut layer on which some non-default rule asks for more cuts than any via has.
    pub fn missing_vias(&self) -> impl Iterator<Item = String> {
        let profiles = &self.tracks.profiles;
        let lacks_via = move |layer: &LayerId| {
            let has_via = |profile: &Vec<Profile>| profile[layer.index()].via.is_some();
            has_via(&profiles[0]) && !profiles.iter().all(has_via)
        };
        self.tracks.wire_layers().iter().filter(lacks_via).map(|layer| {
            let cut = &self.process.rules(Mask::cut_above(layer)).name;
            format!("no VIA has enough cuts on {cut} for a non-default rule, so its nets cross that layer only near their pins")
        })
    }

    /// The largest distance that a rule demands between two routed rectangles on `mask`.
    pub fn reach_on(&self, mask: Mask) -> Nm {
        self.reaches[mask.index()]
    }

    pub fn via_reach(&self, mask: Mask) -> Nm {
        self.via_reaches[mask.index()]
    }

    /// The largest such distance for two routed pieces on `layers`.
    pub fn reach(&self, layers: LayerSet) -> Nm {
        let masks = layers
            .iter()
            .flat_map(|layer| [Mask::metal(layer), Mask::cut_above(layer)]);
        masks.map(|mask| self.reach_on(mask)).max().unwrap_or(0)
    }

    /// The names of other nets' metal near a pin, on its layers and the next above. Nearest first.
    pub fn neighbours(&self, design: &Design, pad: PadId) -> Vec<String> {
        let mut near = Vec::new();
        for own in design.pin_rects(&self.process, pad) {
            for layer in design
                .all_layers()
                .iter()
                .skip(own.mask.layer().index())
                .take(2)
            {
                let area = own
                    .rect
                    .grown(self.reach_on(Mask::metal(layer)) + self.process.width(layer));
                self.fixed.near((Mask::metal(layer), area), |metal| {
                    if metal.net != own.net {
                        near.push((
                            metal.rect.distance(own.rect) as Nm,
                            describe(design, &self.process, metal),
                        ));
                    }
                });
            }
        }
        near.sort_unstable();
        near.into_iter().map(|(_, name)| name).collect()
    }
}
