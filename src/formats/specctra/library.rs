//! Padstacks, and the vias that are made of them.

use rustc_hash::FxHashMap;

use super::figure::{Figure, Scale};
use crate::design::{Design, LayerId, LayerSet, ViaType, ViaTypeId};
use crate::formats::Flaw;
use crate::formats::sexpr::List;
use crate::geometry::{Nm, Point, Shape};

pub(super) struct Padstack {
    pub copper: Vec<(LayerSet, Shape)>,
    pub takes_vias: bool,
}

pub(super) struct Padstacks(FxHashMap<String, Padstack>);

/// For a via that the design names but does not define.
const USUAL_VIA: Nm = 600_000;

impl Padstack {
    pub fn layers(&self) -> LayerSet {
        let sets = self.copper.iter().map(|(layers, _)| *layers);
        sets.fold(LayerSet::default(), LayerSet::or)
    }

    fn largest(&self) -> Option<&Shape> {
        let shapes = self.copper.iter().map(|(_, shape)| shape);
        shapes.max_by_key(|shape| shape.reach_from(Point::default()) as Nm)
    }

    fn add(&mut self, layers: LayerSet, shape: Shape) {
        match self.copper.iter_mut().find(|(_, known)| *known == shape) {
            Some((known, _)) => *known = known.or(layers),
            None if layers.is_empty() => {}
            None => self.copper.push((layers, shape)),
        }
    }

    /// Puts its largest shape on those of `layers` that have none.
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
    pub fn read(library: &List, scale: Scale, design: &Design) -> Result<Self, Flaw> {
        let mut padstacks = FxHashMap::default();
        for list in library.all("padstack") {
            let mut padstack = Padstack {
                copper: Vec::new(),
                takes_vias: list.has("attach", "on"),
            };
            for shape in list.all("shape") {
                for figure in Figure::all_in(shape, scale)? {
                    for shape in figure.shapes() {
                        padstack.add(figure.layers(design), shape);
                    }
                }
            }
            padstacks.insert(list.name()?.to_owned(), padstack);
        }
        Ok(Self(padstacks))
    }

    /// EasyEDA lists top and bottom first, and may draw a through pad on those two alone.
    pub fn drill_through_outer_pads(&mut self, design: &Design) {
        let outer = LayerSet::first(2);
        for padstack in self.0.values_mut() {
            if padstack.layers().and(outer) == outer {
                padstack.extend_to(design.all_layers());
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&Padstack> {
        self.0.get(name)
    }

    /// The design's via type of that name, which is added on first use.
    pub fn via_type(&self, name: &str, design: &mut Design) -> ViaTypeId {
        if let Some(known) = design.via_types.iter().position(|via| via.name == name) {
            return ViaTypeId::new(known);
        }
        let defined = self
            .get(name)
            .and_then(|s| Some((s.largest()?.clone(), s.layers())));
        let (shape, drawn) = defined.unwrap_or_else(|| {
            let warning = format!("via `{name}` is not defined; it is taken to be 0.6 mm wide");
            design.warnings.push(warning);
            (
                Shape::circle(Point::default(), USUAL_VIA),
                design.all_layers(),
            )
        });
        // The barrel passes through the layers between its ends, drawn or not.
        let [top, bottom] =
            [drawn.iter().next(), drawn.iter().last()].map(|l| l.map_or(0, LayerId::index));
        let diameter = 2 * shape.reach_from(Point::default()) as Nm;
        design.via_types.push(ViaType {
            name: name.to_owned(),
            layers: (top..=bottom).map(LayerId::new).collect(),
            drill: drill_in_name(name)
                .filter(|drill| (1..diameter).contains(drill))
                .or(Some(diameter / 2)),
            shape,
        });
        ViaTypeId::new(design.via_types.len() - 1)
    }
}

/// A DSN has no drills, but KiCad, Eagle and LibrePCB put them in their vias' names.
fn drill_in_name(name: &str) -> Option<Nm> {
    let (digits, unit) = if let Some((_, rest)) = name.split_once(':') {
        (
            rest.split('_').next()?,
            if rest.ends_with("_mil") { 25.4e3 } else { 1e3 },
        )
    } else if let Some((_, rest)) = name.split_once('$') {
        (rest, 1e6)
    } else {
        (name.strip_prefix("via-")?.split('-').next()?, 1e6)
    };
    Some((digits.parse::<f64>().ok()? * unit).round() as Nm)
}

#[cfg(test)]
mod tests {
    use super::drill_in_name;

    #[test]
    fn drills_are_read_from_names() {
        assert_eq!(drill_in_name("Via[0-1]_600:300_um"), Some(300_000));
        assert_eq!(drill_in_name("Via[0-1]_30:10_mil"), Some(254_000));
        assert_eq!(drill_in_name("Round1$0.35"), Some(350_000));
        assert_eq!(drill_in_name("via-0.4-0.7-tht"), Some(400_000));
        assert_eq!(drill_in_name("via0"), None);
    }
}
