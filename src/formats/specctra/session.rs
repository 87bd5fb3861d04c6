//! A session's routes, laid on their design as a CAD tool's import would.

use rustc_hash::FxHashSet;

use super::Notes;
use super::figure::Scale;
use super::library::Padstacks;
use super::wiring::WiringReader;
use crate::design::{Design, Origin};
use crate::formats::Flaw;
use crate::formats::sexpr::parse;
use crate::geometry::Point;

pub(crate) fn read_session(content: &str, input: &Design, notes: &Notes) -> Result<Design, Flaw> {
    let quote = if content.contains('"') {
        '"'
    } else {
        notes.quote
    };
    let (root, _) = parse(content, quote)?;
    if !root.is("session") {
        return Err(root.flaw("expected a Specctra session, which begins with `(session`"));
    }
    let routes = root
        .find("routes")
        .ok_or_else(|| root.flaw("the session has no `routes`"))?;
    let resolution = routes.find("resolution");
    let scale = Scale::step(resolution.ok_or_else(|| routes.flaw("`routes` lacks a resolution"))?)?;
    let mut design = input.clone();
    design.has_routes = true;
    design.wiring.retain(|_, origin| origin.is_locked());
    let padstacks = &Padstacks::read(routes.section("library_out"), scale, &design)?;
    let reader = WiringReader { scale, padstacks };
    for list in routes.section("network_out").all("net") {
        let name = list.atom(0, "a name")?;
        let net = notes.nets.get(name.text.as_ref()).copied();
        if net.is_none() && !name.text.is_empty() {
            return Err(name.flaw(format!("the design has no net `{}`", name.text)));
        }
        for item in &list.lists {
            reader.add(item, net, Origin::New, &mut design)?;
        }
    }
    recognise_input(&mut design, input);
    Ok(design)
}

/// A session repeats the design's own wiring. That is not new, and locked wiring is already there.
fn recognise_input(design: &mut Design, input: &Design) {
    let step = input.resolution;
    let snapped = |points: &[Point]| points.iter().map(|p| p.snapped(step)).collect::<Vec<_>>();
    let known = |locked: bool| -> FxHashSet<_> {
        let wires = input
            .wiring
            .wires
            .iter()
            .map(|w| (w.origin, (w.net, Some(w.layer), snapped(&w.points))));
        let vias = input
            .wiring
            .vias
            .iter()
            .map(|v| (v.origin, (v.net, None, snapped(&[v.at]))));
        let chosen = wires
            .chain(vias)
            .filter(|(origin, _)| origin.is_locked() == locked);
        chosen.map(|(_, key)| key).collect()
    };
    let (locked, unlocked) = (known(true), known(false));
    let keep = |origin: &mut Origin, key| {
        if *origin == Origin::New && unlocked.contains(&key) {
            *origin = Origin::Input {
                mark: 0,
                locked: false,
            };
        }
        *origin != Origin::New || !locked.contains(&key)
    };
    let wiring = &mut design.wiring;
    wiring
        .wires
        .retain_mut(|w| keep(&mut w.origin, (w.net, Some(w.layer), snapped(&w.points))));
    wiring
        .vias
        .retain_mut(|v| keep(&mut v.origin, (v.net, None, snapped(&[v.at]))));
}
