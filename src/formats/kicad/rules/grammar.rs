//! Parses the condition of a custom rule.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{char, multispace0};
use nom::combinator::{all_consuming, map_opt, opt};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use wildmatch::WildMatch;

use super::condition::{Condition, Property, plain};

/// The most brackets and negations in one condition, which limits the parser's recursion.
const MAX_NESTINGS: usize = 200;

enum Operand<'a> {
    Text(&'a str),
    Of(usize, Property),
}

/// Parses `text`, or returns the reason why its rule cannot be obeyed.
pub(super) fn condition(text: &str) -> Result<Condition, String> {
    if text.trim().is_empty() {
        return Ok(Condition::All(Vec::new()));
    }
    if text.matches(['(', '!']).count() > MAX_NESTINGS {
        return Err(format!(
            "its condition has over {MAX_NESTINGS} brackets and negations"
        ));
    }
    match all_consuming(terminated(conjunction, multispace0)).parse(text) {
        Ok((_, condition)) => Ok(condition),
        Err(_) => Err("its condition asks for more than net, class, type and layer".to_owned()),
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

fn test(side: usize, property: Property, text: &str, wanted: bool) -> Condition {
    Condition::Is {
        side,
        property,
        pattern: WildMatch::new(&plain(text)),
        wanted,
    }
}

fn call(input: &str) -> IResult<&str, Condition> {
    let is = |side, property, value: &str| Some(test(side, property, value, true));
    let parts = (member, delimited(token("("), opt(text), token(")")));
    map_opt(parts, |((side, name), argument)| {
        match (name.as_str(), argument) {
            ("isplated", None) => Some(Condition::Plated(side)),
            ("hasnetclass", Some(class)) => is(side, Property::NetClass, class),
            ("existsonlayer" | "onlayer", Some(layer)) => is(side, Property::Presence, layer),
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
                // netloom cannot tell edge connector pads from other surface pads.
                let is_known = property != Property::PadType || !plain(text).contains("conn");
                is_known.then(|| test(side, property, text, is_equal))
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
