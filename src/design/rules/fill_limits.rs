//! Rules that a CAD tool checks between wiring and a pour, but does not heed when it fills the pour.
//! No wire near such a pour can obey them.

use super::matching::{Case, Nets};
use super::resolver::RuleResolver;
use crate::design::body::Body;
use crate::design::class::CopperKind;
use crate::design::obstacle::{Obstacle, ObstacleKind};
use crate::design::rulebook::{Constraint, Place, Rule, Truth};
use crate::geometry::{Nm, Point};

impl<'a> RuleResolver<'a> {
    /// The name of each such rule, and what is wrong with the pour. Built-in rules go by the names
    /// of KiCad's checks.
    pub fn broken_by_fill(self) -> Vec<(&'a str, &'static str)> {
        let (design, mut broken) = (self.design, Vec::new());
        let mut nets = Vec::from_iter(
            design
                .net_ids()
                .filter(|&net| design.nets[net].pads.len() > 1),
        );
        nets.sort_by_key(|&net| design.nets[net].class);
        for (index, pour) in design.pours.iter().enumerate() {
            let body = design.pour_body(index);
            let mut others =
                Vec::from_iter(nets.iter().copied().filter(|&net| Some(net) != pour.net));
            others.dedup_by_key(|net| design.nets[*net].class);
            let vias = others.iter().filter_map(|&net| {
                Some(design.via_body(Some(net), design.class_of(net).via?, Point::default()))
            });
            for wiring in others
                .iter()
                .map(|&net| self.dot(net, pour.layer))
                .chain(vias)
            {
                let (rules, case) = (
                    self.at(Place::ANYWHERE),
                    Case::between(&wiring, &body, Nets::Unrelated),
                );
                let gap = self.least_fill_clearance(&body, &wiring);
                let names = rules.names_above(Constraint::Creepage, case, gap);
                broken.extend(names.map(|name| (name, "keeps less than this creepage")));
                // Whether a pour is in an area is known only once it has been filled.
                let outside = self.at(Place::OUTSIDE);
                let is_in_doubt = |rule: &&Rule| {
                    rule.limits.least() > outside.usual_clearance(case, [CopperKind::Wire; 2])
                        && outside.matches(rule, case) == Truth::Maybe
                };
                let rules_in_doubt = design
                    .rulebook
                    .rules(Constraint::Clearance)
                    .iter()
                    .filter(is_in_doubt);
                broken.extend(rules_in_doubt.map(|rule| (rule.name.as_str(), "heeds no area")));
                if rules.mask_clearance(case) > gap && design.rulebook.is_error(Constraint::MaskWeb)
                {
                    broken.push((
                        "solder_mask_bridge",
                        "reaches under the mask opening of a via",
                    ));
                }
            }
            if design.rulebook.is_error(Constraint::ConnectionWidth) {
                let built_in = (design.minimums.connection_width > pour.min_thickness)
                    .then_some("connection_width");
                let names = self.names_above(
                    Constraint::ConnectionWidth,
                    Case::of(&body),
                    pour.min_thickness,
                );
                broken.extend(
                    names
                        .chain(built_in)
                        .map(|name| (name, "may have narrower necks")),
                );
            }
        }
        broken.sort_unstable();
        broken.dedup();
        broken
    }

    /// How far beyond `body` its opening in the mask forbids a pour, if the fill can come that near.
    pub fn mask_reach_into_fill(self, pour: &Body, body: &Body) -> Option<Nm> {
        let is_opening = matches!(
            self.design.obstacle_of(body),
            Some(Obstacle {
                kind: ObstacleKind::MaskOpening { .. },
                ..
            })
        );
        let gap = self.mask_clearance(Case::between(pour, body, Nets::Unrelated));
        (is_opening || gap > 0 && Some(gap) > self.fill_clearance(pour, body)).then_some(gap)
    }

    /// The clearance between a pour and `wiring`, which has no position.
    fn least_fill_clearance(self, pour: &Body, wiring: &Body) -> Nm {
        let case = Case::between(wiring, pour, Nets::Unrelated);
        let at = |place| self.at(place).plain_clearance(case);
        self.design.rulebook.places().map(at).min().unwrap_or(0)
    }

    /// The names of the rules that may match `case`, and that ask more than `value`.
    fn names_above(
        self,
        constraint: Constraint,
        case: Case,
        value: Nm,
    ) -> impl Iterator<Item = &'a str> {
        let rules = self.design.rulebook.rules(constraint).iter();
        let above = rules
            .filter(|rule| rule.limits.least() > value && self.matches(rule, case) != Truth::No);
        Vec::from_iter(above.map(|rule| rule.name.as_str())).into_iter()
    }
}
