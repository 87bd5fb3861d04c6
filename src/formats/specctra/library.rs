//! Reads padstacks, and makes via types from them.

use super::figure::{Figure, Scale};
use super::names::{Names, checked_name, checked_name_of};
use super::via_name::Sizes;
use crate::design::{Design, LayerId, LayerSet, ViaKind, ViaType, ViaTypeId};
use crate::formats::error::ParseError;
use crate::formats::limits::{Tally, over, warn};
use crate::formats::sexpr::{Atom, List};
use crate::geometry::{Nm, Point, Shape, to_mm};

pub(super) struct Padstack {
    name: String,
    pub copper: Vec<(LayerSet, Shape)>,
    pub takes_vias: bool,
}

pub(super) struct Padstacks {
    all: Vec<Padstack>,
    places: Names<usize>,
    /// Nanometres per unit of the design. Eagle gives the drill in a via's name in this unit.
    unit: f64,
}

/// The diameter of a via that the design names but does not define.
const USUAL_VIA: Nm = 600_000;
/// No drill is guessed for a smaller via, so that hole-to-hole rules do not apply to it. Such a via
/// belongs to a chip, or to an EasyEDA file whose real unit is ten times the declared one.
const SMALLEST_DRILLED_VIA: Nm = 200_000;
/// Via types are searched linearly. Real designs have a few.
const MAX_VIA_TYPES: usize = 1_000;
/// A new shape is compared with this many earlier ones, so that a shape on several layers is stored
/// once.
const RECENT_SHAPES: usize = 100;

impl Padstack {
    pub fn layers(&self) -> LayerSet {
        let sets = self.copper.iter().map(|(layers, _)| *layers);
        sets.fold(LayerSet::default(), LayerSet::or)
    }

    pub fn largest(&self) -> Option<&Shape> {
        let shapes = self.copper.iter().map(|(_, shape)| shape);
        shapes.max_by_key(|shape| shape.reach_from(Point::default()) as Nm)
    }

    fn add(&mut self, layers: LayerSet, shape: Shape) {
        let mut recent = self.copper.iter_mut().rev().take(RECENT_SHAPES);
        match recent.find(|(_, known)| *known == shape) {
            Some((known, _)) => *known = known.or(layers),
            None if layers.is_empty() => {}
            None => self.copper.push((layers, shape)),
        }
    }

    /// Copies the largest shape to those of `layers` that have no shape.
    fn extend_to(&mut self, layers: LayerSet) {
        let drawn = self.layers();
        if let Some(shape) = self.largest().cloned() {
            self.add(
                layers.iter().filter(|&l| !drawn.contains(l)).collect(),
                shape,
            );
        }
    }
}

impl Padstacks {
    pub fn read(
        library: &List,
        scale: Scale,
        unit: f64,
        design: &mut Design,
    ) -> Result<Self, ParseError> {
        let (mut all, mut places, mut tally) = (Vec::new(), Names::default(), Tally::default());
        for list in library.all("padstack") {
            let mut padstack = Padstack {
                name: checked_name_of(list)?.to_owned(),
                copper: Vec::new(),
                takes_vias: list.has("attach", "on"),
            };
            let scale = scale.within(list)?;
            for shape in list.all("shape") {
                for figure in Figure::all_in(shape, scale)? {
                    let (layers, shapes) = (figure.layers(design), figure.shapes());
                    tally
                        .add(Tally::of(&shapes))
                        .map_err(|why| list.error(why))?;
                    shapes
                        .into_iter()
                        .for_each(|shape| padstack.add(layers, shape));
                }
            }
            places.insert(&padstack.name, all.len());
            all.push(padstack);
        }
        Ok(Self { all, places, unit })
    }

    /// Extends each pad that is on both outer layers to all layers. EasyEDA may draw a through-hole
    /// pad on top and bottom alone, and lists those two layers first.
    pub fn drill_through_outer_pads(&mut self, design: &Design) {
        let outer = LayerSet::first(2);
        for padstack in &mut self.all {
            if padstack.layers().and(outer) == outer {
                padstack.extend_to(design.all_layers());
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&Padstack> {
        Some(&self.all[self.places.get(name)?])
    }

    /// Offers those of the vias in `list` that do not go through the board.
    pub fn offer_partial_vias(&self, list: &List, design: &mut Design) -> Result<(), ParseError> {
        for atom in &list.atoms {
            let span = self
                .get(&atom.text)
                .map(Padstack::layers)
                .filter(|span| span.len() > 1);
            if span.is_some_and(|span| design.kind_of_span(span) != ViaKind::Through) {
                let kind = self.via_type(atom, design)?;
                design.offered.partial_vias.push(kind);
            }
        }
        Ok(())
    }

    /// The design's via type of that name, which is added on first use.
    pub fn via_type(&self, atom: &Atom, design: &mut Design) -> Result<ViaTypeId, ParseError> {
        let padstack = self.get(checked_name(atom)?);
        let name = padstack.map_or(atom.text.as_ref(), |padstack| &padstack.name);
        if let Some(known) = design.via_types.iter().position(|via| via.name == name) {
            return Ok(ViaTypeId::new(known));
        } else if design.via_types.len() == MAX_VIA_TYPES {
            return Err(atom.error(over(MAX_VIA_TYPES, "kinds of via")));
        }
        let named = Sizes::in_name(name, self.unit);
        let defined = padstack.and_then(|s| Some((s.largest()?.clone(), s.layers())));
        let (shape, drawn) = defined.unwrap_or_else(|| {
            let diameter = named.diameter.unwrap_or(USUAL_VIA);
            let width = to_mm(diameter as f64);
            warn(design, || {
                format!("via `{name}` is not defined; it is taken to be {width} mm wide")
            });
            let circle = Shape::circle(Point::default(), diameter);
            (circle, design.all_layers())
        });
        // A via occupies all layers between its ends, even those on which it has no shape.
        let [top, bottom] =
            [drawn.iter().next(), drawn.iter().last()].map(|l| l.map_or(0, LayerId::index));
        let diameter = 2 * shape.reach_from(Point::default()) as Nm;
        design.via_types.push(ViaType {
            name: name.to_owned(),
            layers: (top..=bottom).map(LayerId::new).collect(),
            drill: (named.drill.filter(|&drill| drill < diameter))
                .or((diameter >= SMALLEST_DRILLED_VIA).then_some(diameter / 2)),
            shape,
        });
        Ok(ViaTypeId::new(design.via_types.len() - 1))
    }
}
