//! Reads the wires and vias that nets already have.

use super::context::Context;
use super::via_types::via_type;
use crate::design::{
    LayerId, LayerRect, Mask, NetId, NonDefaultRule, Origin, RectWiring, Via, Wire,
};
use crate::formats::chip::library::Library;
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;
use crate::geometry::{Nm, Point, Rect};

/// What the paths of one statement have in common.
pub(super) struct Route<'a> {
    pub net: NetId,
    pub is_special: bool,
    pub rule: Option<Token<'a>>,
    pub origin: Origin,
}

/// A point of a path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PathPoint {
    at: Point,
    /// How far a wire extends beyond this point, if the file says so.
    extension: Option<Nm>,
}

pub(super) fn read_paths<'a>(
    context: &mut Context<'a>,
    route: &Route<'a>,
) -> Result<(), ParseError> {
    // In a special net, `+ ROUTED` may have no path, and be followed by `+ RECT` or the like.
    while !context.tokens.is_at_option_end() {
        read_path(context, route)?;
        if !context.tokens.eat("NEW") {
            break;
        }
    }
    Ok(())
}

fn read_path<'a>(context: &mut Context<'a>, route: &Route<'a>) -> Result<(), ParseError> {
    let mut layer = context.tokens.read(|name| context.library.metal(name))?;
    let own_width = route
        .is_special
        .then(|| context.tokens.size())
        .transpose()?;
    let rule = read_path_options(context, route)?;
    let mut here = read_path_point(context, None)?;
    while !context.tokens.is_at_option_end() && !context.tokens.sees("NEW") {
        if context.tokens.sees("(") {
            let next = read_path_point(context, Some(here.at))?;
            let width = own_width.map_or_else(|| width_of(context, layer, rule), Ok)?;
            add_wire(context, route, (layer, width), [here, next])?;
            here = next;
        } else if context.tokens.eat("MASK") {
            context.tokens.number()?;
        } else if context.tokens.eat("VIRTUAL") {
            here = read_path_point(context, Some(here.at))?;
        } else if context.tokens.eat("RECT") {
            context.tokens.expect("(")?;
            let rect = context.tokens.rect()?.shifted(here.at);
            context.tokens.expect(")")?;
            add_rect_wiring(context, route, vec![(Mask::metal(layer), rect)])?;
        } else {
            layer = read_via_in_path(context, route, layer, here.at)?;
        }
    }
    Ok(())
}

/// Reads the options before a path's first point. Returns the non-default rule that sets its width.
fn read_path_options<'a>(
    context: &mut Context<'a>,
    route: &Route<'a>,
) -> Result<Option<Token<'a>>, ParseError> {
    let mut rule = route.rule;
    while !context.tokens.sees("(") {
        let word = context.tokens.next()?;
        match &*word.key() {
            "+" => {}
            "TAPER" => rule = None,
            "TAPERRULE" => rule = Some(context.tokens.name()?),
            "SHAPE" | "MASK" => drop(context.tokens.name()?),
            "STYLE" => {
                context.tokens.number()?;
                let net = &context.design.nets[route.net].name;
                context
                    .library
                    .caveats
                    .ignore("STYLE", &format!("net {net}"));
            }
            _ => return Err(word.unexpected("a point")),
        }
    }
    Ok(rule)
}

fn read_path_point(context: &mut Context, before: Option<Point>) -> Result<PathPoint, ParseError> {
    let tokens = &mut context.tokens;
    tokens.expect("(")?;
    let at = tokens.coordinates(before)?;
    let extension = tokens.sees_number().then(|| tokens.size()).transpose()?;
    tokens.expect(")")?;
    Ok(PathPoint { at, extension })
}

fn width_of(context: &Context, layer: LayerId, rule: Option<Token>) -> Result<Nm, ParseError> {
    let usual = context.library.metal_rules(layer).width;
    let Some(rule) = rule else { return Ok(usual) };
    Ok(rule_named(&context.library, rule)?.widths[layer.index()])
}

pub(super) fn rule_named<'a>(
    library: &'a Library,
    name: Token,
) -> Result<&'a NonDefaultRule, ParseError> {
    let missing = || name.error(format!("the rule `{}` is not defined", name.text));
    library.nondefault_rules.get(name.text).ok_or_else(missing)
}

fn add_wire(
    context: &mut Context,
    route: &Route,
    (layer, width): (LayerId, Nm),
    mut stops: [PathPoint; 2],
) -> Result<(), ParseError> {
    stops.sort_unstable();
    let ([a, b], half) = (stops.map(|stop| stop.at), width / 2);
    let usual = if route.is_special { 0 } else { half };
    let [back, on] = stops.map(|stop| stop.extension.unwrap_or(usual));
    let rect = if a.y == b.y {
        Rect::new(a - Point::new(back, half), b + Point::new(on, half))
    } else if a.x == b.x {
        Rect::new(a - Point::new(half, back), b + Point::new(half, on))
    } else {
        context.library.caveats.has_slants = true;
        Rect::new(a, b).grown(half)
    };
    if route.is_special || [back, on] != [half; 2] || a.x != b.x && a.y != b.y {
        return add_rect_wiring(context, route, vec![(Mask::metal(layer), rect)]);
    }
    context.design.wiring.wires.push(Wire {
        net: Some(route.net),
        layer,
        width,
        points: vec![a, b],
        origin: route.origin,
    });
    context
        .library
        .tally
        .add_net_rects(1, context.tokens.last.span())
}

pub(super) fn add_rect_wiring(
    context: &mut Context,
    route: &Route,
    mut rects: Vec<LayerRect>,
) -> Result<(), ParseError> {
    context
        .library
        .tally
        .add_net_rects(rects.len(), context.tokens.last.span())?;
    rects.retain(|(_, rect)| rect.short_side() > 0);
    let patch = (!rects.is_empty()).then_some(RectWiring {
        net: Some(route.net),
        rects,
        origin: route.origin,
        is_fixed: route.is_special,
    });
    context.design.wiring.rect_wiring.extend(patch);
    Ok(())
}

/// Reads a via, and returns the layer on which the path continues.
fn read_via_in_path(
    context: &mut Context,
    route: &Route,
    layer: LayerId,
    at: Point,
) -> Result<LayerId, ParseError> {
    let (via, name) = (
        context.tokens.read(|name| context.library.via(name))?,
        context.tokens.last,
    );
    let turn = context.tokens.peek().and_then(Orientation::named);
    if turn.is_some() {
        context.tokens.next()?;
    }
    let (turn, offsets) = (
        turn.unwrap_or(Orientation::NORTH),
        context.tokens.repeats()?,
    );
    // A via without shapes also takes memory and time, so it counts towards the limit.
    if context.library.vias[via].rects.is_empty() {
        context
            .library
            .tally
            .add_net_rects(offsets.len(), name.span())?;
    }
    for at in offsets.map(|offset| at + offset) {
        if route.is_special {
            let rects = turn.place(&context.library.vias[via].rects, at).collect();
            add_rect_wiring(context, route, rects)?;
            continue;
        }
        context
            .library
            .tally
            .add_net_rects(context.library.vias[via].rects.len(), name.span())?;
        let kind = via_type(context, via, turn);
        context.design.wiring.vias.push(Via {
            net: Some(route.net),
            kind,
            at,
            origin: route.origin,
        });
    }
    let masks = context.library.vias[via]
        .rects
        .iter()
        .map(|&(mask, _)| mask);
    let mut others = masks.filter(|mask| !mask.is_cut() && mask.layer() != layer);
    Ok(others.next().map_or(layer, Mask::layer))
}
