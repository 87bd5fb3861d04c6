//! Components, the die's pins, and blockages.

use super::Reader;
use crate::design::{
    Component, LayerRect, LayerSet, Obstacle, ObstacleKind, Origin, Pad, PadId, RectWiring,
};
use crate::formats::Flaw;
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
use crate::geometry::{Point, Rect, Shape};

/// The largest dies have tens of thousands of bumps.
const MAX_PINS: usize = 250_000;

fn is_placement(option: Token) -> bool {
    ["PLACED", "FIXED", "COVER"]
        .iter()
        .any(|key| option.is(key))
}

impl<'a> Reader<'a> {
    fn placement(&mut self) -> Result<(Point, Orientation), Flaw> {
        Ok((self.tokens.point()?, self.tokens.orientation()?))
    }

    /// Refuses components that are over the limit together, before the first of them takes memory.
    pub(super) fn foresee_components(&self) -> Result<(), Flaw> {
        let (mut tokens, mut tally) = (self.tokens.clone(), self.library.tally);
        // Any other fault is named when the components are read.
        while tokens.finish().is_ok()
            && tokens.eat("-")
            && let (Ok(name), Ok(kind)) = (tokens.name(), tokens.name())
            && let Some(cell) = self.library.cells.get(kind.text)
        {
            tally.add_rects(cell.rects_of_pins() + cell.obstructions.len(), name.span())?;
        }
        Ok(())
    }

    pub(super) fn component(&mut self) -> Result<(), Flaw> {
        let (name, kind, mut placement) = (self.tokens.name()?, self.tokens.name()?, None);
        while let Some(option) = self.tokens.option()? {
            if is_placement(option) {
                placement = Some(self.placement()?);
            } else if option.is("ROUTEHALO") {
                self.library.caveats.ignore("ROUTEHALO", name.text);
            }
        }
        let missing = || kind.flaw(format!("no LEF file defines the macro `{}`", kind.text));
        let cell = self.library.cells.get(kind.text).ok_or_else(missing)?;
        let unplaced = || name.flaw(format!("the component `{}` is not placed", name.text));
        let (at, orientation) = placement.ok_or_else(unplaced)?;
        let pads = self.design.pads.len()..self.design.pads.len() + cell.pins.len();
        if self.components.insert(name.text, pads).is_some() {
            return Err(name.flaw(format!("there are two components `{}`", name.text)));
        }

        self.library
            .tally
            .add_rects(cell.rects_of_pins(), name.span())?;

        // The point that is given is the lower left corner, after the cell has been turned.
        let outline = orientation.turn(Rect::new(Point::default(), cell.size));
        let bounds = outline.shifted(at - outline.min);
        let origin = at - outline.min + orientation.turn(Rect::at(cell.origin)).min;
        let place = |rects| Vec::from_iter(orientation.place(rects, origin));
        let pins = cell.pins.iter();
        let pins = pins.map(|pin| (format!("{}/{}", name.text, pin.name), place(&pin.rects)));
        let (pins, obstructions) = (Vec::from_iter(pins), place(&cell.obstructions));
        for (pad, rects) in pins {
            self.add_pad(pad, name.text.len() + 1, rects, bounds.centre());
        }
        let [a, b, c, d] = bounds.corners();
        self.design.components.push(Component {
            name: name.text.to_owned(),
            at,
            outline: vec![vec![a, b, c, d, a]],
            bounds,
        });
        self.obstruct(
            &format!("an obstruction in {}", name.text),
            obstructions,
            name,
        )
    }

    /// `own_name` is where the pin's own name begins. It lies at `fallback` if it has no metal.
    fn add_pad(&mut self, name: String, own_name: usize, rects: Vec<LayerRect>, fallback: Point) {
        let metal = self.without_cuts(rects);
        let rects = || metal.iter().map(|&(_, rect)| rect);
        let bounds = rects().reduce(Rect::union);
        let middle = bounds.map_or(fallback, Rect::centre);
        let centres = rects().map(|rect| rect.nearest_to(middle));
        let shape = |&(mask, rect): &LayerRect| (LayerSet::only(mask.layer()), Shape::rect(rect));
        self.pin_name_starts.push(own_name);
        self.design.pads.push(Pad {
            name,
            net: None,
            at: (centres.min_by_key(|at| at.rectilinear_distance(middle))).unwrap_or(middle),
            copper: metal.iter().map(shape).collect(),
            is_surface: true,
            ..Pad::default()
        });
    }

