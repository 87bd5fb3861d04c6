//! Nets that no rule tells apart share a class of the design.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::condition::{Case, Item, Kind};
use super::custom::{Constraint, CustomRules};
use super::settings::{DEFAULT_CLASS, NetClass, Settings};
use super::{Rules, via_type};
use crate::design::{Class, ClassId, CopperKind, Design, Gaps, LayerId, LayerSet, Minimums, NetId};
use crate::formats::Flaw;
use crate::formats::kicad::nets::differential_pairs;
use crate::geometry::{MM, Nm, round_up_to};

/// Custom rules are tried on each two groups.
const MOST_GROUPS: usize = 200;
/// Kept from the edge where there is room, if the rule is less: converted boards allow 0.01 mm,
/// which no board maker can mill.
const EDGE_MARGIN: Nm = MM / 4;

/// Nets that have the same classes, and pass the same tests of their names.
struct Group {
    /// One of them.
    net: String,
    classes: Vec<String>,
}

impl Group {
    fn item(&self, kind: impl Into<Kind>) -> Option<Item<'_>> {
        Some(Item {
            kind: kind.into(),
            net: &self.net,
            classes: &self.classes,
        })
    }

    fn alone(&self, kind: CopperKind) -> Case<'_> {
        beside([self.item(kind), None])
    }
}

fn beside(items: [Option<Item>; 2]) -> Case {
    Case {
        items,
        is_one_net: false,
        layer: &[],
    }
}

struct Rulebook<'a> {
    settings: &'a Settings,
    custom: &'a CustomRules,
    layers: LayerSet,
}

pub(super) fn apply(
    settings: &Settings,
    custom: &CustomRules,
    merged: bool,
    design: &mut Design,
) -> Result<Rules, Flaw> {
    let book = Rulebook {
        settings,
        custom,
        layers: design.all_layers(),
    };
    let groups = book.groups(merged, design);
    if groups.len() > MOST_GROUPS && !custom.rules.is_empty() {
        return Err(Flaw::of_file(format!(
            "the rules tell more than {MOST_GROUPS} kinds of net apart, which is the limit"
        )));
    }
    let mut broken = BTreeSet::new();
    for group in &groups {
        let class = book.class(group, design, &mut broken);
        design.classes.push(class);
    }
    design.warnings.extend(broken.into_iter().map(|name| {
        format!("rule `{name}` is not obeyed in its maximum, which is below another rule's minimum")
    }));
    if custom.has(Constraint::Clearance) {
        let pairs = groups
            .iter()
            .flat_map(|a| groups.iter().map(move |b| [a, b]));
        design.pair_gaps = pairs.map(|pair| book.gaps_by_layers(pair)).collect();
    }
    if design
        .classes
        .iter()
        .any(|class| class.from_edge[0] < EDGE_MARGIN)
    {
        design.edge_margin = EDGE_MARGIN;
    }
    let group_of = |design: &Design, net: NetId| &groups[design.nets[net].class.index()];
    for [a, b] in differential_pairs(design) {
        let gap = settings.value(&group_of(design, a).classes, |class| class.pair_gap);
        let gap = gap
            .map(|gap| gap.max(settings.least.clearance))
            .filter(|&gap| gap < design.class_of(a).wire_clearance());
        design
            .coupled
            .extend(gap.map(|gap| ([a.min(b), a.max(b)], gap)));
    }

    // A hole's rule does not depend on the net here, so the widest counts.
    let widest = |constraint, hole: Kind, others: &[Kind], is_one_net, usual| {
        let count = if custom.has(constraint) {
            groups.len()
        } else {
            1
        };
        let pairs = groups[..count]
            .iter()
            .flat_map(|a| groups[..count].iter().map(move |b| (a, b)));
        let cases = pairs.flat_map(|(a, b)| {
            others.iter().map(move |&other| Case {
                is_one_net,
                ..beside([a.item(hole), b.item(other)])
            })
        });
        cases
            .map(|case| book.least(constraint, case, usual))
            .max()
            .unwrap_or(usual)
    };
    let [wire, via, pad] =
        [CopperKind::Wire, CopperKind::Via, CopperKind::ThroughPad].map(Kind::Copper);
    let from_hole = |hole| {
        widest(
            Constraint::HoleClearance,
            hole,
            &[wire, via],
            false,
            settings.least.from_hole,
        )
    };
    let between = |is_one_net| {
        widest(
            Constraint::HoleToHole,
            via,
            &[via, pad, Kind::UnplatedHole],
            is_one_net,
            settings.least.between_holes,
        )
    };
    design.minimums = Minimums {
        between_own_holes: between(true),
        between_holes: between(false),
        from_via_hole: CopperKind::ALL.map(|other| {
            widest(
                Constraint::HoleClearance,
                via,
                &[other.into()],
                false,
                settings.least.from_hole,
            )
        }),
    };
    let is_bound = |group: &Group| {
        book.layers.iter().any(|layer| {
            custom
                .find(Constraint::Length, group.alone(CopperKind::Wire), layer)
                .is_some()
        })
    };
    Ok(Rules {
        least_clearance: settings.least.clearance,
        from_plated_hole: from_hole(pad),
        from_unplated_hole: from_hole(Kind::UnplatedHole),
        least_spokes: settings.least.spokes,
        pour_clearances: groups
            .iter()
            .map(|group| book.pour_clearance(group, &groups))
            .collect(),
        length_bound: design
            .net_ids()
            .filter(|&net| is_bound(group_of(design, net)))
            .collect(),
    })
}

