//! Placed parts, their pads, and keepouts.

use rustc_hash::FxHashMap;

use super::figure::{Figure, Scale};
use super::library::Padstacks;
use crate::design::{Component, Design, LayerSet, Obstacle, ObstacleKind, Pad};
use crate::formats::Flaw;
use crate::formats::sexpr::{Atom, List};
use crate::geometry::{Point, Shape, Transform, cut_window};

/// A footprint, in its own coordinates.
struct Image {
    pads: Vec<Pad>,
    keepouts: Vec<Obstacle>,
    outline: Vec<Vec<Point>>,
}

/// EasyEDA puts all pads in one part, and some of its versions do not name themselves.
pub(super) fn is_easyeda(placement: &List) -> bool {
    let is_u1 = |list: &List| list.name().is_ok_and(|name| name == "u1");
    let only = |parent: &List, keyword| parent.all(keyword).count() == 1;
    let component = placement.section("component");
    only(placement, "component")
        && only(component, "place")
        && is_u1(component)
        && is_u1(component.section("place"))
}

pub(super) fn read_parts(
    root: &List,
    scale: Scale,
    padstacks: &Padstacks,
    design: &mut Design,
) -> Result<(), Flaw> {
    let (library, placement) = (root.section("library"), root.section("placement"));
    let mut images = FxHashMap::default();
    for image in library.all("image") {
        images.insert(image.name()?, image);
    }
    let rotates_first = placement
        .section("place_control")
        .has("flip_style", "rotate_first");
    for component in placement.all("component") {
        let name = component.atom(0, "an image")?;
        let unknown = || name.flaw(format!("unknown image `{}`", name.text));
        let image = images.get(name.text.as_ref()).ok_or_else(unknown)?;
        let image = Image::read(image, scale.within(library)?, padstacks, design)?;
        for place in component.all("place") {
            let reference = place.name()?;
            if place.atoms.len() < 3 {
                let warning = format!("part {reference} is not placed, and is left out");
                design.warnings.push(warning);
                continue;
            }
            let mirrored = place.atoms.get(3).is_some_and(|side| side.is("back"));
            let degrees = place.atoms.get(4).map_or(Ok(0.0), Atom::number)?;
            let transform = Transform {
                offset: scale.within(placement)?.point(place, 1)?,
                // Turning and then mirroring is mirroring and then turning the other way.
                degrees: if mirrored && rotates_first {
                    -degrees
                } else {
                    degrees
                },
                mirrored,
            };
            image.place(reference, &transform, design);
        }
    }
    Ok(())
}

impl Image {
    fn read(
        list: &List,
        scale: Scale,
        padstacks: &Padstacks,
        design: &Design,
    ) -> Result<Self, Flaw> {
        let mut pads = Vec::new();
        for pin in list.all("pin") {
            let name = pin.atom(0, "a padstack")?;
            let unknown = || name.flaw(format!("unknown padstack `{}`", name.text));
            let padstack = padstacks.get(&name.text).ok_or_else(unknown)?;
            let transform = Transform {
                degrees: pin.value("rotate").map_or(Ok(0.0), Atom::number)?,
                ..Transform::shift(scale.point(pin, 2)?)
            };
            let moved = |(layers, shape): &(_, Shape)| (*layers, shape.moved(&transform));
            pads.push(Pad {
                name: pin.atom(1, "a name")?.text.to_string(),
                net: None,
                at: transform.offset,
                copper: padstack.copper.iter().map(moved).collect(),
                is_surface: padstack.layers().len() == 1,
                takes_vias: padstack.takes_vias,
                ..Pad::default()
            });
        }
        let mut outline = Vec::new();
        for drawing in list.all("outline") {
            // A drawing blocks nothing, so a faulty one is no reason to refuse the design.
            for figure in Figure::all_in(drawing, scale).unwrap_or_default() {
                let closing = figure.is_filled.then_some(figure.points[0]);
                outline.push(figure.ring().into_iter().chain(closing).collect());
            }
        }
        Ok(Self {
            pads,
            keepouts: read_keepouts(list, scale, design)?,
            outline,
        })
    }

    fn place(&self, reference: &str, transform: &Transform, design: &mut Design) {
        let count = design.layers.len();
        let on_side = |layers: LayerSet| match transform.mirrored {
            true => layers.flipped(count),
            false => layers,
        };
        let first_pad = design.pads.len();
        let moved = |(layers, shape): &(_, Shape)| (on_side(*layers), shape.moved(transform));
        design.pads.extend(self.pads.iter().map(|pad| Pad {
            name: format!("{reference}-{}", pad.name),
            at: transform.apply(pad.at),
            copper: pad.copper.iter().map(moved).collect(),
            ..*pad
        }));
        design
            .obstacles
            .extend(self.keepouts.iter().map(|keepout| Obstacle {
                name: format!("a keepout of {reference}"),
                shape: keepout.shape.moved(transform),
                layers: on_side(keepout.layers),
                ..keepout.clone()
            }));
        let moved = |line: &Vec<Point>| line.iter().map(|&p| transform.apply(p)).collect();
        let (outline, pads) = (
            self.outline.iter().map(moved).collect(),
            &design.pads[first_pad..],
        );
        let component = Component::new(reference.to_owned(), transform.offset, outline, pads);
        design.components.push(component);
    }
}

/// The keepouts directly inside `parent`.
pub(super) fn read_keepouts(
    parent: &List,
    scale: Scale,
    design: &Design,
) -> Result<Vec<Obstacle>, Flaw> {
    let mut keepouts = Vec::new();
    for list in &parent.lists {
        let bars_wires = list.is("keepout") || list.is("wire_keepout");
        let bars_vias = list.is("keepout") || list.is("via_keepout");
        if !bars_wires && !bars_vias {
            continue;
        }
        let figure = Figure::first_in(list, scale)?;
        for shape in less_windows(&figure, list, scale)? {
            let [x, y] = shape.bounds().centre().in_mm();
            keepouts.push(Obstacle {
                name: format!("the keepout at {x:.3},{y:.3}"),
                shape,
                layers: figure.layers(design),
                bars_wires,
                bars_vias,
                kind: ObstacleKind::Keepout,
                open_to: Vec::new(),
            });
        }
    }
    Ok(keepouts)
}

pub(super) fn less_windows(figure: &Figure, list: &List, scale: Scale) -> Result<Vec<Shape>, Flaw> {
    if list.find("window").is_none() || !figure.is_filled {
        return Ok(figure.shapes());
    }
    let mut ring = figure.ring();
    for window in list.all("window") {
        cut_window(&mut ring, &Figure::first_in(window, scale)?.ring());
    }
    Ok(vec![Shape::polygon(ring, figure.width / 2)])
}
