//! Nets, and which pins are theirs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::wiring::Route;
use super::{NetNotes, Reader};
use crate::design::{ClassId, Net, NetId, Origin, PadId};
use crate::formats::Flaw;
use crate::formats::chip::tokens::Token;

/// Each net of a real chip has several rectangles, so their limit is reached first.
const MAX_NETS: usize = 1_000_000;

/// That a pin is on a net.
#[derive(Clone, Copy)]
struct Claim {
    net: NetId,
    /// Whether a list in `NETS` says so, and thereby asks for a route to the pin.
    is_routed: bool,
}

/// Who says which net a pin is on. A claim that names the pin beats one that does not.
#[derive(Default)]
pub(super) struct Claims<'a> {
    /// By a net's list.
    listed: FxHashMap<PadId, Claim>,
    /// By `( * PIN )` in a net's list.
    by_name: FxHashMap<&'a str, Claim>,
    /// By `+ NET` in `PINS`.
    pub of_die: Vec<(PadId, NetId)>,
    special: FxHashSet<NetId>,
    /// The nets that say `USE POWER` or `USE GROUND`.
    power: FxHashSet<NetId>,
}

impl<'a> Reader<'a> {
    pub(super) fn net_named(&mut self, name: &'a str) -> NetId {
        *self.nets.entry(name).or_insert_with(|| {
            self.design.nets.push(Net {
                name: name.to_owned(),
                class: ClassId::DEFAULT,
                pads: Vec::new(),
            });
            NetId::new(self.design.nets.len() - 1)
        })
    }

