//! A DSN file to a design.

use std::collections::BTreeSet;

use super::Notes;
use super::figure::{Figure, Scale};
use super::library::Padstacks;
use super::network::{Rule, read_network};
use super::parts::{is_easyeda, read_keepouts, read_parts};
use super::planes::read_planes;
use super::wiring::WiringReader;
use crate::design::{Design, Layer, LayerSet, Origin};
use crate::formats::Flaw;
use crate::formats::sexpr::{List, parse};
use crate::geometry::{Axis, MM, Nm, Point, ring_has_area};

/// A DSN seldom has an edge rule, yet CAD tools check one afterwards. This is KiCad's default.
const EDGE_MARGIN: Nm = MM / 2;

/// Rules that a DSN can state and netloom does not obey.
const UNOBEYED: [&str; 6] = [
    "grid",
    "class_class",
    "region",
    "layer_rule",
    "pair",
    "fromto",
];

pub(crate) fn read_design(content: &str) -> Result<(Design, Notes), Flaw> {
    let (root, quote) = parse(content, '"')?;
    if !root.is("pcb") {
        return Err(
            root.flaw(match root.head.text.to_ascii_lowercase().as_str() {
                "session" => "this is a session; name its design (.dsn) first".to_owned(),
                other => format!("expected a Specctra design, `(pcb`, found `({other}`"),
            }),
        );
    }
    let scale = Scale::INCH.within(&root)?;
    let [structure, library, network] =
        ["structure", "library", "network"].map(|s| root.section(s));
    let structure_scale = scale.within(structure)?;
    let mut notes = Notes {
        quote,
        is_easyeda: is_easyeda(root.section("placement")),
        ..Notes::default()
    };
    let mut design = Design {
        name: name_of(&root),
        layers: read_layers(&root)?,
        outlines: read_outlines(&root, structure_scale)?,
        resolution: read_resolution(&root, &mut notes)?,
        // An EasyEDA unit may be ten times what it says, so no real distance can be assumed.
        edge_margin: if notes.is_easyeda { 0 } else { EDGE_MARGIN },
        ..Design::default()
    };
    design.obstacles = read_keepouts(structure, structure_scale, &design)?;
    let mut padstacks = Padstacks::read(library, scale.within(library)?, &design)?;
    if notes.is_easyeda {
        padstacks.drill_through_outer_pads(&design);
    }
    read_parts(&root, scale, &padstacks, &mut design)?;
    if structure.section("control").has("via_at_smd", "on") {
        design
            .pads
            .iter_mut()
            .for_each(|pad| pad.takes_vias |= pad.is_surface);
    }
    let rule = Rule::of_board(structure, structure_scale, &mut design)?;
    notes.nets = read_network(
        network,
        scale.within(network)?,
        &rule,
        &padstacks,
        &mut design,
    )?;
    read_wiring(
        root.section("wiring"),
        scale,
        &padstacks,
        &mut design,
        &mut notes,
    )?;
    read_planes(&root, scale, &notes, &mut design)?;
    design.warnings.extend(omissions(&root, &design));
    Ok((design, notes))
}

/// The name may be several words, or a path on the machine that exported it.
fn name_of(root: &List) -> String {
    let words: Vec<&str> = root.atoms.iter().map(|atom| atom.text.as_ref()).collect();
    let path = words.join(" ");
    let file = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = file
        .rsplit_once('.')
        .filter(|(_, ending)| ending.eq_ignore_ascii_case("dsn"));
    stem.map_or(file, |(stem, _)| stem).to_owned()
}

fn read_layers(root: &List) -> Result<Vec<Layer>, Flaw> {
    let mut layers = Vec::new();
    for list in root.section("structure").all("layer") {
        if layers.len() == LayerSet::CAPACITY {
            return Err(list.flaw(format!("the limit is {} layers", LayerSet::CAPACITY)));
        }
        let directions = [
            ("horizontal", Axis::Horizontal),
            ("vertical", Axis::Vertical),
        ];
        let direction = directions
            .iter()
            .find(|(name, _)| list.has("direction", name));
        layers.push(Layer {
            name: list.name()?.to_owned(),
            takes_wires: !list.has("type", "power"),
            direction: direction.map(|(_, axis)| *axis),
        });
    }
    if layers.is_empty() {
        return Err(root
            .find("structure")
            .unwrap_or(root)
            .flaw("the design has no layers"));
    }
    Ok(layers)
}