impl Rulebook<'_> {
    /// Puts each net in its group. The first is that of copper without a net.
    fn groups(&self, merged: bool, design: &mut Design) -> Vec<Group> {
        let (mut groups, mut known) = (Vec::new(), FxHashMap::default());
        let mut place = |net: &str, classes: Vec<String>| {
            let mut answers = Vec::new();
            self.custom
                .rules
                .iter()
                .for_each(|rule| rule.condition.sort_net(net, &mut answers));
            *known.entry((classes.clone(), answers)).or_insert_with(|| {
                groups.push(Group {
                    net: net.to_owned(),
                    classes,
                });
                ClassId::new(groups.len() - 1)
            })
        };
        place("", vec![DEFAULT_CLASS.to_owned()]);
        for net in &mut design.nets {
            net.class = place(&net.name, self.settings.class_names(&net.name, merged));
        }
        groups
    }

    fn least_on(&self, constraint: Constraint, case: Case, layer: LayerId) -> Option<Nm> {
        self.custom.find(constraint, case, layer)?.1.min
    }

    /// The minimum that is enough on every layer. Where no custom rule applies, it is `usual`.
    fn least(&self, constraint: Constraint, case: Case, usual: Nm) -> Nm {
        let each = self
            .layers
            .iter()
            .map(|layer| self.least_on(constraint, case, layer).unwrap_or(usual));
        each.max().unwrap_or(usual)
    }

    /// `preferred`, or the nearest size that the rules allow on every layer. Adds the rules whose
    /// maximum is below `least` to `broken`.
    fn size(
        &self,
        constraint: Constraint,
        case: Case,
        preferred: Nm,
        least: Nm,
        broken: &mut BTreeSet<String>,
    ) -> Nm {
        let found: Vec<_> = self
            .layers
            .iter()
            .filter_map(|layer| self.custom.find(constraint, case, layer))
            .collect();
        let wanted = found
            .iter()
            .filter_map(|(_, bounds)| bounds.opt)
            .max()
            .unwrap_or(preferred);
        let size = found
            .iter()
            .filter_map(|(_, bounds)| bounds.max)
            .fold(wanted, Nm::min)
            .max(least);
        let exceeded = found
            .iter()
            .filter(|(_, bounds)| bounds.max.is_some_and(|max| max < size));
        broken.extend(exceeded.map(|(rule, _)| rule.name.clone()));
        // A shape keeps its radius, so a size must be even.
        round_up_to(size.max(1), 2)
    }

    fn class(&self, group: &Group, design: &mut Design, broken: &mut BTreeSet<String>) -> Class {
        let least = &self.settings.least;
        let value = |field: fn(&NetClass) -> Option<Nm>| {
            self.settings.value(&group.classes, field).unwrap_or(0)
        };
        let (track, via) = (group.alone(CopperKind::Wire), group.alone(CopperKind::Via));
        let allowing = |ban, case| {
            LayerSet::from_iter(
                self.layers
                    .iter()
                    .filter(|&layer| self.custom.find(ban, case, layer).is_none()),
            )
        };

        let least_width = self.least(Constraint::TrackWidth, track, least.width);
        let least_drill = self.least(Constraint::HoleSize, via, least.drill);
        let drill = self.size(
            Constraint::HoleSize,
            via,
            value(|class| class.drill),
            least_drill,
            broken,
        );
        let ring = self.least(Constraint::AnnularWidth, via, least.annular_ring);
        let least_via = self
            .least(Constraint::ViaDiameter, via, least.via)
            .max(drill + 2 * ring);
        let diameter = self.size(
            Constraint::ViaDiameter,
            via,
            value(|class| class.via),
            least_via,
            broken,
        );
        let by_layers = self.gaps_by_layers([group, group]);
        let widest = |a: usize, b: usize| {
            by_layers
                .iter()
                .map(|(_, gaps)| gaps[a][b])
                .max()
                .unwrap_or(0)
        };
        Class {
            width: self.size(
                Constraint::TrackWidth,
                track,
                value(|class| class.width),
                least_width,
                broken,
            ),
            least_width,
            clearance: std::array::from_fn(|a| std::array::from_fn(|b| widest(a, b))),
            from_obstacle: [0; 4],
            from_edge: CopperKind::ALL.map(|kind| {
                self.least(
                    Constraint::EdgeClearance,
                    group.alone(kind),
                    least.from_edge,
                )
            }),
            via: (allowing(Constraint::NoVia, via) == self.layers)
                .then(|| via_type(design, diameter, drill, self.layers)),
            layers: allowing(Constraint::NoTrack, track),
        }
    }

    fn pour_clearance(&self, group: &Group, groups: &[Group]) -> Nm {
        let kinds = CopperKind::ALL
            .map(Kind::Copper)
            .into_iter()
            .chain([Kind::Pour]);
        let others = kinds.flat_map(|kind| groups.iter().map(move |other| other.item(kind)));
        let gaps = others
            .filter(|_| self.custom.has(Constraint::Clearance))
            .map(|other| {
                [Kind::Pour, CopperKind::Wire.into()].map(|kind| {
                    self.least(Constraint::Clearance, beside([group.item(kind), other]), 0)
                })
            });
        gaps.filter(|[pour, wire]| pour > wire)
            .map(|[pour, _]| pour)
            .max()
            .unwrap_or(0)
    }

    /// The clearances between two groups, for each set of layers that has its own.
    fn gaps_by_layers(&self, [a, b]: [&Group; 2]) -> Vec<(LayerSet, Gaps)> {
        let [of_a, of_b] = [a, b].map(|group| {
            self.settings
                .value(&group.classes, |class| class.clearance)
                .unwrap_or(0)
        });
        let mut sets: Vec<(LayerSet, Gaps)> = Vec::new();
        for layer in self.layers.iter() {
            let gap = |own, other| {
                let custom = self.least_on(
                    Constraint::Clearance,
                    beside([a.item(own), b.item(other)]),
                    layer,
                );
                custom.unwrap_or(of_a.max(of_b).max(self.settings.least.clearance))
            };
            let gaps = CopperKind::ALL.map(|own| CopperKind::ALL.map(|other| gap(own, other)));
            match sets.iter_mut().find(|set| set.1 == gaps) {
                Some(set) => set.0 = set.0.or(LayerSet::only(layer)),
                None => sets.push((LayerSet::only(layer), gaps)),
            }
        }
        sets
    }
}
