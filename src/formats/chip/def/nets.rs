//! Reads `NETS` and `SPECIALNETS`, and assigns pins to nets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::claims::Claim;
use super::context::Context;
use super::metadata::NetMetadata;
use super::shapes::{read_placed_vias, read_shape};
use super::wiring::{Route, add_rect_wiring, read_paths};
use crate::design::{ClassId, Net, NetId, Origin, PadId};
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;

/// A real chip reaches the limit on rectangles first, since each net has several.
const MAX_NETS: usize = 1_000_000;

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
        let has_rule = rule.is_some();
        context
            .metadata
            .nets
            .insert(net, NetMetadata { end, has_rule });
    }
    Ok(())
}

/// Looks ahead for the net's non-default rule, which may come after the wiring that it applies to.
fn rule_ahead<'a>(context: &Context<'a>) -> Result<Option<Token<'a>>, ParseError> {
    let mut tokens = context.tokens.clone();
    while !context.library.wide_rules.is_empty()
        && let Some(option) = tokens.option()?
    {
        if option.is("NONDEFAULTRULE") {
            return tokens.name().map(Some);
        }
    }
    Ok(None)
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
    let pad = match context.components.get(part.text) {
        Some(pads) => {
            let is_it = |&pad: &usize| pin_name(context, pad) == pin.text;
            let missing = || pin.error(format!("`{}` has no pin `{}`", part.text, pin.text));
            PadId::new(pads.clone().find(is_it).ok_or_else(missing)?)
        }
        None if part.is("PIN") => {
            let missing = || pin.error(format!("PINS has no pin `{}`", pin.text));
            *context.pins.get(pin.text).ok_or_else(missing)?
        }
        None if part.is("VPIN") => return Ok(()),
        None => return Err(part.error(format!("there is no component `{}`", part.text))),
    };
    let known = context.claims.listed.entry(pad).or_insert(claim);
    if known.net != claim.net {
        let (pad, net) = (
            &context.design.pads[pad].name,
            &context.design.nets[known.net].name,
        );
        return Err(pin.error(format!("the pin {pad} is already on the net {net}")));
    }
    known.is_routed |= claim.is_routed;
    Ok(())
}

fn pin_name<'a>(context: &'a Context, pad: usize) -> &'a str {
    &context.design.pads[pad].name[context.pin_name_starts[pad]..]
}

fn is_io_pin(context: &Context, pad: usize) -> bool {
    context.pin_name_starts[pad] == 0
}

/// Puts each pad on its net. A cell's pin that no net lists joins the special net of the same name.
pub(super) fn assign_pads_to_nets(context: &mut Context) {
    let claims = std::mem::take(&mut context.claims);
    let of_die = FxHashMap::from_iter(claims.of_die);
    let claim_on = |pad: usize| {
        let (id, name) = (PadId::new(pad), pin_name(context, pad));
        let unrouted = |&net: &NetId| Claim {
            net,
            is_routed: false,
        };
        let unlisted = || match is_io_pin(context, pad) {
            true => of_die.get(&id).map(unrouted),
            false => claims.by_name.get(name).copied().or_else(|| {
                let net = context
                    .nets
                    .get(name)
                    .filter(|net| claims.special.contains(net));
                net.map(unrouted)
            }),
        };
        claims.listed.get(&id).copied().or_else(unlisted)
    };
    let claimed: Vec<_> = (0..context.design.pads.len()).map(claim_on).collect();
    // A signal net can have special wiring too, so being in `SPECIALNETS` does not prove power.
    let mut is_power = Vec::from_iter(
        context
            .design
            .net_ids()
            .map(|net| claims.power.contains(&net) || !context.metadata.nets.contains_key(&net)),
    );
    for (pad, claim) in claimed.iter().enumerate() {
        if let Some(claim) = claim.filter(|claim| !claim.is_routed && !is_io_pin(context, pad)) {
            is_power[claim.net.index()] = true;
        }
    }
    for (pad, claim) in claimed.into_iter().enumerate() {
        let is_fed = claim.is_some_and(|Claim { net, is_routed }| {
            (!is_routed || is_io_pin(context, pad))
                && is_power[net.index()]
                && claims.special.contains(&net)
        });
        context.process.is_supply.push(is_fed);
        if let Some(Claim { net, .. }) = claim {
            context.design.join_pad_to_net(PadId::new(pad), net);
        }
    }
    disconnect_unlisted_nets(context, &claims.special);
}

/// Takes the pads off each net that only `PINS` names. The file has no place for its wires.
fn disconnect_unlisted_nets(context: &mut Context, special: &FxHashSet<NetId>) {
    for net in context.design.net_ids() {
        let is_listed = context.metadata.nets.contains_key(&net) || special.contains(&net);
        if !is_listed && context.design.nets[net].pads.len() > 1 {
            context.library.caveats.ignore(
                "a pin's NET that is not in NETS",
                &context.design.nets[net].name,
            );
            context.design.nets[net]
                .pads
                .drain(..)
                .for_each(|pad| context.design.pads[pad].net = None);
        }
    }
}