/// Beside outlines on `signal`, those on `pcb` only bound them.
fn read_outlines(root: &List, scale: Scale) -> Result<Vec<Vec<Point>>, Flaw> {
    let mut figures = Vec::new();
    for boundary in root.section("structure").all("boundary") {
        figures.extend(Figure::all_in(boundary, scale)?);
    }
    figures.retain(|figure| ring_has_area(&figure.ring()));
    if figures.iter().any(|figure| figure.layer.is("signal")) {
        figures.retain(|figure| figure.layer.is("signal"));
    }
    if figures.is_empty() {
        let message = "the design has no outline: `structure` needs a `boundary` round an area";
        return Err(root.find("structure").unwrap_or(root).flaw(message));
    }
    Ok(figures.iter().map(Figure::ring).collect())
}

/// The least whole number of nanometres that is also a whole number of the session's steps.
fn read_resolution(root: &List, notes: &mut Notes) -> Result<Nm, Flaw> {
    (notes.resolution, notes.step) = match root.find("resolution") {
        Some(list) => {
            let step = Scale::step(list)?.0;
            (
                (
                    list.atoms[0].text.to_lowercase(),
                    list.atoms[1].text.to_string(),
                ),
                step,
            )
        }
        None => (("um".to_owned(), "10".to_owned()), 100.0),
    };
    let multiples = (1..=1000).map(|count| f64::from(count) * notes.step);
    let mut whole = multiples.filter(|length| (length - length.round()).abs() < 1e-6);
    // Coarser steps would miss small pads, so a session has decimals there.
    Ok(whole
        .next()
        .filter(|&length| length <= 10_000.0)
        .map_or(1, |length| length.round().max(1.0) as Nm))
}

fn read_wiring(
    wiring: &List,
    scale: Scale,
    padstacks: &Padstacks,
    design: &mut Design,
    notes: &mut Notes,
) -> Result<(), Flaw> {
    let scale = scale.within(wiring)?;
    let reader = WiringReader { scale, padstacks };
    for list in &wiring.lists {
        let net = list
            .value("net")
            .and_then(|name| notes.nets.get(name.text.as_ref()));
        let mark = list.head.span.start;
        if list.has("type", "fix") {
            notes.fixed.insert(mark);
        }
        let locked = list.has("type", "fix") || list.has("type", "protect");
        reader.add(list, net.copied(), Origin::Input { mark, locked }, design)?;
    }
    Ok(())
}

fn omissions(root: &List, design: &Design) -> Vec<String> {
    let unobeyed = UNOBEYED.iter().filter(|rule| root.mentions(rule));
    let mut warnings: Vec<_> = unobeyed
        .map(|rule| format!("`{rule}` rules are not obeyed"))
        .collect();
    let structure = root.section("structure");
    if structure
        .all("layer")
        .any(|layer| layer.find("rule").is_some())
    {
        warnings.push("rules of single layers are not obeyed".to_owned());
    }
    let mut unknown = BTreeSet::new();
    unknown_layers(root, design, &mut unknown);
    let ignored = |name| format!("{}; what names it is ignored", design.no_layer(name));
    warnings.extend(unknown.into_iter().map(ignored));
    if design
        .classes
        .iter()
        .any(|class| class.wire_clearance() == 0)
    {
        warnings.push(
            "the design gives some nets no clearance, so their wires may all but touch".to_owned(),
        );
    }
    if design.via_types.is_empty() && design.layers.len() > 1 {
        warnings.push("the design names no via, so no wire can change layers".to_owned());
    }
    warnings
}

/// Collects the undeclared layers that pads, keepouts and classes name.
fn unknown_layers<'a>(list: &'a List, design: &Design, found: &mut BTreeSet<&'a str>) {
    let holds_figures = ["shape", "keepout", "wire_keepout", "via_keepout"]
        .iter()
        .any(|name| list.is(name));
    let figures = holds_figures.then(|| Figure::all_in(list, Scale(0.0)).unwrap_or_default());
    let unplaced = figures
        .into_iter()
        .flatten()
        .filter(|figure| figure.layers(design).is_empty());
    found.extend(unplaced.map(|figure| figure.layer.text.as_ref()));
    let allowed = list
        .section("use_layer")
        .atoms
        .iter()
        .map(|atom| atom.text.as_ref());
    found.extend(allowed.filter(|name| design.layer_named(name).is_none()));
    list.lists
        .iter()
        .for_each(|inner| unknown_layers(inner, design, found));
}
