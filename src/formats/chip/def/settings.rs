//! Reads the statements outside the sections: version, name, units, die area and tracks.

use super::context::Context;
use super::metadata::RECT_VERSION;
use super::parts::add_obstacles;
use crate::design::Mask;
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;
use crate::geometry::{Axis, MICRON, Nm, Rect, rects_within};

/// Tracks per layer and direction. Each takes memory, and one short statement can ask for any
/// number.
pub(super) const MAX_TRACKS: usize = 100_000;
/// Far more than any file has: a unit is then a thousandth of a nanometre.
const MAX_UNITS_PER_MICRON: usize = 1_000_000;

/// Reads what follows `keyword`, but not the `;`.
pub(super) fn read_setting(context: &mut Context, keyword: Token) -> Result<(), ParseError> {
    let tokens = &mut context.tokens;
    match &*keyword.key() {
        "VERSION" => {
            let version = tokens.name()?;
            let is_old = version.number().is_ok_and(|number| number < RECT_VERSION);
            context.metadata.old_version = is_old.then(|| version.span());
        }
        "DESIGN" => context.design.name = tokens.name()?.text.to_owned(),
        "UNITS" => {
            tokens.read(|word| {
                word.is("DISTANCE")
                    .then_some(())
                    .ok_or_else(|| lef_as_design(keyword))
            })?;
            tokens.expect("MICRONS")?;
            let units = tokens.count(MAX_UNITS_PER_MICRON)?;
            if units == 0 {
                return Err(tokens.last.unexpected("at least one unit to the micron"));
            }
            tokens.unit = MICRON as f64 / units as f64;
            context.metadata.units_per_micron = units as i64;
        }
        "DIEAREA" => read_die_area(context, keyword)?,
        "TRACKS" => read_tracks(context)?,
        key if key.bytes().all(|byte| byte.is_ascii_alphabetic()) => {}
        _ => return Err(keyword.unexpected("a statement of DEF")),
    }
    Ok(())
}

fn read_die_area(context: &mut Context, keyword: Token) -> Result<(), ParseError> {
    let points = context.tokens.points()?;
    let bounds = Rect::around(points.iter().copied());
    if bounds.short_side() == 0 {
        return Err(keyword.error("the die has no area"));
    }
    if points.len() == 2 {
        context.design.outlines = vec![bounds.corners().to_vec()];
        return Ok(());
    }
    // Block what is inside the bounding box but outside the die, found by the even-odd rule.
    for rect in rects_within(&[&points, &bounds.corners()]) {
        let layers = context.library.layers();
        let rects = Vec::from_iter(layers.map(|layer| (Mask::metal(layer), rect)));
        add_obstacles(context, "the outside of the die", rects, keyword)?;
    }
    context.design.outlines = vec![points];
    Ok(())
}

fn read_tracks(context: &mut Context) -> Result<(), ParseError> {
    let tokens = &mut context.tokens;
    let direction = tokens.read(|token| match &*token.key() {
        "X" => Ok(Axis::Vertical),
        "Y" => Ok(Axis::Horizontal),
        _ => Err(token.unexpected("X or Y")),
    })?;
    let start = tokens.length()?;
    tokens.expect("DO")?;
    let count = tokens.count(MAX_TRACKS)? as Nm;
    tokens.expect("STEP")?;
    let step = tokens.number()? * tokens.unit;
    while !tokens.sees(";") && !tokens.eat("LAYER") {
        tokens.next()?;
    }
    while !tokens.sees(";") {
        let mask = tokens.read(|name| context.library.mask(name))?;
        let Some(mask) = mask.filter(|mask| !mask.is_cut()) else {
            continue;
        };
        let tracks = context.process.tracks_mut(mask.layer(), direction);
        let at = |number: Nm| start.saturating_add((number as f64 * step).round() as Nm);
        tracks.extend((0..count).map(at));
        if tracks.len() > MAX_TRACKS {
            return Err(tokens.last.over_limit(MAX_TRACKS, "tracks"));
        }
    }
    Ok(())
}

pub(super) fn lef_as_design(keyword: Token) -> ParseError {
    keyword.error("this is a LEF file; name the DEF file as the design, and this one with --lef")
}
