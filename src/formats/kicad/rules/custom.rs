//! The rules in a `.kicad_dru`.

use std::str::FromStr;

use super::condition::{Case, Condition};
use super::settings::matches_wildcard;
use crate::design::{Design, LayerId, LayerSet, Length};
use crate::formats::Flaw;
use crate::formats::kicad::layers::copper_named;
use crate::formats::kicad::syntax::has_word;
use crate::formats::sexpr::{List, parse_kicad_series};
use crate::formats::text::lines;
use crate::geometry::{MM, Nm};

/// Each is tried on each two classes, so their number is bounded. Real files have a few dozen.
const MOST_RULES: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub(super) enum Constraint {
    Clearance,
    EdgeClearance,
    HoleClearance,
    HoleToHole,
    TrackWidth,
    ViaDiameter,
    HoleSize,
    AnnularWidth,
    #[strum(disabled)]
    NoTrack,
    #[strum(disabled)]
    NoVia,
    /// Not obeyed, but its nets are named.
    #[strum(serialize = "length", serialize = "skew")]
    Length,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounds {
    pub min: Option<Nm>,
    pub opt: Option<Nm>,
    pub max: Option<Nm>,
}

pub(super) struct Rule {
    pub name: String,
    layers: LayerSet,
    pub condition: Condition,
    constraints: Vec<(Constraint, Bounds)>,
}

#[derive(Default)]
pub(super) struct CustomRules {
    pub rules: Vec<Rule>,
    /// All names of each layer.
    pub layer_names: Vec<Vec<String>>,
}

impl CustomRules {
    pub fn has(&self, constraint: Constraint) -> bool {
        self.rules
            .iter()
            .flat_map(|rule| &rule.constraints)
            .any(|(kind, _)| *kind == constraint)
    }

    /// The last rule that applies to `case` on `layer`, with its bounds.
    pub fn find(
        &self,
        constraint: Constraint,
        case: Case,
        layer: LayerId,
    ) -> Option<(&Rule, Bounds)> {
        self.rules.iter().rev().find_map(|rule| {
            let (_, bounds) = rule
                .constraints
                .iter()
                .find(|(kind, _)| *kind == constraint)?;
            let case = Case {
                layer: &self.layer_names[layer.index()],
                ..case
            };
            (rule.layers.contains(layer) && rule.condition.applies(case)).then_some((rule, *bounds))
        })
    }
}

/// Warns of each rule that is not obeyed.
pub(super) fn read(content: &str, design: &mut Design) -> Result<CustomRules, Flaw> {
    let content = without_comments(content);
    let names_of = |layer: LayerId| {
        let aliases = design
            .layer_aliases
            .iter()
            .filter(|alias| alias.1 == layer)
            .map(|alias| alias.0.clone());
        aliases.chain([design.layers[layer].name.clone()]).collect()
    };
    let mut custom = CustomRules {
        rules: Vec::new(),
        layer_names: design.all_layers().iter().map(names_of).collect(),
    };
    for (count, list) in parse_kicad_series(&content)?
        .iter()
        .filter(|list| list.is("rule"))
        .enumerate()
    {
        if count == MOST_RULES {
            return Err(list.flaw(format!("the limit is {MOST_RULES} rules")));
        }
        let name = list.name()?;
        let mut warn = |why: String| {
            design
                .warnings
                .push(format!("rule `{name}` is not obeyed{why}"))
        };
        let Some(condition) =
            Condition::parse(list.value("condition").map_or("", |atom| &atom.text))
        else {
            warn(": its condition asks for more than net, class, type and layer".to_owned());
            continue;
        };
        let (mut constraints, mut unknown) = (Vec::new(), Vec::new());
        for constraint in list.all("constraint") {
            let kind = constraint.name()?;
            match Constraint::from_str(kind) {
                Ok(Constraint::Length) => {
                    constraints.push((Constraint::Length, Bounds::default()));
                    unknown.push(kind);
                }
                Ok(known) => constraints.push((known, read_bounds(constraint)?)),
                Err(_) if constraint.atoms[0].is("disallow") => {
                    let bans = [
                        ("track", Constraint::NoTrack),
                        ("via", Constraint::NoVia),
                        ("through_via", Constraint::NoVia),
                        ("hole", Constraint::NoVia),
                    ];
                    constraints.extend(
                        bans.iter()
                            .filter(|ban| has_word(constraint, ban.0))
                            .map(|ban| (ban.1, Bounds::default())),
                    );
                }
                Err(_) => unknown.push(kind),
            }
        }
        if !unknown.is_empty() {
            warn(format!(" in its {}", unknown.join(" and ")));
        }
        let layers = list.value("layer").map_or(LayerSet::ALL, |pattern| {
            let is_named = |layer: &LayerId| {
                custom.layer_names[layer.index()]
                    .iter()
                    .any(|name| matches_wildcard(&pattern.text, name))
            };
            copper_named(&pattern.text, design).or(design
                .all_layers()
                .iter()
                .filter(is_named)
                .collect())
        });
        if !list.has("severity", "ignore") {
            custom.rules.push(Rule {
                name: name.to_owned(),
                layers,
                condition,
                constraints,
            });
        }
    }
    Ok(custom)
}

/// Spaces take their place, so that errors point to the right bytes.
fn without_comments(content: &str) -> String {
    let mut plain = String::new();
    for line in lines(content) {
        let mut is_quoted = false;
        let comment = line.text.find(|letter| {
            is_quoted ^= letter == '"';
            letter == '#' && !is_quoted
        });
        let (code, comment) = line.text.split_at(comment.unwrap_or(line.text.len()));
        plain.extend([code, &" ".repeat(comment.len()), line.end]);
    }
    plain
}

fn read_bounds(constraint: &List) -> Result<Bounds, Flaw> {
    let bound = |keyword| {
        let read = |list: &List| {
            let text: String = list.atoms.iter().map(|atom| atom.text.as_ref()).collect();
            Length::parse_signed(&text, MM as f64).map_err(|why| list.flaw(why))
        };
        constraint
            .find(keyword)
            .map(|list| Ok(read(list)?.max(0)))
            .transpose()
    };
    Ok(Bounds {
        min: bound("min")?,
        opt: bound("opt")?,
        max: bound("max")?,
    })
}