    pub(super) fn net(&mut self, is_special: bool) -> Result<(), Flaw> {
        let name = self.tokens.name()?;
        if name.is("MUSTJOIN") && self.tokens.sees("(") {
            self.library.caveats.ignore("MUSTJOIN", "NETS");
            return self.tokens.finish();
        }
        let net = self.net_named(name.text);
        if self.nets.len() > MAX_NETS {
            return Err(name.over_limit(MAX_NETS, "nets"));
        }
        if is_special {
            self.claims.special.insert(net);
        }
        while self.tokens.eat("(") {
            let (part, pin) = (self.tokens.name()?, self.tokens.name()?);
            self.claim(
                part,
                pin,
                Claim {
                    net,
                    is_routed: !is_special,
                },
            )?;
            if self.tokens.eat("+") {
                self.tokens.name()?;
            }
            self.tokens.expect(")")?;
        }
        if !self.tokens.is_at_option_end() {
            self.tokens.expect(";")?;
        }
        let (rule, mut end) = (self.rule_ahead()?, self.tokens.last.span().end);
        while let start = end
            && let Some(option) = self.tokens.option()?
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
            self.net_option(option, &route)?;
            while !self.tokens.is_at_option_end() && !self.tokens.sees("-") {
                self.tokens.next()?;
            }
            end = self.tokens.last.span().end;
            if !is_special && (option.is("ROUTED") || option.is("NOSHIELD")) {
                self.notes.routes.push(start..end);
            }
        }
        if !is_special {
            let has_rule = rule.is_some();
            self.notes.nets.insert(net, NetNotes { end, has_rule });
        }
        Ok(())
    }

    /// The net's non-default rule, which may be named after the wiring that it holds for.
    fn rule_ahead(&self) -> Result<Option<Token<'a>>, Flaw> {
        let mut tokens = self.tokens.clone();
        while !self.library.wide_rules.is_empty()
            && let Some(option) = tokens.option()?
        {
            if option.is("NONDEFAULTRULE") {
                return tokens.name().map(Some);
            }
        }
        Ok(None)
    }

    fn net_option(&mut self, option: Token<'a>, route: &Route<'a>) -> Result<(), Flaw> {
        match &*option.key() {
            "ROUTED" | "FIXED" | "COVER" | "NOSHIELD" => self.paths(route)?,
            "SHIELD" => {
                self.tokens.name()?;
                self.paths(route)?;
            }
            "RECT" | "POLYGON" => {
                let rects = self.shape(option)?;
                self.add_inlay(route, rects)?;
            }
            "VIA" => {
                let rects = self.placed_vias()?;
                self.add_inlay(route, rects)?;
            }
            "USE" if self.tokens.sees("POWER") || self.tokens.sees("GROUND") => {
                self.claims.power.insert(route.net);
            }
            "SUBNET" => return Err(option.flaw("a SUBNET is not supported; flatten the net")),
            key @ ("NONDEFAULTRULE" | "SHIELDNET" | "VPIN" | "SPACING" | "PATTERN") => {
                let net = &self.design.nets[route.net].name;
                self.library.caveats.ignore(key, &format!("net {net}"));
            }
            _ => {}
        }
        Ok(())
    }

    fn claim(&mut self, part: Token, pin: Token<'a>, claim: Claim) -> Result<(), Flaw> {
        if part.is("*") {
            self.claims.by_name.insert(pin.text, claim);
            return Ok(());
        }
        let pad = match self.components.get(part.text) {
            Some(pads) => {
                let is_it = |&pad: &usize| self.pin_name(pad) == pin.text;
                let missing = || pin.flaw(format!("`{}` has no pin `{}`", part.text, pin.text));
                PadId::new(pads.clone().find(is_it).ok_or_else(missing)?)
            }
            None if part.is("PIN") => {
                let missing = || pin.flaw(format!("PINS has no pin `{}`", pin.text));
                *self.pins.get(pin.text).ok_or_else(missing)?
            }
            None if part.is("VPIN") => return Ok(()),
            None => return Err(part.flaw(format!("there is no component `{}`", part.text))),
        };
        let known = self.claims.listed.entry(pad).or_insert(claim);
        if known.net != claim.net {
            let (pad, net) = (
                &self.design.pads[pad].name,
                &self.design.nets[known.net].name,
            );
            return Err(pin.flaw(format!("the pin {pad} is already on the net {net}")));
        }
        known.is_routed |= claim.is_routed;
        Ok(())
    }

    fn pin_name(&self, pad: usize) -> &str {
        &self.design.pads[pad].name[self.pin_name_starts[pad]..]
    }

    fn is_pin_of_die(&self, pad: usize) -> bool {
        self.pin_name_starts[pad] == 0
    }

    /// Puts each pad on its net. A cell's pin that nobody claims is on the special net of its name.
    pub(super) fn connect(&mut self) {
        let claims = std::mem::take(&mut self.claims);
        let of_die = FxHashMap::from_iter(claims.of_die);
        let claim_on = |pad: usize| {
            let (id, name) = (PadId::new(pad), self.pin_name(pad));
            let unrouted = |&net: &NetId| Claim {
                net,
                is_routed: false,
            };
            let unlisted = || match self.is_pin_of_die(pad) {
                true => of_die.get(&id).map(unrouted),
                false => claims.by_name.get(name).copied().or_else(|| {
                    let net = self
                        .nets
                        .get(name)
                        .filter(|net| claims.special.contains(net));
                    net.map(unrouted)
                }),
            };
            claims.listed.get(&id).copied().or_else(unlisted)
        };
        let claimed: Vec<_> = (0..self.design.pads.len()).map(claim_on).collect();
        // A signal can have special wiring too, and that feeds nothing.
        let mut is_power = Vec::from_iter(
            self.design
                .net_ids()
                .map(|net| claims.power.contains(&net) || !self.notes.nets.contains_key(&net)),
        );
        for (pad, claim) in claimed.iter().enumerate() {
            if let Some(claim) = claim.filter(|claim| !claim.is_routed && !self.is_pin_of_die(pad))
            {
                is_power[claim.net.index()] = true;
            }
        }
        for (pad, claim) in claimed.into_iter().enumerate() {
            let is_fed = claim.is_some_and(|Claim { net, is_routed }| {
                (!is_routed || self.is_pin_of_die(pad))
                    && is_power[net.index()]
                    && claims.special.contains(&net)
            });
            self.process.is_supply.push(is_fed);
            if let Some(Claim { net, .. }) = claim {
                self.design.join_pad_to_net(PadId::new(pad), net);
            }
        }
        self.dissolve_unlisted(&claims.special);
    }

    /// Takes the pads off each net that only `PINS` names, whose wires could be written nowhere.
    fn dissolve_unlisted(&mut self, special: &FxHashSet<NetId>) {
        for net in self.design.net_ids() {
            let is_listed = self.notes.nets.contains_key(&net) || special.contains(&net);
            if !is_listed && self.design.nets[net].pads.len() > 1 {
                self.library.caveats.ignore(
                    "a pin's NET that is not in NETS",
                    &self.design.nets[net].name,
                );
                self.design.nets[net]
                    .pads
                    .drain(..)
                    .for_each(|pad| self.design.pads[pad].net = None);
            }
        }
    }
}
