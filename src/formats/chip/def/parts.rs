//! Reads components, I/O pins and blockages.

use super::context::Context;
use super::nets::net_named;
use super::shapes::{read_placed_vias, read_shape};
use crate::design::{
    Component, LayerRect, LayerSet, Obstacle, ObstacleKind, Origin, Pad, PadId, RectWiring,
};
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;
use crate::geometry::{Point, Rect, Shape};

/// The largest dies have tens of thousands of bumps.
const MAX_PINS: usize = 250_000;

fn is_placement(option: Token) -> bool {
    ["PLACED", "FIXED", "COVER"]
        .iter()
        .any(|key| option.is(key))
}

fn read_placement(context: &mut Context) -> Result<(Point, Orientation), ParseError> {
    Ok((context.tokens.point()?, context.tokens.orientation()?))
}

/// Looks ahead through `COMPONENTS`, and fails if they exceed the size limit, before any is
/// created.
pub(super) fn check_room_for_components(context: &Context) -> Result<(), ParseError> {
    let (mut tokens, mut tally) = (context.tokens.clone(), context.library.tally);
    // Other errors are reported when the components are read.
    while tokens.finish().is_ok()
        && tokens.eat("-")
        && let (Ok(name), Ok(kind)) = (tokens.name(), tokens.name())
        && let Some(cell) = context.library.cells.get(kind.text)
    {
        tally.add_rects(cell.rects_of_pins() + cell.obstructions.len(), name.span())?;
    }
    Ok(())
}

pub(super) fn read_component(context: &mut Context) -> Result<(), ParseError> {
    let (name, kind, mut placement) = (context.tokens.name()?, context.tokens.name()?, None);
    while let Some(option) = context.tokens.option()? {
        if is_placement(option) {
            placement = Some(read_placement(context)?);
        } else if option.is("ROUTEHALO") {
            context.library.caveats.ignore("ROUTEHALO", name.text);
        }
    }
    let missing = || kind.error(format!("no LEF file defines the macro `{}`", kind.text));
    let cell = context.library.cells.get(kind.text).ok_or_else(missing)?;
    let unplaced = || name.error(format!("the component `{}` is not placed", name.text));
    let (at, orientation) = placement.ok_or_else(unplaced)?;
    let pads = context.design.pads.len()..context.design.pads.len() + cell.pins.len();
    if context.components.insert(name.text, pads).is_some() {
        return Err(name.error(format!("there are two components `{}`", name.text)));
    }

    context
        .library
        .tally
        .add_rects(cell.rects_of_pins(), name.span())?;

    // DEF gives the lower left corner of the cell after rotation.
    let outline = orientation.turn(Rect::new(Point::default(), cell.size));
    let bounds = outline.shifted(at - outline.min);
    let origin = at - outline.min + orientation.turn(Rect::at(cell.origin)).min;
    let place = |rects| Vec::from_iter(orientation.place(rects, origin));
    let pins = cell.pins.iter();
    let pins = pins.map(|pin| (format!("{}/{}", name.text, pin.name), place(&pin.rects)));
    let (pins, obstructions) = (Vec::from_iter(pins), place(&cell.obstructions));
    for (pad, rects) in pins {
        add_pad(context, pad, name.text.len() + 1, rects, bounds.centre());
    }
    let [a, b, c, d] = bounds.corners();
    context.design.components.push(Component {
        name: name.text.to_owned(),
        at,
        pads: 0..0,
        outline: vec![vec![a, b, c, d, a]],
        bounds,
    });
    add_obstacles(
        context,
        &format!("an obstruction in {}", name.text),
        obstructions,
        name,
    )
}

/// `own_name` is the offset of the pin's name in `name`. A pin without metal is put at `fallback`.
fn add_pad(
    context: &mut Context,
    name: String,
    own_name: usize,
    rects: Vec<LayerRect>,
    fallback: Point,
) {
    let metal = without_cuts(context, rects);
    let rects = || metal.iter().map(|&(_, rect)| rect);
    let bounds = rects().reduce(Rect::union);
    let middle = bounds.map_or(fallback, Rect::centre);
    let centres = rects().map(|rect| rect.nearest_to(middle));
    let shape = |&(mask, rect): &LayerRect| (LayerSet::only(mask.layer()), Shape::rect(rect));
    context.pin_name_starts.push(own_name);
    context.design.pads.push(Pad {
        name,
        net: None,
        at: (centres.min_by_key(|at| at.rectilinear_distance(middle))).unwrap_or(middle),
        copper: metal.iter().map(shape).collect(),
        is_surface: true,
        ..Pad::default()
    });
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
    let (name, pad) = (
        context.tokens.name()?,
        PadId::new(context.design.pads.len()),
    );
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
                context.claims.of_die.push((pad, net));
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
    add_pad(
        context,
        name.text.to_owned(),
        0,
        rects,
        context.design.bounds().min,
    );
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
