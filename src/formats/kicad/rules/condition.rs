//! The conditions of custom rules, as far as they ask about net, class, type and layer.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{char, multispace0};
use nom::combinator::{all_consuming, map_opt, opt};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::settings::matches_wildcard;
use crate::design::CopperKind;

/// Brackets and negations in one condition. It bounds the depth of the parser.
const MOST_NESTINGS: usize = 200;

/// What a condition is asked about.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub kind: Kind,
    pub net: &'a str,
    pub classes: &'a [String],
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Copper(CopperKind),
    UnplatedHole,
    Pour,
}

impl From<CopperKind> for Kind {
    fn from(kind: CopperKind) -> Self {
        Self::Copper(kind)
    }
}

/// One or two items, on a layer.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub items: [Option<Item<'a>>; 2],
    pub is_one_net: bool,
    /// All names of the layer.
    pub layer: &'a [String],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Property {
    Net,
    NetClass,
    Type,
    PadType,
    Layer,
}

#[derive(Debug)]
pub(super) enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// Whether a property of the first or second item matches a wildcard; or, if false, does not.
    Is(usize, Property, String, bool),
    /// Whether both items have it alike.
    Alike(Property),
    Plated(usize),
}

enum Operand<'a> {
    Text(&'a str),
    Of(usize, Property),
}

impl Condition {
    pub const ALWAYS: Self = Self::All(Vec::new());

    /// `None` if it asks for more than is known here.
    pub fn parse(text: &str) -> Option<Self> {
        if text.trim().is_empty() {
            return Some(Self::ALWAYS);
        }
        let is_shallow = text.matches(['(', '!']).count() <= MOST_NESTINGS;
        let parsed =
            is_shallow.then(|| all_consuming(terminated(conjunction, multispace0)).parse(text));
        Some(parsed?.ok()?.1)
    }

    /// Whether it holds for the items in either order.
    pub fn applies(&self, case: Case) -> bool {
        let [a, b] = case.items;
        self.holds(&case)
            || b.is_some()
                && self.holds(&Case {
                    items: [b, a],
                    ..case
                })
    }

    fn holds(&self, case: &Case) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(|part| part.holds(case)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(case)),
            Self::Not(inner) => !inner.holds(case),
            Self::Is(side, property, pattern, wanted) => case.items[*side].is_some_and(|item| {
                item.values(*property, case.layer)
                    .iter()
                    .any(|value| is_like(pattern, value))
                    == *wanted
            }),
            Self::Alike(Property::Net) => case.is_one_net,
            Self::Alike(property) => {
                let [a, b] = case
                    .items
                    .map(|item| item.map(|item| item.values(*property, case.layer)));
                a == b
            }
            Self::Plated(side) => case.items[*side].is_some_and(|item| {
                matches!(
                    item.kind,
                    Kind::Copper(CopperKind::Via | CopperKind::ThroughPad)
                )
            }),
        }
    }

    /// Adds, for each test of a net's name, whether `net` passes it.
    pub fn sort_net(&self, net: &str, answers: &mut Vec<bool>) {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.sort_net(net, answers))
            }
            Self::Not(inner) => inner.sort_net(net, answers),
            Self::Is(_, Property::Net, pattern, _) => answers.push(is_like(pattern, net)),
            _ => {}
        }
    }
}

fn is_like(pattern: &str, value: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().replace("{slash}", "/");
    matches_wildcard(&plain(pattern), &plain(value))
}

impl<'a> Item<'a> {
    fn values(&self, property: Property, layer: &'a [String]) -> Vec<&'a str> {
        let all = |names: &'a [String]| names.iter().map(String::as_str).collect();
        match (property, self.kind) {
            (Property::Net, _) => vec![self.net],
            (Property::NetClass, _) => all(self.classes),
            (Property::Layer, _) => all(layer),
            (Property::Type, Kind::Copper(CopperKind::Wire)) => vec!["Track"],
            (Property::Type, Kind::Copper(CopperKind::Via)) => vec!["Via"],
            (Property::Type, Kind::Pour) => vec!["Zone"],
            (Property::Type, _) => vec!["Pad"],
            (Property::PadType, Kind::Copper(CopperKind::ThroughPad)) => vec!["Through-hole"],
            (Property::PadType, Kind::Copper(CopperKind::SurfacePad)) => vec!["SMD"],
            (Property::PadType, Kind::UnplatedHole) => vec!["NPTH, mechanical"],
            (Property::PadType, _) => Vec::new(),
        }
    }
}

fn token<'a>(
    text: &'static str,
) -> impl Parser<&'a str, Output = &'a str, Error = nom::error::Error<&'a str>> {
    preceded(multispace0, tag(text))
}

/// In KiCad, `||` binds more tightly than `&&`.
fn conjunction(input: &str) -> IResult<&str, Condition> {
    let disjunction = separated_list1(token("||"), term).map(Condition::Any);
    separated_list1(token("&&"), disjunction)
        .map(Condition::All)
        .parse(input)
}

fn term(input: &str) -> IResult<&str, Condition> {
    let negation = preceded(token("!"), term).map(|inner| Condition::Not(inner.into()));
    alt((
        negation,
        delimited(token("("), conjunction, token(")")),
        call,
        comparison,
    ))
    .parse(input)
}

fn text(input: &str) -> IResult<&str, &str> {
    delimited(token("'"), take_till(|c| c == '\''), char('\'')).parse(input)
}

/// `A.name` or `B.name`.
fn member(input: &str) -> IResult<&str, (usize, String)> {
    let side = alt((token("A.").map(|_| 0), token("B.").map(|_| 1)));
    let name = take_while1(|c: char| c.is_alphanumeric() || c == '_').map(str::to_lowercase);
    (side, name).parse(input)
}

fn call(input: &str) -> IResult<&str, Condition> {
    let is =
        |side, property, value: &str| Some(Condition::Is(side, property, value.to_owned(), true));
    let parts = (member, delimited(token("("), opt(text), token(")")));
    map_opt(parts, |((side, name), argument)| {
        match (name.as_str(), argument) {
            ("isplated", None) => Some(Condition::Plated(side)),
            ("hasnetclass", Some(class)) => is(side, Property::NetClass, class),
            ("existsonlayer" | "onlayer", Some(layer)) => is(side, Property::Layer, layer),
            _ => None,
        }
    })
    .parse(input)
}

fn operand(input: &str) -> IResult<&str, Operand<'_>> {
    let property = map_opt(member, |(side, name)| {
        let property = match name.as_str() {
            "net" | "netname" | "net_name" => Property::Net,
            "netclass" | "net_class" => Property::NetClass,
            "type" => Property::Type,
            "pad_type" => Property::PadType,
            "layer" => Property::Layer,
            _ => return None,
        };
        Some(Operand::Of(side, property))
    });
    alt((text.map(Operand::Text), property)).parse(input)
}

fn comparison(input: &str) -> IResult<&str, Condition> {
    let is_equal = alt((token("==").map(|_| true), token("!=").map(|_| false)));
    map_opt(
        (operand, is_equal, operand),
        |(left, is_equal, right)| match (left, right) {
            (Operand::Of(side, property), Operand::Text(text))
            | (Operand::Text(text), Operand::Of(side, property)) => {
                Some(Condition::Is(side, property, text.to_owned(), is_equal))
            }
            (Operand::Of(a, property), Operand::Of(b, other)) if a != b && property == other => {
                let alike = Condition::Alike(property);
                Some(if is_equal {
                    alike
                } else {
                    Condition::Not(alike.into())
                })
            }
            _ => None,
        },
    )
    .parse(input)
}
