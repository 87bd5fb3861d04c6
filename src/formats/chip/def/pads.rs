//! Puts each pin on its net, and makes pads for those that wires may have to reach.

use super::claims::{Claim, Claims};
use super::context::Context;
use super::parts::bare_pad;
use crate::design::{Design, NetId, Pad, PadId, PinUse, Process};
use crate::geometry::Point;

pub(super) fn make_pads(context: &mut Context) {
    let mut claims = std::mem::take(&mut context.claims);
    complete_claims(context, &mut claims);
    let Context {
        design,
        process,
        metadata,
        ..
    } = context;
    let mut pins = vec![0; design.nets.len()];
    for claim in claims.of_cells.iter().chain(&claims.of_die).flatten() {
        pins[claim.net.index()] += 1;
    }
    metadata.listed_nets = pins.iter().filter(|&&count| count > 1).count();
    // A signal net can have special wiring too, so being in `SPECIALNETS` does not prove power.
    let is_power = |net| claims.power.contains(&net) || !metadata.nets.contains_key(&net);
    let mut is_power = Vec::from_iter(design.net_ids().map(is_power));
    // The cells' pins of a power net need no pads, unless an input is tied to it.
    let mut has_pads = vec![false; design.nets.len()];
    for claim in claims.of_cells.iter().flatten() {
        is_power[claim.net.index()] |= !claim.is_routed;
        has_pads[claim.net.index()] |= claim.is_routed || !claims.special.contains(&claim.net);
    }
    let has_grid = |net: NetId| is_power[net.index()] && claims.special.contains(&net);
    for instance in 0..process.cells.instances.len() {
        let placed = &process.cells.instances[instance];
        let pins = (placed.first_pin..).take(process.cells.masters[placed.master].pins.len());
        for (index, pin) in pins.zip(0..) {
            let Some(Claim { net, is_routed }) = claims.of_cells[index] else {
                continue;
            };
            let pad = has_pads[net.index()].then(|| {
                process.cells.pads.push((instance as u32, pin));
                let pad = cell_pad(process, instance as u32, pin);
                add_pad(design, process, pad, Some(net), !is_routed && has_grid(net))
            });
            process.cells.pins[index] = PinUse {
                net: Some(net),
                pad,
            };
        }
    }
    for (pad, claim) in std::mem::take(&mut context.die_pads)
        .into_iter()
        .zip(&claims.of_die)
    {
        let net = claim.map(|claim| claim.net);
        add_pad(design, process, pad, net, net.is_some_and(has_grid));
    }
    disconnect_unlisted_nets(context, &claims);
}

/// Claims the pins that no net lists. A cell's pin joins the special net of the same name.
fn complete_claims(context: &Context, claims: &mut Claims) {
    let unrouted = |&net: &NetId| Claim {
        net,
        is_routed: false,
    };
    let by_name = |name: &str| {
        let special = || {
            context
                .nets
                .get(name)
                .filter(|net| claims.special.contains(net))
        };
        claims
            .by_name
            .get(name)
            .copied()
            .or_else(|| special().map(unrouted))
    };
    let cells = &context.process.cells;
    let of_masters = cells
        .masters
        .iter()
        .map(|master| Vec::from_iter(master.pins.iter().map(|pin| by_name(&pin.name))));
    let of_masters = Vec::from_iter(of_masters);
    for instance in &cells.instances {
        for (claim, &usual) in claims.of_cells[instance.first_pin..]
            .iter_mut()
            .zip(&of_masters[instance.master])
        {
            *claim = claim.or(usual);
        }
    }
    for (pin, claim) in claims.of_die.iter_mut().enumerate() {
        *claim = claim.or(claims.declared.get(&pin).map(unrouted));
    }
}

fn cell_pad(process: &Process, instance: u32, pin: u32) -> Pad {
    let (instance, pin) = process.cells.pin(instance, pin);
    let Point { x, y } = process.cells.masters[instance.master].size;
    let metal = pin.rects.iter().filter(|(mask, _)| !mask.is_cut());
    bare_pad(
        [&instance.name, "/", &pin.name].concat(),
        metal.map(|(_, rect)| rect.shifted(instance.at)),
        instance.at + Point::new(x / 2, y / 2),
    )
}

fn add_pad(
    design: &mut Design,
    process: &mut Process,
    pad: Pad,
    net: Option<NetId>,
    is_supply: bool,
) -> PadId {
    let id = PadId::new(design.pads.len());
    design.pads.push(pad);
    process.is_supply.push(is_supply);
    net.inspect(|&net| design.join_pad_to_net(id, net));
    id
}

/// Takes the pads off each net that only `PINS` names. The file has no place for its wires.
fn disconnect_unlisted_nets(context: &mut Context, claims: &Claims) {
    for net in context.design.net_ids() {
        let is_listed = context.metadata.nets.contains_key(&net) || claims.special.contains(&net);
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
