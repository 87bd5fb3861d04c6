//! Reads and looks up the custom rules of a `.kicad_dru`.

use std::str::FromStr;

use wildmatch::WildMatch;

use super::condition::{Case, Condition, Stack, plain};
use super::grammar;
use crate::design::{Design, LayerId, LayerSet, Length};
use crate::formats::error::ParseError;
use crate::formats::kicad::layers::copper_named;
use crate::formats::kicad::syntax::has_word;
use crate::formats::limits::{check_words, over, warn};
use crate::formats::lines::lines;
use crate::formats::sexpr::{List, parse_kicad_series};
use crate::geometry::{MM, Nm};

/// Every rule is evaluated for every pair of classes. Real files have a few dozen rules.
const MAX_RULES: usize = 1_000;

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
    /// Length rules are not obeyed. They are read so that a warning can name their nets.
    #[strum(serialize = "length", serialize = "skew")]
    Length,
}

#[derive(Clone, Copy)]
pub(super) enum Bound {
    Min,
    Opt,
    Max,
}

/// Indexed by [`Bound`].
type Bounds = [Option<Nm>; 3];
/// The bounds of a constraint without numbers, such as `disallow`. `find` skips a rule that lacks
/// the bound.
const ALWAYS_GIVEN: Bounds = [Some(0); 3];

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
    layer_names: Vec<Vec<String>>,
}

impl CustomRules {
    pub fn has(&self, constraint: Constraint) -> bool {
        self.rules
            .iter()
            .flat_map(|rule| &rule.constraints)
            .any(|(kind, _)| *kind == constraint)
    }

    /// One bound of a constraint, from the last rule that gives it for `case` on `layer`.
    pub fn find(
        &self,
        constraint: Constraint,
        bound: Bound,
        case: Case,
        layer: LayerId,
    ) -> Option<(&Rule, Nm)> {
        let ([a, b], stack) = (
            case.items,
            Stack {
                names: &self.layer_names,
                layer: layer.index(),
            },
        );
        let orders = [
            Some(case),
            b.map(|_| Case {
                items: [b, a],
                ..case
            }),
        ];
        self.rules
            .iter()
            .enumerate()
            .rev()
            .find_map(|(place, rule)| {
                let may_hold = |case: &&Case| {
                    (0..2).all(|side| {
                        case.items[side].is_none_or(|item| item.group.may_match[place][side])
                    })
                };
                let mut orders = orders.iter().flatten().filter(may_hold).peekable();
                orders.peek().filter(|_| rule.layers.contains(layer))?;
                let (_, bounds) = rule
                    .constraints
                    .iter()
                    .find(|(kind, _)| *kind == constraint)?;
                let value = bounds[bound as usize]?;
                orders
                    .any(|case| rule.condition.holds(case, stack))
                    .then_some((rule, value))
            })
    }

    /// Whether a constraint without numbers, such as `disallow`, applies to `case` on `layer`.
    pub fn applies(&self, constraint: Constraint, case: Case, layer: LayerId) -> bool {
        self.find(constraint, Bound::Min, case, layer).is_some()
    }
}

/// Reads the rules, and warns of each one that is not obeyed.
pub(super) fn read(content: &str, design: &mut Design) -> Result<CustomRules, ParseError> {
    check_words(content)?;
    let content = without_comments(content);
    let names_of = |layer: LayerId| {
        let aliases = design
            .layer_aliases
            .iter()
            .filter(|&&(_, of)| of == layer)
            .map(|(alias, _)| alias.clone());
        aliases
            .chain([design.layers[layer].name.clone()])
            .map(|name| plain(&name))
            .collect()
    };
    let mut custom = CustomRules {
        rules: Vec::new(),
        layer_names: design.all_layers().iter().map(names_of).collect(),
    };
    let lists = parse_kicad_series(&content)?;
    for list in lists
        .iter()
        .filter(|list| !list.is("rule") && !list.is("version"))
    {
        warn(design, || {
            format!(
                "`({}` among the custom rules is not known, and is left out",
                list.head.text
            )
        });
    }
    for (count, list) in lists.iter().filter(|list| list.is("rule")).enumerate() {
        if count == MAX_RULES {
            return Err(list.error(over(MAX_RULES, "rules")));
        }
        let name = list.name()?;
        let mut warn = |why: String| {
            design
                .warnings
                .push(format!("rule `{name}` is not obeyed{why}"))
        };
        let condition = match condition_of(list) {
            Ok(condition) => condition,
            Err(why) => {
                warn(format!(": {why}"));
                continue;
            }
        };
        let (mut constraints, mut unknown) = (Vec::new(), Vec::new());
        for constraint in list.all("constraint") {
            let kind = constraint.name()?;
            match Constraint::from_str(kind) {
                Ok(Constraint::Length) => {
                    constraints.push((Constraint::Length, ALWAYS_GIVEN));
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
                            .filter(|(word, _)| has_word(constraint, word))
                            .map(|&(_, ban)| (ban, ALWAYS_GIVEN)),
                    );
                }
                Err(_) => unknown.push(kind),
            }
        }
        if !unknown.is_empty() {
            warn(format!(" in its {}", unknown.join(" and ")));
        }
        let layers = list.value("layer").map_or(LayerSet::ALL, |pattern| {
            let wildcard = WildMatch::new(&plain(&pattern.text));
            let is_named = |layer: &LayerId| {
                custom.layer_names[layer.index()]
                    .iter()
                    .any(|name| wildcard.matches(name))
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

/// The condition of `rule`, or the reason why the rule cannot be obeyed.
fn condition_of(rule: &List) -> Result<Condition, String> {
    let is_known = |part: &&List| {
        ["constraint", "condition", "layer", "severity"]
            .iter()
            .any(|keyword| part.is(keyword))
    };
    match rule.lists.iter().find(|part| !is_known(part)) {
        Some(part) => Err(format!("`{}` is not known", part.head.text)),
        None => grammar::condition(rule.value("condition").map_or("", |atom| &atom.text)),
    }
}

/// Replaces comments by spaces, so that errors still point at the right bytes.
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

fn read_bounds(constraint: &List) -> Result<Bounds, ParseError> {
    let bound = |keyword| {
        let read = |list: &List| {
            // Join the atoms, as in `0.2 mm` or `- 1`, but do not let two numbers run together.
            let mut text = String::new();
            for atom in &list.atoms {
                let is_numeral = |c: char| c.is_ascii_digit() || c == '.';
                if text.ends_with(is_numeral) && atom.text.starts_with(is_numeral) {
                    return Err(atom.error("expected one length, found two numbers"));
                }
                text += &atom.text;
            }
            Length::parse_signed(&text, MM as f64).map_err(|why| list.error(why))
        };
        constraint
            .find(keyword)
            .map(|list| Ok(read(list)?.max(0)))
            .transpose()
    };
    Ok([bound("min")?, bound("opt")?, bound("max")?])
}