    /// The metal among `rects`. The cuts are kept as something for new cuts to stay clear of.
    fn without_cuts(&mut self, mut rects: Vec<LayerRect>) -> Vec<LayerRect> {
        rects.retain(|(_, rect)| rect.short_side() > 0);
        let cuts: Vec<LayerRect> = rects.extract_if(.., |(mask, _)| mask.is_cut()).collect();
        if !cuts.is_empty() {
            self.design.wiring.rect_wiring.push(RectWiring {
                net: None,
                rects: cuts,
                origin: Origin::FIXED,
                is_fixed: true,
            });
        }
        rects
    }

    pub(super) fn obstruct(
        &mut self,
        name: &str,
        rects: Vec<LayerRect>,
        at: Token,
    ) -> Result<(), Flaw> {
        self.library.tally.add_rects(rects.len(), at.span())?;
        for (mask, rect) in self.without_cuts(rects) {
            self.design.obstacles.push(Obstacle::new(
                ObstacleKind::Keepout,
                name.to_owned(),
                Shape::rect(rect),
                LayerSet::only(mask.layer()),
            ));
        }
        Ok(())
    }

    pub(super) fn pin(&mut self) -> Result<(), Flaw> {
        let (name, pad) = (self.tokens.name()?, PadId::new(self.design.pads.len()));
        let (mut rects, mut port, mut placement) = (Vec::new(), Vec::new(), None);
        loop {
            let option = self.tokens.option()?;
            match option.map(Token::key).as_deref() {
                None | Some("PORT") => {
                    let port = std::mem::take(&mut port);
                    let placed = placement.take().into_iter();
                    rects.extend(placed.flat_map(|(at, turn)| Orientation::place(turn, &port, at)));
                }
                Some("NET") => {
                    let net = self.tokens.name()?;
                    let net = self.net_named(net.text);
                    self.claims.of_die.push((pad, net));
                }
                Some("LAYER" | "POLYGON") => port.extend(self.shape(self.tokens.last)?),
                Some("VIA") => port.extend(self.placed_vias()?),
                _ if is_placement(self.tokens.last) => placement = Some(self.placement()?),
                _ => {}
            }
            if option.is_none() {
                break;
            }
            let rects = rects.len() + port.len();
            self.library.tally.foresee_rects(rects, name.span())?;
        }
        if self.pins.insert(name.text, pad).is_some() {
            return Err(name.flaw(format!("there are two pins `{}`", name.text)));
        }
        if self.pins.len() > MAX_PINS {
            return Err(name.over_limit(MAX_PINS, "pins of the die"));
        }
        self.library.tally.add_rects(rects.len() + 1, name.span())?;
        self.add_pad(name.text.to_owned(), 0, rects, self.design.bounds().min);
        Ok(())
    }

    /// An item of `BLOCKAGES` or of `FILLS`.
    pub(super) fn blockage(&mut self) -> Result<(), Flaw> {
        let kind = self.tokens.next()?;
        if kind.is("VIA") {
            let rects = self.placed_vias()?;
            self.obstruct("a blockage", rects, kind)?;
        }
        if !kind.is("LAYER") {
            return self.tokens.finish();
        }
        let mask = self.tokens.read(|name| self.library.mask(name))?;
        let layer = self.tokens.last;
        while !self.tokens.eat(";") {
            let word = self.tokens.next()?;
            match &*word.key() {
                "RECT" | "POLYGON" => {
                    let rects =
                        self.tokens
                            .figure(word, mask, &mut self.library.caveats.has_slants)?;
                    self.obstruct("a blockage", rects, word)?;
                }
                "COMPONENT" => drop(self.tokens.name()?),
                key @ ("SPACING" | "DESIGNRULEWIDTH") => {
                    self.library
                        .caveats
                        .ignore(&format!("{key} of a blockage"), layer.text);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
