//! Reads a session, and adds its routes to the design as a CAD tool's import would.

use rustc_hash::FxHashMap;

use super::figure::Scale;
use super::library::{Padstack, Padstacks};
use super::metadata::{COARSEST_STEP, Metadata};
use super::repeats::{Steps, recognise_repeats};
use super::wiring::WiringReader;
use crate::design::{Design, Origin};
use crate::formats::error::ParseError;
use crate::formats::limits::{Tally, check_words, warn};
use crate::formats::sexpr::{List, parse};
use crate::geometry::{Nm, Point};

pub(in crate::formats) fn read_session(
    content: &str,
    input: &Design,
    metadata: &Metadata,
) -> Result<Design, ParseError> {
    check_words(content)?;
    let quote = if content.contains('"') {
        '"'
    } else {
        metadata.quote
    };
    let (root, _) = parse(content, quote)?;
    if !root.is("session") {
        return Err(root.error("expected a Specctra session, which begins with `(session`"));
    }
    let routes = root
        .find("routes")
        .ok_or_else(|| root.error("the session has no `routes`"))?;
    let resolution = routes.find("resolution");
    let scale =
        Scale::step(resolution.ok_or_else(|| routes.error("`routes` lacks a resolution"))?)?;
    let mut design = input.clone();
    design.has_routes = true;
    design.wiring.retain(|_, origin| origin.is_locked());
    let padstacks = &Padstacks::read(
        routes.section("library_out"),
        scale,
        metadata.unit,
        &mut design,
    )?;
    let mut reader = WiringReader {
        scale,
        padstacks,
        tally: Tally::default(),
    };
    for list in routes.section("network_out").all("net") {
        let name = list.atom(0, "a name")?;
        let net = metadata.nets.exactly(&name.text);
        if net.is_none() && !name.text.is_empty() {
            return Err(name.error(format!("the design has no net `{}`", name.text)));
        }
        for item in &list.lists {
            reader.add(item, net, Origin::New, &mut design)?;
        }
    }
    let steps = Steps {
        place: input.resolution,
        width: input.resolution.max(scale.0.min(COARSEST_STEP) as Nm),
    };
    recognise_repeats(&mut design, input, metadata, steps);
    warn_of_resized_vias(padstacks, input, steps.width, &mut design);
    warn_of_moved_parts(root.section("placement"), scale, &mut design)?;
    Ok(design)
}

/// A CAD tool may take via sizes from the session, but netloom keeps those of the design.
fn warn_of_resized_vias(padstacks: &Padstacks, input: &Design, step: Nm, design: &mut Design) {
    for kind in input.via_types.iter() {
        if let Some(shape) = padstacks.get(&kind.name).and_then(Padstack::largest)
            && (shape.reach_from(Point::default()).ceil() as Nm - kind.radius()).abs() > step
        {
            let name = &kind.name;
            warn(design, || {
                format!("the session resizes via `{name}`; it is checked as the design has it")
            });
        }
    }
}

/// A CAD tool would move components as the session says, but netloom keeps the design's positions.
fn warn_of_moved_parts(
    placement: &List,
    scale: Scale,
    design: &mut Design,
) -> Result<(), ParseError> {
    let scale = placement
        .find("resolution")
        .map_or(Ok(scale), Scale::step)?;
    let mut places: FxHashMap<String, Vec<Point>> = FxHashMap::default();
    for part in &design.components {
        places.entry(part.name.clone()).or_default().push(part.at);
    }
    let components = placement.all("component");
    for place in components.flat_map(|component| component.all("place")) {
        if let (Ok(name), Ok(at)) = (place.name(), scale.point(place, 1))
            && let Some([known]) = places.get(name).map(Vec::as_slice)
            && known.distance(at) > scale.0.max(design.rules().tolerance() as f64)
        {
            warn(design, || {
                format!("the session moves part {name}; it is checked where the design has it")
            });
        }
    }
    Ok(())
}
