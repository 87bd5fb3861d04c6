//! Reads the placed components and their pads.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::figure::{Figure, Scale};
use super::keepouts::read_keepouts;
use super::library::Padstacks;
use super::names::{Names, checked_name, checked_name_of};
use super::pins::Pins;
use crate::design::{Component, Design, LayerSet, Obstacle, Pad, PadId};
use crate::formats::error::ParseError;
use crate::formats::limits::{Tally, warn};
use crate::formats::sexpr::{Atom, List};
use crate::geometry::{Point, Shape, Transform};

/// A footprint, in its own coordinates.
struct Image {
    pads: Vec<Pad>,
    keepouts: Vec<Obstacle>,
    outline: Vec<Vec<Point>>,
    tally: Tally,
}

/// Recognises an EasyEDA export by its single component, `u1`, which has all pads. Some versions of
/// EasyEDA do not write their name in the file.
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
    pins: &mut Pins,
    tally: &mut Tally,
) -> Result<(), ParseError> {
    let (library, placement) = (root.section("library"), root.section("placement"));
    let (library_scale, scale) = (scale.within(library)?, scale.within(placement)?);
    let mut sources = Names::default();
    for image in library.all("image") {
        sources.insert(image.name()?, image);
    }
    let rotates_first = placement
        .section("place_control")
        .has("flip_style", "rotate_first");
    let mut images = FxHashMap::default();
    for component in placement.all("component") {
        let name = component.atom(0, "an image")?;
        let unknown = || name.error(format!("unknown image `{}`", name.text));
        let source = sources.get(&name.text).ok_or_else(unknown)?;
        for place in component.all("place") {
            let reference = checked_name_of(place)?;
            let Some(transform) = transform_of(place, scale, rotates_first)? else {
                warn(design, || {
                    format!("part {reference} is not placed, and is left out")
                });
                continue;
            };
            let image = match images.entry(source.name()?) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(Image::read(source, library_scale, padstacks, design)?)
                }
            };
            tally.add(image.tally).map_err(|why| place.error(why))?;
            let first_pad = design.pads.len();
            image.place(reference, &transform, design);
            for (pad, place) in design.pads[first_pad..].iter().zip(first_pad..) {
                pins.add(reference, &pad.name, PadId::new(place));
            }
        }
    }
    Ok(())
}

/// The position, rotation and side of a component. `None` if it is not placed.
fn transform_of(
    place: &List,
    scale: Scale,
    rotates_first: bool,
) -> Result<Option<Transform>, ParseError> {
    let [_name, _x, _y, rest @ ..] = &place.atoms[..] else {
        return Ok(None);
    };
    let mirrored = match rest.first() {
        Some(side) if !side.is("back") && !side.is("front") => {
            return Err(side.error(format!("expected `front` or `back`, found `{}`", side.text)));
        }
        side => side.is_some_and(|side| side.is("back")),
    };
    let degrees = rest.get(1).map_or(Ok(0.0), Atom::number)?;
    Ok(Some(Transform {
        offset: scale.point(place, 1)?,
        // Rotating and then mirroring equals mirroring and then rotating the other way.
        degrees: if mirrored && rotates_first {
            -degrees
        } else {
            degrees
        },
        mirrored,
    }))
}

impl Image {
    fn read(
        list: &List,
        scale: Scale,
        padstacks: &Padstacks,
        design: &mut Design,
    ) -> Result<Self, ParseError> {
        let scale = scale.within(list)?;
        // The component itself counts as one shape, so that the limit covers empty ones too.
        let (mut pads, mut tally) = (Vec::new(), Tally::of_pieces(1));
        for pin in list.all("pin") {
            let name = pin.atom(0, "a padstack")?;
            let unknown = || name.error(format!("unknown padstack `{}`", name.text));
            let padstack = padstacks.get(&name.text).ok_or_else(unknown)?;
            let shapes = padstack.copper.iter().map(|(_, shape)| shape);
            tally
                .add(Tally::of_pad(shapes))
                .map_err(|why| pin.error(why))?;
            let transform = Transform {
                degrees: pin.value("rotate").map_or(Ok(0.0), Atom::number)?,
                ..Transform::shift(scale.point(pin, 2)?)
            };
            let moved = |(layers, shape): &(_, Shape)| (*layers, shape.moved(&transform));
            pads.push(Pad {
                name: checked_name(pin.atom(1, "a name")?)?.to_owned(),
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
                let line: Vec<Point> = figure.ring().into_iter().chain(closing).collect();
                tally
                    .add(Tally::of_drawing(line.len()))
                    .map_err(|why| drawing.error(why))?;
                outline.push(line);
            }
        }
        Ok(Self {
            pads,
            keepouts: read_keepouts(list, scale, design, &mut tally)?,
            outline,
            tally,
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
            tied_to: Vec::new(),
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
        let outline = self.outline.iter().map(moved).collect();
        let component = Component::new(
            reference.to_owned(),
            transform.offset,
            outline,
            &design.pads,
            first_pad,
        );
        design.components.push(component);
    }
}
