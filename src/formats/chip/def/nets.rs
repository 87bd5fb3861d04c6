//! Reads `NETS` and `SPECIALNETS`.

use super::claims::Claim;
use super::context::Context;
use super::metadata::NetMetadata;
use super::shapes::{read_placed_vias, read_shape};
use super::wiring::{Route, add_rect_wiring, read_paths, rule_named};
use crate::design::{ClassId, Net, NetId, Origin};
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;

/// A real chip reaches the limit on rectangles first, since each net has several.
const MAX_NETS: usize = 1_000_000;
/// The router keeps a map of the tracks for each. Real designs use one or two.
const MAX_NONDEFAULT_RULES: usize = 16;

/// Whether a net is listed in `NETS` or in `SPECIALNETS`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NetKind {
    Regular,
    Special,
}

pub(super) fn net_named<'a>(context: &mut Context<'a>, name: &'a str) -> NetId {
    *context.nets.entry(name).or_insert_with(|| {
        context.design.nets.push(Net {
            name: name.to_owned(),
            class: ClassId::DEFAULT,
            pads: Vec::new(),
        });
        NetId::new(context.design.nets.len() - 1)
    })
}

pub(super) fn read_net(context: &mut Context, kind: NetKind) -> Result<(), ParseError> {
    let is_special = kind == NetKind::Special;
    let name = context.tokens.name()?;
    if name.is("MUSTJOIN") && context.tokens.sees("(") {
        context.library.caveats.ignore("MUSTJOIN", "NETS");
        return context.tokens.finish();
    }
    let net = net_named(context, name.text);
    if context.nets.len() > MAX_NETS {
        return Err(name.over_limit(MAX_NETS, "nets"));
    }
    if is_special {
        context.claims.special.insert(net);
    }
    while context.tokens.eat("(") {
        let (part, pin) = (context.tokens.name()?, context.tokens.name()?);
        claim_pin(
            context,
            part,
            pin,
            Claim {
                net,
                is_routed: !is_special,
            },
        )?;
        if context.tokens.eat("+") {
            context.tokens.name()?;
        }
        context.tokens.expect(")")?;
    }
    if !context.tokens.is_at_option_end() {
        context.tokens.expect(";")?;
    }
    let (rule, mut end) = (rule_ahead(context)?, context.tokens.last.span().end);
    while let start = end
        && let Some(option) = context.tokens.option()?
    {
        let route = Route {
            net,
            is_special,
            rule,
            origin: Origin::Input {
                mark: start,
                locked: is_special || option.is("FIXED") || option.is("COVER"),
            },
        };
        read_net_option(context, option, &route)?;
        while !context.tokens.is_at_option_end() && !context.tokens.sees("-") {
            context.tokens.next()?;
        }
        end = context.tokens.last.span().end;
        if !is_special && (option.is("ROUTED") || option.is("NOSHIELD")) {
            context.metadata.routes.push(start..end);
        }
    }
    if !is_special {
        if let Some(rule) = rule {
            assign_rule(context, net, rule)?;
        }
        context.metadata.nets.insert(net, NetMetadata { end });
    }
    Ok(())
}

/// Looks ahead for the net's non-default rule, which may come after the wiring that it applies to.
fn rule_ahead<'a>(context: &Context<'a>) -> Result<Option<Token<'a>>, ParseError> {
    let mut tokens = context.tokens.clone();
    while !context.library.nondefault_rules.is_empty()
        && let Some(option) = tokens.option()?
    {
        if option.is("NONDEFAULTRULE") {
            return tokens.name().map(Some);
        }
    }
    Ok(None)
}

fn assign_rule(context: &mut Context, net: NetId, name: Token) -> Result<(), ParseError> {
    let (rule, known) = (
        rule_named(&context.library, name)?,
        &mut context.process.nondefault_rules,
    );
    let index = known
        .iter()
        .position(|other| other == rule)
        .unwrap_or(known.len());
    if index == MAX_NONDEFAULT_RULES {
        return Err(name.over_limit(MAX_NONDEFAULT_RULES, "different non-default rules in use"));
    }
    known.extend((index == known.len()).then(|| rule.clone()));
    context.process.rule_of_net.insert(net, index);
    Ok(())
}

fn read_net_option<'a>(
    context: &mut Context<'a>,
    option: Token<'a>,
    route: &Route<'a>,
) -> Result<(), ParseError> {
    match &*option.key() {
        "ROUTED" | "FIXED" | "COVER" | "NOSHIELD" => read_paths(context, route)?,
        "SHIELD" => {
            context.tokens.name()?;
            read_paths(context, route)?;
        }
        "RECT" | "POLYGON" => {
            let rects = read_shape(context, option)?;
            add_rect_wiring(context, route, rects)?;
        }
        "VIA" => {
            let rects = read_placed_vias(context)?;
            add_rect_wiring(context, route, rects)?;
        }
        "USE" if context.tokens.sees("POWER") || context.tokens.sees("GROUND") => {
            context.claims.power.insert(route.net);
        }
        "SUBNET" => return Err(option.error("a SUBNET is not supported; flatten the net")),
        "NONDEFAULTRULE" if route.rule.is_some() => {}
        key @ ("NONDEFAULTRULE" | "SHIELDNET" | "VPIN" | "SPACING" | "PATTERN") => {
            let net = &context.design.nets[route.net].name;
            context.library.caveats.ignore(key, &format!("net {net}"));
        }
        _ => {}
    }
    Ok(())
}

fn claim_pin<'a>(
    context: &mut Context<'a>,
    part: Token,
    pin: Token<'a>,
    claim: Claim,
) -> Result<(), ParseError> {
    if part.is("*") {
        context.claims.by_name.insert(pin.text, claim);
        return Ok(());
    }
    let (cells, claims) = (&context.process.cells, &mut context.claims);
    let known = match context.components.get(part.text) {
        Some(&instance) => {
            let instance = &cells.instances[instance];
            let pins = &cells.masters[instance.master].pins;
            let missing = || pin.error(format!("`{}` has no pin `{}`", part.text, pin.text));
            let index = pins
                .iter()
                .position(|other| other.name == pin.text)
                .ok_or_else(missing)?;
            context
                .library
                .tally
                .add_net_rects(pins[index].rects.len().max(1), pin.span())?;
            &mut claims.of_cells[instance.first_pin + index]
        }
        None if part.is("PIN") => {
            let missing = || pin.error(format!("PINS has no pin `{}`", pin.text));
            &mut claims.of_die[*context.pins.get(pin.text).ok_or_else(missing)?]
        }
        None if part.is("VPIN") => return Ok(()),
        None => return Err(part.error(format!("there is no component `{}`", part.text))),
    };
    let known = known.get_or_insert(claim);
    if known.net != claim.net {
        let part = if part.is("PIN") {
            String::new()
        } else {
            format!("{}/", part.text)
        };
        let net = &context.design.nets[known.net].name;
        return Err(pin.error(format!(
            "the pin {part}{} is already on the net {net}",
            pin.text
        )));
    }
    known.is_routed |= claim.is_routed;
    Ok(())
}
