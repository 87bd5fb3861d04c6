//! The wires and vias that nets come with.

use super::Reader;
use crate::design::{LayerId, LayerRect, Mask, NetId, Origin, RectWiring, Via, ViaTypeId, Wire};
use crate::formats::Flaw;
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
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
struct Stop {
    at: Point,
    /// How far a wire that ends there goes on beyond it, if that is said.
    extension: Option<Nm>,
}

impl<'a> Reader<'a> {
    pub(super) fn paths(&mut self, route: &Route<'a>) -> Result<(), Flaw> {
        // The shapes of a special net follow its `+ ROUTED` as options of their own.
        while !self.tokens.is_at_option_end() {
            self.path(route)?;
            if !self.tokens.eat("NEW") {
                break;
            }
        }
        Ok(())
    }

    fn path(&mut self, route: &Route<'a>) -> Result<(), Flaw> {
        let mut layer = self.tokens.read(|name| self.library.metal(name))?;
        let own_width = route.is_special.then(|| self.tokens.size()).transpose()?;
        let rule = self.path_options(route)?;
        let mut here = self.stop(None)?;
        while !self.tokens.is_at_option_end() && !self.tokens.sees("NEW") {
            if self.tokens.sees("(") {
                let next = self.stop(Some(here.at))?;
                let width = own_width.map_or_else(|| self.width_of(layer, rule), Ok)?;
                self.add_wire(route, (layer, width), [here, next])?;
                here = next;
            } else if self.tokens.eat("MASK") {
                self.tokens.number()?;
            } else if self.tokens.eat("VIRTUAL") {
                here = self.stop(Some(here.at))?;
            } else if self.tokens.eat("RECT") {
                self.tokens.expect("(")?;
                let rect = self.tokens.rect()?.shifted(here.at);
                self.tokens.expect(")")?;
                self.add_inlay(route, vec![(Mask::metal(layer), rect)])?;
            } else {
                layer = self.add_via(route, layer, here.at)?;
            }
        }
        Ok(())
    }

    /// Reads what comes before a path's first point. Gives the rule that holds for its width.
    fn path_options(&mut self, route: &Route<'a>) -> Result<Option<Token<'a>>, Flaw> {
        let mut rule = route.rule;
        while !self.tokens.sees("(") {
            let word = self.tokens.next()?;
            match &*word.key() {
                "+" => {}
                "TAPER" => rule = None,
                "TAPERRULE" => rule = Some(self.tokens.name()?),
                "SHAPE" | "MASK" => drop(self.tokens.name()?),
                "STYLE" => {
                    self.tokens.number()?;
                    let net = &self.design.nets[route.net].name;
                    self.library.caveats.ignore("STYLE", &format!("net {net}"));
                }
                _ => return Err(word.unexpected("a point")),
            }
        }
        Ok(rule)
    }

    fn stop(&mut self, before: Option<Point>) -> Result<Stop, Flaw> {
        let tokens = &mut self.tokens;
        tokens.expect("(")?;
        let at = tokens.coordinates(before)?;
        let extension = tokens.sees_number().then(|| tokens.size()).transpose()?;
        tokens.expect(")")?;
        Ok(Stop { at, extension })
    }

    fn width_of(&self, layer: LayerId, rule: Option<Token>) -> Result<Nm, Flaw> {
        let usual = self.library.metal_rules(layer).width;
        let Some(rule) = rule else { return Ok(usual) };
        let missing = || rule.flaw(format!("the rule `{}` is not defined", rule.text));
        let widths = self.library.wide_rules.get(rule.text).ok_or_else(missing)?;
        Ok(widths
            .iter()
            .find(|&&(on, _)| on == layer)
            .map_or(usual, |&(_, width)| width))
    }

    fn add_wire(
        &mut self,
        route: &Route,
        (layer, width): (LayerId, Nm),
        mut stops: [Stop; 2],
    ) -> Result<(), Flaw> {
        stops.sort_unstable();
        let ([a, b], half) = (stops.map(|stop| stop.at), width / 2);
        let usual = if route.is_special { 0 } else { half };
        let [back, on] = stops.map(|stop| stop.extension.unwrap_or(usual));
        let rect = if a.y == b.y {
            Rect::new(a - Point::new(back, half), b + Point::new(on, half))
        } else if a.x == b.x {
            Rect::new(a - Point::new(half, back), b + Point::new(half, on))
        } else {
            self.library.caveats.has_slants = true;
            Rect::new(a, b).grown(half)
        };
        if route.is_special || [back, on] != [half; 2] || a.x != b.x && a.y != b.y {
            return self.add_inlay(route, vec![(Mask::metal(layer), rect)]);
        }
        self.design.wiring.wires.push(Wire {
            net: Some(route.net),
            layer,
            width,
            points: vec![a, b],
            origin: route.origin,
        });
        self.library.tally.add_rects(1, self.tokens.last.span())
    }

    pub(super) fn add_inlay(
        &mut self,
        route: &Route,
        mut rects: Vec<LayerRect>,
    ) -> Result<(), Flaw> {
        self.library
            .tally
            .add_rects(rects.len(), self.tokens.last.span())?;
        rects.retain(|(_, rect)| rect.short_side() > 0);
        let inlay = (!rects.is_empty()).then_some(RectWiring {
            net: Some(route.net),
            rects,
            origin: route.origin,
            is_fixed: route.is_special,
        });
        self.design.wiring.rect_wiring.extend(inlay);
        Ok(())
    }

    /// Reads a via, and gives the layer on which the path goes on.
    fn add_via(&mut self, route: &Route, layer: LayerId, at: Point) -> Result<LayerId, Flaw> {
        let (via, name) = (
            self.tokens.read(|name| self.library.via(name))?,
            self.tokens.last,
        );
        let turn = self.tokens.peek().and_then(Orientation::named);
        if turn.is_some() {
            self.tokens.next()?;
        }
        let (turn, offsets) = (turn.unwrap_or(Orientation::NORTH), self.tokens.repeats()?);
        // A via without shapes takes memory and time too.
        if self.library.vias[via].rects.is_empty() {
            self.library.tally.add_rects(offsets.len(), name.span())?;
        }
        for at in offsets.map(|offset| at + offset) {
            if route.is_special {
                let rects = turn.place(&self.library.vias[via].rects, at).collect();
                self.add_inlay(route, rects)?;
                continue;
            }
            self.library
                .tally
                .add_rects(self.library.vias[via].rects.len(), name.span())?;
            let kind = self.via_type(via, turn);
            self.design.wiring.vias.push(Via {
                net: Some(route.net),
                kind,
                at,
                origin: route.origin,
            });
        }
        let masks = self.library.vias[via].rects.iter().map(|&(mask, _)| mask);
        let mut others = masks.filter(|mask| !mask.is_cut() && mask.layer() != layer);
        Ok(others.next().map_or(layer, Mask::layer))
    }

    fn via_type(&mut self, via: usize, turn: Orientation) -> ViaTypeId {
        self.define_via_types();
        if turn == Orientation::NORTH {
            return ViaTypeId::new(via);
        }
        let next = ViaTypeId::new(self.design.via_types.len());
        let kind = *self.turned_vias.entry((via, turn)).or_insert(next);
        if kind == next {
            self.add_via_type(via, turn);
        }
        kind
    }
}
