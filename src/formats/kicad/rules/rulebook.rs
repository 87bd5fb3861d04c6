//! Looks up sizes and clearances, combining the board's settings with its custom rules.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::condition::{Case, Group, Item, Kind, plain};
use super::custom::{Bound, Constraint, CustomRules};
use super::settings::{DEFAULT_CLASS, Settings};
use crate::design::{ClassId, CopperKind, Design, Gaps, LayerId, LayerSet};
use crate::formats::error::ParseError;
use crate::geometry::{Nm, round_up_to};

/// Groups of nets. The rules are evaluated for every pair of them.
const MAX_GROUPS: usize = 200;

pub(super) struct Rulebook<'a> {
    pub settings: &'a Settings,
    pub custom: &'a CustomRules,
    pub layers: LayerSet,
    /// The groups of nets. The first is for copper without a net.
    pub groups: Vec<Group>,
}

impl<'a> Rulebook<'a> {
    /// Sorts the nets of `design` into groups, and sets each net's class to the index of its group.
    pub fn new(
        settings: &'a Settings,
        custom: &'a CustomRules,
        merged: bool,
        design: &mut Design,
    ) -> Result<Self, ParseError> {
        let (mut groups, mut known) = (Vec::new(), FxHashMap::default());
        let mut place = |net: &str, classes: Vec<String>| {
            let (net, mut answers) = (plain(net), Vec::new());
            custom
                .rules
                .iter()
                .for_each(|rule| rule.condition.match_net_name(&net, &mut answers));
            let class = *known.entry((classes.clone(), answers)).or_insert_with(|| {
                let class_names = classes
                    .iter()
                    .chain([&classes.join(",")])
                    .map(|name| plain(name))
                    .collect();
                let mut group = Group {
                    net,
                    classes,
                    class_names,
                    may_match: Vec::new(),
                };
                let sides = custom.rules.iter().map(|rule| {
                    [0, 1].map(|side| rule.condition.holds_for_group(side, &group) != Some(false))
                });
                group.may_match = sides.collect();
                groups.push(group);
                ClassId::new(groups.len() - 1)
            });
            match class.index() < MAX_GROUPS {
                true => Ok(class),
                false => Err(ParseError::whole_file(format!(
                    "the rules tell more than {MAX_GROUPS} kinds of net apart, which is the limit"
                ))),
            }
        };
        place("", vec![DEFAULT_CLASS.to_owned()])?;
        for net in &mut design.nets {
            net.class = place(&net.name, settings.class_names(&net.name, merged))?;
        }
        Ok(Self {
            settings,
            custom,
            layers: design.all_layers(),
            groups,
        })
    }

    pub fn netless(&self, kind: Kind) -> Item<'_> {
        self.groups[0].item(kind)
    }

    fn least_on(&self, constraint: Constraint, case: Case, layer: LayerId) -> Option<Nm> {
        let (_, least) = self.custom.find(constraint, Bound::Min, case, layer)?;
        Some(least)
    }

    /// The largest of the minimums on all layers. A layer without a custom rule has the minimum
    /// `usual`.
    pub fn least(&self, constraint: Constraint, case: Case, usual: Nm) -> Nm {
        let each = self
            .layers
            .iter()
            .map(|layer| self.least_on(constraint, case, layer).unwrap_or(usual));
        each.max().unwrap_or(usual)
    }

    /// The largest minimum between an item of `kind` and any of `others`, over all pairs of groups.
    pub fn widest(
        &self,
        constraint: Constraint,
        kind: Kind,
        others: &[Kind],
        is_one_net: bool,
        usual: Nm,
    ) -> Nm {
        let groups = self.groups.iter().filter(|_| self.custom.has(constraint));
        let pairs = groups.flat_map(|a| self.groups.iter().map(move |b| (a, b)));
        let cases = pairs.flat_map(|(a, b)| {
            others.iter().map(move |&other| Case {
                is_one_net,
                ..a.item(kind).beside(b.item(other))
            })
        });
        cases
            .map(|case| self.least(constraint, case, usual))
            .max()
            .unwrap_or(usual)
    }

    /// The widest distance from `others` that `item` needs and a wire of its net does not. Zero if
    /// there is none.
    pub fn wider_than_for_wire(&self, constraint: Constraint, item: Item, others: &[Kind]) -> Nm {
        let groups = self.groups.iter().filter(|_| self.custom.has(constraint));
        let others = groups.flat_map(|group| others.iter().map(|&kind| group.item(kind)));
        let gaps = others.map(|other| {
            [item, item.group.item(CopperKind::Wire)]
                .map(|item| self.least(constraint, item.beside(other), 0))
        });
        gaps.filter(|[own, wire]| own > wire)
            .map(|[own, _]| own)
            .max()
            .unwrap_or(0)
    }

    /// The smallest of the maximums on all layers. If it is below `least`, its rule is added to
    /// `broken`.
    pub fn most(
        &self,
        constraint: Constraint,
        case: Case,
        least: Nm,
        broken: &mut BTreeSet<String>,
    ) -> Option<Nm> {
        let found = self
            .layers
            .iter()
            .filter_map(|layer| self.custom.find(constraint, Bound::Max, case, layer));
        let (rule, most) = found.min_by_key(|(_, most)| *most)?;
        broken.extend((most < least).then(|| rule.name.clone()));
        Some(most)
    }

    /// The size to use: a rule's optimum or else `preferred`, limited to what all layers allow.
    pub fn size(
        &self,
        constraint: Constraint,
        case: Case,
        preferred: Nm,
        least: Nm,
        broken: &mut BTreeSet<String>,
    ) -> Nm {
        let wishes = self
            .layers
            .iter()
            .filter_map(|layer| self.custom.find(constraint, Bound::Opt, case, layer));
        let wanted = wishes.map(|(_, wish)| wish).max().unwrap_or(preferred);
        let size = wanted
            .min(self.most(constraint, case, least, broken).unwrap_or(wanted))
            .max(least);
        // A shape stores its radius, so the size must be even.
        round_up_to(size.max(1), 2)
    }

    /// The layers on which `ban` does not apply.
    pub fn allowing(&self, ban: Constraint, case: Case) -> LayerSet {
        self.layers
            .iter()
            .filter(|&layer| !self.custom.applies(ban, case, layer))
            .collect()
    }

    /// The clearances between two groups. Layers with equal clearances share an entry.
    pub fn gaps_by_layers(&self, [a, b]: [&Group; 2]) -> Vec<(LayerSet, Gaps)> {
        let of_classes = [a, b]
            .into_iter()
            .filter_map(|group| self.settings.value(&group.classes, |class| class.clearance));
        let usual = of_classes.fold(self.settings.least.clearance, Nm::max);
        let mut sets: Vec<(LayerSet, Gaps)> = Vec::new();
        for layer in self.layers.iter() {
            let gap = |own, other| {
                self.least_on(
                    Constraint::Clearance,
                    a.item(own).beside(b.item(other)),
                    layer,
                )
                .unwrap_or(usual)
            };
            let gaps = CopperKind::ALL.map(|own| CopperKind::ALL.map(|other| gap(own, other)));
            match sets.iter_mut().find(|(_, known)| *known == gaps) {
                Some((layers, _)) => *layers = layers.or(LayerSet::only(layer)),
                None => sets.push((LayerSet::only(layer), gaps)),
            }
        }
        sets
    }
}
