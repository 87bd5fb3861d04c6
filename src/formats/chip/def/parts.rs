//! Reads I/O pins and blockages.

use super::context::Context;
use super::nets::net_named;
use super::shapes::{read_placed_vias, read_shape};
use crate::design::{LayerRect, LayerSet, Obstacle, ObstacleKind, Origin, Pad, RectWiring};
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;
use crate::geometry::{Point, Rect, Shape};

/// The largest dies have tens of thousands of bumps.
const MAX_PINS: usize = 250_000;

pub(super) fn is_placement(option: Token) -> bool {
    ["PLACED", "FIXED", "COVER"]
        .iter()
        .any(|key| option.is(key))
}

pub(super) fn read_placement(context: &mut Context) -> Result<(Point, Orientation), ParseError> {
    Ok((context.tokens.point()?, context.tokens.orientation()?))
}

/// The pad of a pin with these rectangles, without their shapes. A pin without any is put at `fallback`.
pub(super) fn bare_pad(
    name: String,
    rects: impl Iterator<Item = Rect> + Clone,
    fallback: Point,
) -> Pad {
    let middle = rects
        .clone()
        .reduce(Rect::union)
        .map_or(fallback, Rect::centre);
    let centres = rects.map(|rect| rect.nearest_to(middle));
    let at = centres.min_by_key(|at| at.rectilinear_distance(middle));
    Pad {
        name,
        at: at.unwrap_or(middle),
        is_surface: true,
        ..Pad::default()
    }
}

/// Returns the metal of `rects`. Adds the cuts to the design as fixed wiring, which new cuts must
/// clear.
fn without_cuts(context: &mut Context, mut rects: Vec<LayerRect>) -> Vec<LayerRect> {
    rects.retain(|(_, rect)| rect.short_side() > 0);
    let cuts: Vec<LayerRect> = rects.extract_if(.., |(mask, _)| mask.is_cut()).collect();
    if !cuts.is_empty() {
        context.design.wiring.rect_wiring.push(RectWiring {
            net: None,
            rects: cuts,
            origin: Origin::FIXED,
            is_fixed: true,
        });
    }
    rects
}

pub(super) fn add_obstacles(
    context: &mut Context,
    name: &str,
    rects: Vec<LayerRect>,
    at: Token,
) -> Result<(), ParseError> {
    context.library.tally.add_rects(rects.len(), at.span())?;
    for (mask, rect) in without_cuts(context, rects) {
        context.design.obstacles.push(Obstacle::new(
            ObstacleKind::Keepout,
            name.to_owned(),
            Shape::rect(rect),
            LayerSet::only(mask.layer()),
        ));
    }
    Ok(())
}

pub(super) fn read_pin(context: &mut Context) -> Result<(), ParseError> {
    let (name, pad) = (context.tokens.name()?, context.die_pads.len());
    let (mut rects, mut port, mut placement) = (Vec::new(), Vec::new(), None);
    loop {
        let option = context.tokens.option()?;
        match option.map(Token::key).as_deref() {
            None | Some("PORT") => {
                let port = std::mem::take(&mut port);
                let placed = placement.take().into_iter();
                rects.extend(placed.flat_map(|(at, turn)| Orientation::place(turn, &port, at)));
            }
            Some("NET") => {
                let net = context.tokens.name()?;
                let net = net_named(context, net.text);
                context.claims.declared.insert(pad, net);
            }
            Some("LAYER" | "POLYGON") => port.extend(read_shape(context, context.tokens.last)?),
            Some("VIA") => port.extend(read_placed_vias(context)?),
            _ if is_placement(context.tokens.last) => placement = Some(read_placement(context)?),
            _ => {}
        }
        if option.is_none() {
            break;
        }
        let rects = rects.len() + port.len();
        context
            .library
            .tally
            .check_room_for_rects(rects, name.span())?;
    }
    if context.pins.insert(name.text, pad).is_some() {
        return Err(name.error(format!("there are two pins `{}`", name.text)));
    }
    if context.pins.len() > MAX_PINS {
        return Err(name.over_limit(MAX_PINS, "pins of the die"));
    }
    context
        .library
        .tally
        .add_rects(rects.len() + 1, name.span())?;
    let metal = without_cuts(context, rects);
    let shape = |&(mask, rect): &LayerRect| (LayerSet::only(mask.layer()), Shape::rect(rect));
    let pad = bare_pad(
        name.text.to_owned(),
        metal.iter().map(|rect| rect.1),
        context.design.bounds().min,
    );
    context.die_pads.push(Pad {
        copper: metal.iter().map(shape).collect(),
        ..pad
    });
    context.claims.of_die.push(None);
    Ok(())
}

/// Reads an item of `BLOCKAGES` or `FILLS`.
pub(super) fn read_blockage(context: &mut Context) -> Result<(), ParseError> {
    let kind = context.tokens.next()?;
    if kind.is("VIA") {
        let rects = read_placed_vias(context)?;
        add_obstacles(context, "a blockage", rects, kind)?;
    }
    if !kind.is("LAYER") {
        return context.tokens.finish();
    }
    let mask = context.tokens.read(|name| context.library.mask(name))?;
    let layer = context.tokens.last;
    while !context.tokens.eat(";") {
        let word = context.tokens.next()?;
        match &*word.key() {
            "RECT" | "POLYGON" => {
                let rects =
                    context
                        .tokens
                        .figure(word, mask, &mut context.library.caveats.has_slants)?;
                add_obstacles(context, "a blockage", rects, word)?;
            }
            "COMPONENT" => drop(context.tokens.name()?),
            key @ ("SPACING" | "DESIGNRULEWIDTH") => {
                context
                    .library
                    .caveats
                    .ignore(&format!("{key} of a blockage"), layer.text);
            }
            _ => {}
        }
    }
    Ok(())
}
